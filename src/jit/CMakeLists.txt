# LLVM is linked statically, and only the parts that are used, so that it cannot meet the copy that a host brings.
frisket_names_with_llvm_release(names llvm-config)
find_program(FRISKET_LLVM_CONFIG NAMES ${names} llvm-config REQUIRED)

function(frisket_ask_llvm variable)
    execute_process(COMMAND ${CMAKE_CROSSCOMPILING_EMULATOR} ${FRISKET_LLVM_CONFIG} ${ARGN}
                    OUTPUT_VARIABLE answer COMMAND_ERROR_IS_FATAL ANY)
    separate_arguments(answer UNIX_COMMAND "${answer}")
    set(${variable} ${answer} PARENT_SCOPE)
endfunction()

frisket_ask_llvm(llvmVersion --version)
string(REGEX MATCH "^[0-9]+" llvmRelease ${llvmVersion})
if(llvmRelease LESS FRISKET_OLDEST_LLVM)
    message(FATAL_ERROR "Frisket needs LLVM ${FRISKET_OLDEST_LLVM} or newer, but ${FRISKET_LLVM_CONFIG} is "
        "${llvmVersion}. Set FRISKET_LLVM_CONFIG.")
elseif(llvmRelease GREATER FRISKET_NEWEST_TESTED_LLVM)
    message(WARNING "Frisket is tested with LLVM ${FRISKET_OLDEST_LLVM} to ${FRISKET_NEWEST_TESTED_LLVM}, but "
        "${FRISKET_LLVM_CONFIG} is ${llvmVersion}. If the build fails, set FRISKET_LLVM_CONFIG.")
endif()
frisket_ask_llvm(llvmIncludeDir --includedir)
frisket_ask_llvm(llvmLibraries --link-static --libfiles nativecodegen instcombine scalaropts runtimedyld)
frisket_prefer_static(zlib z z -shared -ucompress2 -uuncompress)
frisket_prefer_static(zstd zstd zstd -shared -uZSTD_compress2 -uZSTD_decompress)

frisket_library(jit DEPS base LIBS ${llvmLibraries} ${zlib} ${zstd} EXCEPT snippet_maker)
target_include_directories(frisket_jit SYSTEM PRIVATE ${llvmIncludeDir})
# Cached code is keyed on the build ID.
target_link_options(frisket_jit INTERFACE LINKER:--build-id=sha1 LINKER:--gc-sections)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|aarch64)$")
    include(snippet_maker/make_snippets.cmake)
endif()
