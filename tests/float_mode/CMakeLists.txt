# build/tests/float_mode_icd.json names a driver that calls Frisket in the floating-point mode of FLOAT_MODE.

file(STRINGS ${FRISKET_VULKAN_INCLUDE_DIR}/vulkan/vulkan_core.h prototypes REGEX "VKAPI_CALL vk")
string(REGEX MATCHALL "vk[A-Za-z0-9]+" commands "${prototypes}")
list(TRANSFORM commands REPLACE ".+" "COMMAND(\\0)\n")
string(JOIN "" rows ${commands})
file(CONFIGURE OUTPUT commands.inc CONTENT "${rows}")

add_library(float_mode_icd MODULE float_mode_icd.cpp)
target_include_directories(float_mode_icd PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(float_mode_icd PRIVATE DRIVER_PATH="$<TARGET_FILE:vulkan_frisket>")
target_compile_options(float_mode_icd PRIVATE -O0)
target_link_libraries(float_mode_icd PRIVATE frisket_khronos_headers)
add_dependencies(float_mode_icd vulkan_frisket)
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/tests/float_mode_icd.json CONTENT [[{
    "file_format_version": "1.0.0",
    "ICD": {"library_path": "$<TARGET_FILE:float_mode_icd>", "api_version": "1.4.0"}
}]])

# With every exception unmasked, any arithmetic that a mode could change ends the program.
add_test(NAME loader_float_traps COMMAND loader_tests --gtest_brief=1)
set_tests_properties(loader_float_traps PROPERTIES TIMEOUT 900)
frisket_use_driver(loader_float_traps FLOAT_MODE=trap
    VK_ICD_FILENAMES=${PROJECT_BINARY_DIR}/tests/float_mode_icd.json
    VK_DRIVER_FILES=${PROJECT_BINARY_DIR}/tests/float_mode_icd.json)
