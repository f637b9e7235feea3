# Precompiles the headers that most files include, since parsing those takes half of the time of an average file.
# tools/lint --each-alone reads each file without them, and so still finds an #include that is missing.

option(FRISKET_PRECOMPILE_HEADERS "Precompile the common headers, with Clang" ${PROJECT_IS_TOP_LEVEL})
if(NOT FRISKET_PRECOMPILE_HEADERS OR NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    return()
endif()

# Without these ccache would not keep what is compiled with a precompiled header.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:SHELL:-Xclang -fno-pch-timestamp>")
if(FRISKET_CCACHE AND CMAKE_CXX_COMPILER_LAUNCHER STREQUAL FRISKET_CCACHE)
    list(PREPEND CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros)
endif()

function(frisket_precompile_headers_of target)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    list(LENGTH sources sourceCount)
    # Making the header takes about as long as it saves on four files.
    if(sourceCount LESS 5)
        return()
    endif()
    set(headers algorithm array atomic bit chrono cmath condition_variable cstring deque functional map memory mutex
                numeric optional set span string thread unordered_map vector)
    get_target_property(libraries ${target} LINK_LIBRARIES)
    if("GTest::gmock" IN_LIST libraries)
        list(APPEND headers random gmock/gmock.h)
    endif()
    list(TRANSFORM headers REPLACE "(.+)" "$<$<COMPILE_LANGUAGE:CXX>:<\\1$<ANGLE-R>>")
    target_precompile_headers(${target} PRIVATE ${headers})
endfunction()

function(frisket_precompile_headers_under directory)
    get_directory_property(targets DIRECTORY ${directory} BUILDSYSTEM_TARGETS)
    foreach(target IN LISTS targets)
        frisket_precompile_headers_of(${target})
    endforeach()
    get_directory_property(subdirectories DIRECTORY ${directory} SUBDIRECTORIES)
    foreach(subdirectory IN LISTS subdirectories)
        frisket_precompile_headers_under(${subdirectory})
    endforeach()
endfunction()
cmake_language(DEFER CALL frisket_precompile_headers_under ${PROJECT_SOURCE_DIR})
