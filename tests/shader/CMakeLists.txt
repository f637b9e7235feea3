file(GLOB_RECURSE testSources CONFIGURE_DEPENDS *_test.cpp)
find_package(spirv_cross_core REQUIRED CONFIG)
frisket_unit_test(shader_tests SOURCES ${testSources} verified_ir.cpp
                  LIBS frisket_routine frisket_base frisket_test_kit spirv-cross-core)
set_property(SOURCE lower/spirv_cross_test.cpp PROPERTY COMPILE_DEFINITIONS
             GALLERY_SHADER_DIR="${PROJECT_SOURCE_DIR}/shaders")

frisket_test_program(compile_scaling SOURCES compile_scaling.cpp LIBS frisket_routine frisket_test_kit)
