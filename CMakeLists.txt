cmake_minimum_required(VERSION 3.25)

# Clang builds the project faster and comes with the LLVM that it needs anyway. CXX overrides the choice.
if(NOT DEFINED CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
    find_program(FRISKET_CLANG clang++-19)
    if(FRISKET_CLANG)
        set(CMAKE_CXX_COMPILER ${FRISKET_CLANG})
    endif()
endif()

project(Frisket VERSION 0.1.0 DESCRIPTION "A Vulkan driver that runs on the CPU" LANGUAGES C CXX)

option(FRISKET_BUILD_GALLERY "Build frisket-gallery" ${PROJECT_IS_TOP_LEVEL})
option(FRISKET_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

include(GNUInstallDirs)
include(cmake/toolchain.cmake)
include(cmake/shaders.cmake)

find_package(Threads REQUIRED)
find_package(Vulkan REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

add_subdirectory(src)
add_subdirectory(icd)
add_subdirectory(tools/inspector)
add_subdirectory(tools/run)
if(FRISKET_BUILD_GALLERY OR FRISKET_BUILD_TESTS)
    add_subdirectory(tools/gallery)
endif()
if(FRISKET_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
