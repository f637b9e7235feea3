# Only the standard libraries come after all that targets bring to the link line.
add_library(frisket_loading STATIC loading.cpp)
target_link_libraries(frisket_loading PRIVATE frisket_base)
set_target_properties(frisket_loading PROPERTIES ARCHIVE_OUTPUT_DIRECTORY $<1:${CMAKE_CURRENT_BINARY_DIR}>)
set(loading ${CMAKE_CURRENT_BINARY_DIR}/libfrisket_loading.a)
string(APPEND CMAKE_CXX_STANDARD_LIBRARIES " -Wl,--whole-archive \"${loading}\" -Wl,--no-whole-archive")

# frisket_link_driver(TARGET FOLDER SOURCE...) makes FOLDER/libvulkan_frisket.so.
function(frisket_link_driver target folder)
    add_library(${target} SHARED ${ARGN})
    target_link_libraries(${target} PRIVATE frisket_api)
    add_dependencies(${target} frisket_loading)
    target_link_options(${target} PRIVATE
        LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:--no-undefined LINKER:--gc-sections
        LINKER:--build-id LINKER:--wrap=__cxa_atexit LINKER:--wrap=arc4random
        LINKER:--wrap=__cxa_guard_acquire,--wrap=__cxa_guard_release,--wrap=__cxa_guard_abort)
    set_target_properties(${target} PROPERTIES
        OUTPUT_NAME vulkan_frisket
        LIBRARY_OUTPUT_DIRECTORY ${folder}
        # The tarball keeps there the libraries that cannot be linked statically.
        INSTALL_RPATH $ORIGIN/frisket
        INSTALL_RPATH_USE_LINK_PATH ON
        BUILD_WITH_INSTALL_RPATH ON
        LINK_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/exports.map;${loading}")
endfunction()

frisket_link_driver(vulkan_frisket ${PROJECT_BINARY_DIR} forking.cpp icd.cpp older_glibc.cpp unloading.cpp)

# LLVM's tables hold 85,000 pointers, which every program relocates as it loads the driver. Packed, their list takes
# 23 KB instead of 2 MB. glibc refuses a packed list unless the linker also asks for the version GLIBC_ABI_DT_RELR,
# which Debian 12's mold does not. The GNU linker does.
function(frisket_pack_relocations target)
    include(CheckSourceRuns)
    set(CMAKE_REQUIRED_LINK_OPTIONS -fuse-ld=bfd LINKER:-z,pack-relative-relocs)
    set(CMAKE_REQUIRED_FLAGS "-fPIE -pie -Wl,--fatal-warnings")
    check_source_runs(CXX "int main() {}" FRISKET_PACK_RELOCATIONS)
    if(FRISKET_PACK_RELOCATIONS)
        target_link_options(${target} PRIVATE ${CMAKE_REQUIRED_LINK_OPTIONS})
        # That linker also takes the script that lets LLVM's initializers wait until there is something to compile.
        set(script ${CMAKE_CURRENT_SOURCE_DIR}/llvm_initializers.ld)
        target_link_options(${target} PRIVATE LINKER:-T,${script})
        set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${script})
    endif()
endfunction()

if(PROJECT_IS_TOP_LEVEL AND CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT CMAKE_CROSSCOMPILING)
    frisket_pack_relocations(vulkan_frisket)
endif()

# Packed relocations need glibc 2.36, so the tarball's driver is the same code, linked without them.
if(PROJECT_IS_TOP_LEVEL)
    frisket_link_driver(portable_driver ${CMAKE_CURRENT_BINARY_DIR}/portable $<TARGET_OBJECTS:vulkan_frisket>)
    if(FRISKET_SANITIZE)
        set_target_properties(portable_driver PROPERTIES EXCLUDE_FROM_ALL ON)
    endif()
endif()

# The loader reads a relative path from the manifest's folder, so the pair works under any prefix and can be moved.
function(frisket_manifest output libraryFolder)
    set(libraryPath ${libraryFolder}/libvulkan_frisket.so)
    set(apiVersion 1.4.${FRISKET_VULKAN_HEADER_VERSION})
    configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/frisket_icd.json.in ${output} @ONLY)
endfunction()

frisket_manifest(${PROJECT_BINARY_DIR}/frisket_icd.json .)
