frisket_library(render DEPS routine inspect)
