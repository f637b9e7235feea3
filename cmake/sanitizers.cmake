# Instruments every target, for the presets asan and tsan. LLVM and the code that it generates stay as they are.

set(FRISKET_SANITIZE "" CACHE STRING "address (with undefined behaviour and the fuzzers), thread, or empty")

if(FRISKET_SANITIZE STREQUAL "address")
    # The check of indirect calls reads the bytes before a function, and a routine starts at the edge of its pages.
    set(sanitizerFlags -fsanitize=address,undefined -fno-sanitize=function -fno-sanitize-recover=all)
    add_compile_definitions(_GLIBCXX_ASSERTIONS)
elseif(FRISKET_SANITIZE STREQUAL "thread")
    set(sanitizerFlags -fsanitize=thread)
elseif(FRISKET_SANITIZE)
    message(FATAL_ERROR "FRISKET_SANITIZE is ${FRISKET_SANITIZE}: expected address, thread or nothing.")
else()
    return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    message(FATAL_ERROR "FRISKET_SANITIZE needs Clang, but the compiler is ${CMAKE_CXX_COMPILER}.")
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${sanitizerFlags};-fno-omit-frame-pointer>")
add_link_options(${sanitizerFlags})
add_compile_definitions(FRISKET_SANITIZED)

function(frisket_adapt_targets_to_sanitizer)
    # Tests spend less time in these than optimising them takes.
    foreach(folder routine inspect wsi api)
        target_compile_options(frisket_${folder} PRIVATE -O0)
    endforeach()
    # The sanitizer's library comes with the program that loads the driver.
    target_link_options(vulkan_frisket PRIVATE LINKER:-z,undefs)
    if(FRISKET_SANITIZE STREQUAL "address")
        # The folders that read bytes from outside tell the fuzzers which branches they took.
        foreach(folder base jit accel shader api)
            target_compile_options(frisket_${folder} PRIVATE -fsanitize=fuzzer-no-link)
        endforeach()
        if(FRISKET_BUILD_TESTS)
            # glslang is built without the type information that this check links to.
            target_compile_options(frisket_test_kit PRIVATE -fno-sanitize=vptr)
        endif()
    elseif(FRISKET_BUILD_TESTS)
        set_source_files_properties(tests/support/gpu.cpp tests/threads/image_dependencies_test.cpp
                                    TARGET_DIRECTORY frisket_test_kit threads_test
                                    PROPERTIES COMPILE_DEFINITIONS FRISKET_THREAD_SANITIZED)
    endif()
endfunction()
cmake_language(DEFER CALL frisket_adapt_targets_to_sanitizer)
