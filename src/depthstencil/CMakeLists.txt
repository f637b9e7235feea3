frisket_library(depthstencil DEPS jit state)
