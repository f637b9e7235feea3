# Finds Vulkan and SPIR-V headers that are new enough, which those of Debian 12 and 13 are not. It gives
#   frisket_khronos_headers        a target that brings both
#   FRISKET_VULKAN_INCLUDE_DIR     the folder that has vulkan/vulkan_core.h
#   FRISKET_VULKAN_HEADER_VERSION  the 354 of 1.4.354
#   FRISKET_VULKAN_XML             the registry that goes with them
#   FRISKET_SPIRV_GRAMMAR_DIR      the folder that has spirv.core.grammar.json

set(oldestHeaderVersion 354)
set(pinnedTag vulkan-sdk-1.4.357.0)
set(FRISKET_HEADERS_DIR "$ENV{FRISKET_HEADERS_DIR}" CACHE PATH
    "A prefix with Vulkan-Headers 1.4.${oldestHeaderVersion} or newer and SPIRV-Headers, for when the system's are older")

# Takes the headers under these prefixes, unless some are taken already, or these are incomplete or too old.
function(frisket_try_headers vulkanPrefix spirvPrefix)
    set(core ${vulkanPrefix}/include/vulkan/vulkan_core.h)
    set(grammarDir ${spirvPrefix}/include/spirv/unified1)
    set(registry ${vulkanPrefix}/share/vulkan/registry/vk.xml)
    if(NOT EXISTS ${registry})
        set(registry ${vulkanPrefix}/registry/vk.xml)  # Where the repository has it.
    endif()
    if(headersFound OR NOT EXISTS ${core} OR NOT EXISTS ${registry} OR NOT EXISTS ${grammarDir}/spirv.core.grammar.json)
        return()
    endif()
    file(STRINGS ${core} definition REGEX "^#define VK_HEADER_VERSION [0-9]+")
    string(REGEX MATCH "[0-9]+" headerVersion "${definition}")
    # SPIRV-Headers have no version of their own. This instruction is younger than all that the driver needs.
    file(STRINGS ${grammarDir}/spirv.hpp recentOpcode REGEX " OpBufferPointerEXT = ")
    if(headerVersion LESS oldestHeaderVersion OR NOT recentOpcode)
        return()
    endif()
    set(headersFound TRUE PARENT_SCOPE)
    set(spirvIncludeDir ${spirvPrefix}/include PARENT_SCOPE)
    set(FRISKET_VULKAN_INCLUDE_DIR ${vulkanPrefix}/include PARENT_SCOPE)
    set(FRISKET_VULKAN_HEADER_VERSION ${headerVersion} PARENT_SCOPE)
    set(FRISKET_VULKAN_XML ${registry} PARENT_SCOPE)
    set(FRISKET_SPIRV_GRAMMAR_DIR ${grammarDir} PARENT_SCOPE)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${core})
endfunction()

set(headersFound FALSE)
cmake_path(GET Vulkan_INCLUDE_DIR PARENT_PATH systemPrefix)
frisket_try_headers(${systemPrefix} ${systemPrefix})

if(FRISKET_HEADERS_DIR AND NOT headersFound)
    frisket_try_headers(${FRISKET_HEADERS_DIR} ${FRISKET_HEADERS_DIR})
    if(NOT headersFound)
        message(FATAL_ERROR "FRISKET_HEADERS_DIR is ${FRISKET_HEADERS_DIR}, which lacks Vulkan-Headers "
            "1.4.${oldestHeaderVersion} or newer with share/vulkan/registry/vk.xml, or SPIRV-Headers of that age. "
            "On Debian, tools/fetch-headers fills such a folder.")
    endif()
endif()

# tools/setup fills the first of these. A build that does not start there fills the second.
set(fetchedPrefix ${PROJECT_BINARY_DIR}/khronos-headers)
frisket_try_headers(${PROJECT_SOURCE_DIR}/build-headers ${PROJECT_SOURCE_DIR}/build-headers)
frisket_try_headers(${fetchedPrefix} ${fetchedPrefix})
if(NOT headersFound AND EXISTS /etc/debian_version AND NOT FETCHCONTENT_FULLY_DISCONNECTED)
    execute_process(COMMAND ${PROJECT_SOURCE_DIR}/tools/fetch-headers ${fetchedPrefix})
    frisket_try_headers(${fetchedPrefix} ${fetchedPrefix})
endif()

if(NOT headersFound)
    include(FetchContent)
    # The folder that SOURCE_SUBDIR names has no CMakeLists.txt, so the projects' own targets stay out of the build.
    foreach(name Vulkan SPIRV)
        FetchContent_Declare(Frisket${name}Headers GIT_REPOSITORY https://github.com/KhronosGroup/${name}-Headers.git
            GIT_TAG ${pinnedTag} GIT_SHALLOW ON SOURCE_SUBDIR include)
    endforeach()
    FetchContent_MakeAvailable(FrisketVulkanHeaders FrisketSPIRVHeaders)
    frisket_try_headers(${frisketvulkanheaders_SOURCE_DIR} ${frisketspirvheaders_SOURCE_DIR})
endif()
if(NOT headersFound)
    message(FATAL_ERROR "Found no Vulkan-Headers of 1.4.${oldestHeaderVersion} or newer. Set FRISKET_HEADERS_DIR.")
endif()

add_library(frisket_khronos_headers INTERFACE)
target_include_directories(frisket_khronos_headers SYSTEM INTERFACE ${FRISKET_VULKAN_INCLUDE_DIR} ${spirvIncludeDir})
