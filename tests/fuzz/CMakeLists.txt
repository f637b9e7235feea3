# libFuzzer targets for the driver's readers. tools/fuzz builds them with the preset asan, and runs them.

foreach(reader binary cache commands settings spirv structure)
    add_executable(${reader}_fuzzer EXCLUDE_FROM_ALL ${reader}_fuzzer.cpp)
    target_include_directories(${reader}_fuzzer PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_link_options(${reader}_fuzzer PRIVATE -fsanitize=fuzzer)
    set_target_properties(${reader}_fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
endforeach()
add_library(frisket_fuzz_any_stage OBJECT EXCLUDE_FROM_ALL any_stage.cpp)
target_include_directories(frisket_fuzz_any_stage PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(frisket_fuzz_any_stage PUBLIC frisket_render)

target_link_libraries(binary_fuzzer PRIVATE frisket_fuzz_any_stage frisket_api)
target_link_libraries(cache_fuzzer PRIVATE frisket_api)
target_link_libraries(commands_fuzzer PRIVATE frisket_test_kit)
target_compile_options(commands_fuzzer PRIVATE -O0)
target_link_libraries(settings_fuzzer PRIVATE frisket_base)
target_link_libraries(spirv_fuzzer PRIVATE frisket_fuzz_any_stage)
target_link_libraries(structure_fuzzer PRIVATE frisket_accel)
