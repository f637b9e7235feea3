frisket_library(texture DEPS base jit format)
