frisket_library(state DEPS base)
