# libFuzzer targets for the driver's readers. tools/fuzz builds them with the preset asan, and runs them.

foreach(reader cache settings spirv)
    add_executable(${reader}_fuzzer EXCLUDE_FROM_ALL ${reader}_fuzzer.cpp)
    target_include_directories(${reader}_fuzzer PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_link_options(${reader}_fuzzer PRIVATE -fsanitize=fuzzer)
    set_target_properties(${reader}_fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
endforeach()
target_link_libraries(cache_fuzzer PRIVATE frisket_api)
target_link_libraries(settings_fuzzer PRIVATE frisket_base)
target_link_libraries(spirv_fuzzer PRIVATE frisket_render)
