# Builds for AArch64 Linux on another CPU, against the sysroot that tools/aarch64 unpacks. Programs run under qemu.

set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
cmake_path(GET CMAKE_CURRENT_LIST_DIR PARENT_PATH frisketSource)
set(CMAKE_SYSROOT ${frisketSource}/build-sysroot-arm64)
if(NOT EXISTS ${CMAKE_SYSROOT}/packages.txt)
    message(FATAL_ERROR "There is no sysroot in ${CMAKE_SYSROOT}. tools/aarch64 makes it.")
endif()

include(${CMAKE_CURRENT_LIST_DIR}/llvm_releases.cmake)
frisket_names_with_llvm_release(names clang)
find_program(CMAKE_C_COMPILER NAMES ${names} clang REQUIRED)
frisket_names_with_llvm_release(names clang++)
find_program(CMAKE_CXX_COMPILER NAMES ${names} clang++ REQUIRED)
set(CMAKE_C_COMPILER_TARGET aarch64-linux-gnu)
set(CMAKE_CXX_COMPILER_TARGET aarch64-linux-gnu)
# This machine's GNU linker knows only its own CPU.
foreach(kind EXE MODULE SHARED)
    set(CMAKE_${kind}_LINKER_FLAGS_INIT -fuse-ld=mold)
endforeach()

set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
foreach(kind INCLUDE LIBRARY PACKAGE)
    set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()

# QEMU_CPU in a test's environment chooses the CPU.
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64 -L ${CMAKE_SYSROOT})
file(GLOB FRISKET_LLVM_CONFIG ${CMAKE_SYSROOT}/usr/lib/llvm-*/bin/llvm-config)
