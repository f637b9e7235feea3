frisket_library(depthstencil DEPS jit format state)
