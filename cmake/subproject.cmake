# Inside another project, the driver is built by that project's compiler and linker, but as a release of its own: tests
# want it fast and exact, however their own code is built. All that is set here ends with this folder.

# project() lends its version to a parent that has none.
if(parentVersion STREQUAL "")
    foreach(part "" _MAJOR _MINOR _PATCH _TWEAK)
        unset(CMAKE_PROJECT_VERSION${part} CACHE)
    endforeach()
endif()

set_directory_properties(PROPERTIES COMPILE_DEFINITIONS "" COMPILE_OPTIONS "" INCLUDE_DIRECTORIES "" LINK_OPTIONS "")

# CMAKE_CXX_FLAGS stays, since a toolchain may need it. These come after it on the command line.
add_compile_options(-O2 -DNDEBUG -fno-fast-math -fexceptions -Wno-error)
# Linking with -ffast-math or -Ofast would change the floating-point mode of the process that loads the driver.
add_link_options(-O2 -fno-fast-math)

set(CMAKE_COMPILE_WARNING_AS_ERROR OFF)
set(CMAKE_CXX_CLANG_TIDY "")
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
set(CMAKE_UNITY_BUILD OFF)

# The manifest names one file in one folder, whatever the configuration.
foreach(configuration ${CMAKE_BUILD_TYPE} ${CMAKE_CONFIGURATION_TYPES})
    string(TOUPPER ${configuration} configuration)
    set(CMAKE_${configuration}_POSTFIX "")
    set(CMAKE_LIBRARY_OUTPUT_DIRECTORY_${configuration} ${PROJECT_BINARY_DIR})
endforeach()
