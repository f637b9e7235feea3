frisket_library(jit DEPS base)
