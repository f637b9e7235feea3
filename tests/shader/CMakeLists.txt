file(GLOB testSources CONFIGURE_DEPENDS *_test.cpp)
frisket_unit_test(shader_tests SOURCES ${testSources} LIBS frisket_routine frisket_base frisket_test_kit)

add_executable(spirv_fuzzer EXCLUDE_FROM_ALL spirv_fuzzer.cpp)
target_include_directories(spirv_fuzzer PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(spirv_fuzzer PRIVATE frisket_shader frisket_jit frisket_base)
target_link_options(spirv_fuzzer PRIVATE -fsanitize=fuzzer)
