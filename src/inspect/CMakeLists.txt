frisket_library(inspect DEPS routine)
