# The kit with which tests drive Frisket through the Vulkan loader. support/kit.h introduces it.

find_package(SPIRV-Tools-opt REQUIRED CONFIG)
find_package(SPIRV-Tools REQUIRED CONFIG)
find_package(glslang REQUIRED CONFIG)

add_library(frisket_test_kit STATIC
    bindings.cpp buffer.cpp commands.cpp compute.cpp draw.cpp gpu.cpp image.cpp memory.cpp query.cpp render_pass.cpp
    shaders.cpp target.cpp)
target_include_directories(frisket_test_kit PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_compile_options(frisket_test_kit PRIVATE -O0)
target_link_libraries(frisket_test_kit
    PUBLIC Vulkan::Vulkan GTest::gtest
    PRIVATE glslang::SPIRV glslang::glslang glslang::glslang-default-resource-limits SPIRV-Tools-static)
if(TARGET vulkan_frisket)
    add_dependencies(frisket_test_kit vulkan_frisket)
endif()
