frisket_opengl_environment(openGlOnCpu cpu)
frisket_opengl_environment(openGlOnGpu gpu)
list(JOIN openGlOnCpu [[", "]] openGlOnCpu)
list(JOIN openGlOnGpu [[", "]] openGlOnGpu)

# frisket-run finds the driver from its own place, so an installation can be moved.
set(installedManifest frisket_icd.json)
if(PROJECT_IS_TOP_LEVEL)
    include(GNUInstallDirs)
    file(RELATIVE_PATH installedManifest
        ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/vulkan/icd.d/frisket_icd.json)
endif()
configure_file(configuration.h.in run/configuration.h @ONLY)

add_executable(frisket-run environment.cpp main.cpp options.cpp process.cpp usage.cpp)
target_include_directories(frisket-run PRIVATE ${CMAKE_CURRENT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/tools)
# The generator expression keeps a build of several configurations from adding a folder for each.
set_target_properties(frisket-run PROPERTIES RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)
# Whoever builds only the driver gets its launcher too.
add_dependencies(vulkan_frisket frisket-run)
