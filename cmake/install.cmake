# What `cmake --install` installs. Every part finds the others by relative paths, so an installation can be moved.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(staged ${PROJECT_BINARY_DIR}/installed)
set(manifestFolder ${CMAKE_INSTALL_FULL_DATADIR}/vulkan/icd.d)

file(RELATIVE_PATH libraryFolder ${manifestFolder} ${CMAKE_INSTALL_FULL_LIBDIR})
frisket_manifest(${staged}/frisket_icd.json ${libraryFolder})
install(TARGETS vulkan_frisket LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(FILES ${staged}/frisket_icd.json DESTINATION ${CMAKE_INSTALL_DATADIR}/vulkan/icd.d)

install(TARGETS frisket-run)
frisket_inspect_launcher(${staged}/frisket-inspect
    ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/frisket ${manifestFolder})
install(PROGRAMS ${staged}/frisket-inspect TYPE BIN)
file(GLOB inspector CONFIGURE_DEPENDS tools/inspector/*.py)
install(FILES ${inspector} DESTINATION ${CMAKE_INSTALL_DATADIR}/frisket/inspector)
install(DIRECTORY tools/inspector/web DESTINATION ${CMAKE_INSTALL_DATADIR}/frisket/inspector)

if(TARGET frisket-gallery)
    # The driver can be installed with nothing else built.
    install(TARGETS frisket-gallery OPTIONAL)
endif()

set(configFolder ${CMAKE_INSTALL_LIBDIR}/cmake/Frisket)
configure_package_config_file(cmake/FrisketConfig.cmake.in ${staged}/FrisketConfig.cmake
    INSTALL_DESTINATION ${configFolder} PATH_VARS CMAKE_INSTALL_BINDIR CMAKE_INSTALL_DATADIR NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(${staged}/FrisketConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/interface.cmake ${staged}/FrisketConfig.cmake ${staged}/FrisketConfigVersion.cmake
    DESTINATION ${configFolder})
