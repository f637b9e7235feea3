frisket_library(shader DEPS base jit format texture state accel)

set(grammar ${FRISKET_SPIRV_GRAMMAR_DIR}/spirv.core.grammar.json)
add_custom_command(
    OUTPUT grammar_rows.inc
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/spirv/generate_grammar.py ${grammar}
            ${FRISKET_VULKAN_XML} grammar_rows.inc
    DEPENDS spirv/generate_grammar.py ${grammar} ${FRISKET_VULKAN_XML})
set(offers ${PROJECT_SOURCE_DIR}/src/api/capabilities)
file(GLOB offerLists CONFIGURE_DEPENDS ${offers}/*.txt)
add_custom_command(
    OUTPUT offered_tables.inc
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/spirv/generate_offered.py ${grammar}
            ${FRISKET_VULKAN_XML} ${offers} offered_tables.inc
    DEPENDS spirv/generate_offered.py spirv/generate_grammar.py ${grammar} ${FRISKET_VULKAN_XML} ${offerLists})
target_sources(frisket_shader PRIVATE grammar_rows.inc offered_tables.inc)
target_include_directories(frisket_shader PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
