frisket_library(routine DEPS jit format texture depthstencil accel shader)
