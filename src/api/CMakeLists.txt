frisket_library(api DEPS base jit format texture accel shader routine inspect render wsi exec)

set(generated
    capability_tables.cpp capability_types.h entry_point_table.cpp entry_points.h platform_entry_points.h
    structure_types.h)
list(TRANSFORM generated PREPEND ${CMAKE_CURRENT_BINARY_DIR}/)
file(GLOB capabilities CONFIGURE_DEPENDS capabilities/*.txt)
add_custom_command(
    OUTPUT ${generated}
    COMMAND Python3::Interpreter -B generator/generate.py ${FRISKET_VULKAN_XML} capabilities ${CMAKE_CURRENT_BINARY_DIR}
    DEPENDS generator/generate.py generator/registry.py ${capabilities} ${FRISKET_VULKAN_XML}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMENT "Generating the API's tables from vk.xml")
target_sources(frisket_api PRIVATE ${generated})
target_include_directories(frisket_api PUBLIC ${PROJECT_BINARY_DIR}/src)
# A pNext chain is walked as VkBaseOutStructure, whatever its structures are.
target_compile_options(frisket_api PRIVATE -fno-strict-aliasing)
set_property(SOURCE properties/properties.cpp device/driver_uuid.cpp PROPERTY COMPILE_DEFINITIONS
    FRISKET_VERSION="${PROJECT_VERSION}"
    FRISKET_VERSION_MAJOR=${PROJECT_VERSION_MAJOR}
    FRISKET_VERSION_MINOR=${PROJECT_VERSION_MINOR}
    FRISKET_VERSION_PATCH=${PROJECT_VERSION_PATCH})
