frisket_library(accel DEPS base jit format)
