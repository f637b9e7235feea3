find_package(spirv_cross_core REQUIRED CONFIG)
frisket_library(shader DEPS base jit format texture LIBS spirv-cross-core)
