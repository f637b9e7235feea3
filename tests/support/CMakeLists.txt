# The kit with which tests drive Frisket through the Vulkan loader. support/kit.h introduces it.

find_package(SPIRV-Tools-opt REQUIRED CONFIG)
find_package(SPIRV-Tools REQUIRED CONFIG)
find_package(glslang REQUIRED CONFIG)

# The system's validation layer is as old as the system's registry.
file(GLOB registryOfLayer ${Vulkan_INCLUDE_DIR}/../share/vulkan/registry/vk.xml)
add_custom_command(
    OUTPUT extension_table.inc
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/generate_extension_table.py ${FRISKET_VULKAN_XML}
            extension_table.inc ${registryOfLayer}
    DEPENDS generate_extension_table.py ${FRISKET_VULKAN_XML} ${registryOfLayer})

file(GLOB kitSources CONFIGURE_DEPENDS *.cpp)
add_library(frisket_test_kit STATIC ${kitSources} extension_table.inc)
target_include_directories(frisket_test_kit PUBLIC ${PROJECT_SOURCE_DIR}/tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(frisket_test_kit PRIVATE -O0)
target_link_libraries(frisket_test_kit
    PUBLIC frisket_khronos_headers Vulkan::Vulkan GTest::gtest
    PRIVATE glslang::SPIRV glslang::glslang glslang::glslang-default-resource-limits SPIRV-Tools-static)
if(TARGET vulkan_frisket)
    add_dependencies(frisket_test_kit vulkan_frisket)
endif()
