# Builds the snippet maker, and adds what it writes to frisket_jit. It has its own copy of the lowering to LLVM, since
# the library cannot be linked before the maker has run.
file(GLOB makerSources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)
add_executable(frisket_snippet_maker ${makerSources} ../base/error.cpp ir/op.cpp backend/error_handlers.cpp
               backend/lower_memory.cpp backend/lower_neon.cpp backend/lower_operation.cpp backend/lower_x86.cpp
               backend/module.cpp)
target_include_directories(frisket_snippet_maker PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_include_directories(frisket_snippet_maker SYSTEM PRIVATE ${llvmIncludeDir})
target_link_libraries(frisket_snippet_maker PRIVATE frisket_khronos_headers ${llvmLibraries} ${zlib} ${zstd})
if(FRISKET_SANITIZE)
    # Nearly all of its time is LLVM's, which a sanitizer cannot check but would slow down.
    target_compile_options(frisket_snippet_maker PRIVATE -fno-sanitize=all)
    target_link_options(frisket_snippet_maker PRIVATE -fno-sanitize=all)
endif()

set(levels Baseline)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    list(APPEND levels Avx2 Avx512)
endif()
foreach(isa ${levels})
    set(snippets ${CMAKE_CURRENT_BINARY_DIR}/snippets_${isa}.cpp)
    add_custom_command(OUTPUT ${snippets} COMMAND frisket_snippet_maker ${isa} ${snippets}
                       DEPENDS frisket_snippet_maker COMMENT "Making the quick tier's snippets for ${isa}" VERBATIM)
    target_sources(frisket_jit PRIVATE ${snippets})
endforeach()
