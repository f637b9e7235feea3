find_package(astcenc REQUIRED CONFIG)
frisket_library(format DEPS base jit LIBS astcenc::astcenc)

add_custom_command(
    OUTPUT format_rows.inc
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/generate_formats.py ${FRISKET_VULKAN_XML} format_rows.inc
    DEPENDS generate_formats.py ${FRISKET_VULKAN_XML})
target_sources(frisket_format PRIVATE format_rows.inc)
target_include_directories(frisket_format PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
