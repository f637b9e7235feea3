# frisket_embed_shaders(TARGET [ENVIRONMENT vulkan1.N] FILE...) compiles GLSL to SPIR-V that TARGET can include.
#
# FILE is relative to shaders/. "scenes/portals.frag" becomes the header "scenes/portals.frag.h", which defines
# the array `scenes_portals_frag`.
function(frisket_embed_shaders target)
    find_program(FRISKET_GLSLANG glslangValidator REQUIRED)
    set(outputDir ${CMAKE_CURRENT_BINARY_DIR}/${target}_spirv)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" ENVIRONMENT "")
    if(arg_ENVIRONMENT)
        set(environment --target-env ${arg_ENVIRONMENT})
    endif()
    foreach(shader ${arg_UNPARSED_ARGUMENTS})
        string(MAKE_C_IDENTIFIER ${shader} array)
        set(header ${outputDir}/${shader}.h)
        get_filename_component(headerDir ${header} DIRECTORY)
        file(MAKE_DIRECTORY ${headerDir})
        add_custom_command(
            OUTPUT ${header}
            COMMAND ${FRISKET_GLSLANG} --quiet -V ${environment} -I${PROJECT_SOURCE_DIR}/shaders --vn ${array}
                    --depfile ${header}.d -o ${header} ${PROJECT_SOURCE_DIR}/shaders/${shader}
            DEPENDS ${PROJECT_SOURCE_DIR}/shaders/${shader}
            DEPFILE ${header}.d
            COMMENT "Compiling shaders/${shader}")
        target_sources(${target} PRIVATE ${header})
    endforeach()
    target_include_directories(${target} SYSTEM PRIVATE ${outputDir})
endfunction()

# The same for one file of SPIR-V assembly, which serves what is newer than the system's glslang.
function(frisket_embed_assembly target shader)
    find_program(FRISKET_SPIRV_AS spirv-as REQUIRED)
    set(outputDir ${CMAKE_CURRENT_BINARY_DIR}/${target}_spirv)
    set(stem ${outputDir}/${shader})
    set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embed_words.cmake)
    string(MAKE_C_IDENTIFIER ${shader} array)
    get_filename_component(headerDir ${stem} DIRECTORY)
    file(MAKE_DIRECTORY ${headerDir})
    add_custom_command(
        OUTPUT ${stem}.h
        COMMAND ${FRISKET_SPIRV_AS} --target-env vulkan1.1 -o ${stem}.spv ${PROJECT_SOURCE_DIR}/shaders/${shader}
        COMMAND ${CMAKE_COMMAND} -DINPUT=${stem}.spv -DOUTPUT=${stem}.h -DARRAY=${array} -P ${script}
        DEPENDS ${PROJECT_SOURCE_DIR}/shaders/${shader} ${script}
        COMMENT "Assembling shaders/${shader}")
    target_sources(${target} PRIVATE ${stem}.h)
    target_include_directories(${target} SYSTEM PRIVATE ${outputDir})
endfunction()
