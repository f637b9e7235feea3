# A new pattern is a row in a file of kinds/, and its GLSL in shaders/patterns/.
file(GLOB sources CONFIGURE_DEPENDS *.cpp kinds/*.cpp)
file(GLOB shaders CONFIGURE_DEPENDS RELATIVE ${shaderDir} ${shaderDir}/patterns/*)
list(FILTER shaders INCLUDE REGEX "\\.(vert|frag|comp)$")

add_executable(frisket-patterns ${sources})
frisket_embed_shaders(frisket-patterns ENVIRONMENT vulkan1.2 ${shaders})
list(TRANSFORM shaders REPLACE ".+" "#include \"\\0.h\"\n" OUTPUT_VARIABLE includes)
list(JOIN includes "" includes)
file(CONFIGURE OUTPUT frisket-patterns_spirv/pattern_shaders.h CONTENT "#include <cstdint>\n${includes}")
target_compile_definitions(frisket-patterns PRIVATE FRISKET_GALLERY_VERSION="${PROJECT_VERSION}")
target_link_libraries(frisket-patterns PRIVATE frisket_gallery Threads::Threads)
set_target_properties(frisket-patterns PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
