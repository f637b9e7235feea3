file(GLOB testSources CONFIGURE_DEPENDS *_test.cpp)
frisket_unit_test(shader_tests SOURCES ${testSources} LIBS frisket_routine frisket_base frisket_test_kit)

frisket_test_program(compile_scaling SOURCES compile_scaling.cpp LIBS frisket_routine frisket_test_kit)
