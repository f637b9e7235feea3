# frisket_library(FOLDER [DEPS folder...] [LIBS library...] [EXCEPT subfolder]) makes the target frisket_FOLDER from the
# current folder.
function(frisket_library folder)
    cmake_parse_arguments(ARG "" "EXCEPT" "DEPS;LIBS" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    if(ARG_EXCEPT)
        list(FILTER sources EXCLUDE REGEX "/${ARG_EXCEPT}/[^/]*$")
    endif()
    add_library(frisket_${folder} STATIC ${sources})
    list(TRANSFORM ARG_DEPS PREPEND frisket_)
    target_include_directories(frisket_${folder} PUBLIC ${PROJECT_SOURCE_DIR}/src)
    target_link_libraries(frisket_${folder} PUBLIC frisket_khronos_headers ${ARG_DEPS} PRIVATE ${ARG_LIBS})
endfunction()

# From the bottom up: a folder includes only those before it.
foreach(folder base jit format texture state depthstencil accel shader routine inspect render wsi exec api)
    add_subdirectory(${folder})
endforeach()
