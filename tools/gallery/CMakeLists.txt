find_package(PNG REQUIRED)
frisket_prefer_static(png png "${PNG_LIBRARIES}" -upng_image_write_to_file)
frisket_prefer_static(zlib z z -ucompress2)

# A new scene is a file in scenes/, held_out/, rays/ or techniques/, a row in catalog.cpp, and GLSL in that folder of
# shaders/.
file(GLOB sources CONFIGURE_DEPENDS *.cpp held_out/*.cpp kit/*.cpp rays/*.cpp scenes/*.cpp techniques/*.cpp)
set(shaderDir ${PROJECT_SOURCE_DIR}/shaders)
file(GLOB shaders CONFIGURE_DEPENDS RELATIVE ${shaderDir} ${shaderDir}/kit/* ${shaderDir}/scenes/*
     ${shaderDir}/held_out/* ${shaderDir}/techniques/*)
set(meshShaders ${shaders})
list(FILTER meshShaders INCLUDE REGEX "\\.(task|mesh)$")
list(FILTER shaders INCLUDE REGEX "\\.(vert|frag|comp)$")
file(GLOB rayShaders CONFIGURE_DEPENDS RELATIVE ${shaderDir} ${shaderDir}/rays/*)
list(FILTER rayShaders EXCLUDE REGEX "\\.glsl$")

add_library(frisket_gallery STATIC ${sources})
frisket_embed_shaders(frisket_gallery ${shaders})
frisket_embed_assembly(frisket_gallery scenes/product_matrices.spvasm)
frisket_embed_shaders(frisket_gallery ENVIRONMENT spirv1.4 ${meshShaders} ${rayShaders})
target_include_directories(frisket_gallery PUBLIC ${PROJECT_SOURCE_DIR}/tools)
target_include_directories(frisket_gallery SYSTEM PRIVATE ${PNG_INCLUDE_DIRS})
target_compile_definitions(frisket_gallery PUBLIC GLM_FORCE_DEPTH_ZERO_TO_ONE)
target_link_libraries(frisket_gallery PUBLIC frisket_khronos_headers Vulkan::Vulkan PRIVATE ${png} ${zlib})

add_executable(frisket-gallery cli/commands.cpp cli/json.cpp cli/main.cpp cli/window.cpp)
target_compile_definitions(frisket-gallery PRIVATE FRISKET_GALLERY_VERSION="${PROJECT_VERSION}")
target_link_libraries(frisket-gallery PRIVATE frisket_gallery xcb)
set_target_properties(frisket-gallery PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Optimising CLI11 and nlohmann-json takes longer than all the scenes, and nothing timed runs in them.
set_source_files_properties(cli/json.cpp cli/main.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)

add_subdirectory(patterns)
