# The .deb and the tarball: `cmake --workflow --preset package` makes both. They hold what install.cmake installs, and
# two components that a plain installation leaves out.

# Both packages: the licences of what is compiled or linked in. Nothing looks for them before packaging.
set(licenceFolder ${CMAKE_INSTALL_DATADIR}/doc/frisket)
install(CODE "execute_process(
        COMMAND [[${Python3_EXECUTABLE}]] [[${PROJECT_SOURCE_DIR}/cmake/collect_licences.py]]
            --ninja [[${CMAKE_MAKE_PROGRAM}]] --build [[${PROJECT_BINARY_DIR}]]
            [[--sysroot=${CMAKE_SYSROOT}]]
            --output \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${licenceFolder}\"
            vulkan_frisket frisket-gallery frisket-run
        COMMAND_ERROR_IS_FATAL ANY)"
    COMPONENT licences EXCLUDE_FROM_ALL)

# The tarball: the driver that loads on older systems, in place of the usual one. Were that still there, its date might
# pass for the same.
install(CODE "file(REMOVE \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_LIBDIR}/libvulkan_frisket.so\")"
    COMPONENT bundled EXCLUDE_FROM_ALL)
install(TARGETS portable_driver LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT bundled EXCLUDE_FROM_ALL)

# The tarball: astcenc, which few machines have, and Debian 12 only as a shared library.
find_package(astcenc REQUIRED CONFIG)
set(astcenc astcenc::astcenc)
if(TARGET astcenc::astcenc-shared)
    set(astcenc astcenc::astcenc-shared)
endif()
install(IMPORTED_RUNTIME_ARTIFACTS ${astcenc}
    LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/frisket COMPONENT bundled EXCLUDE_FROM_ALL)

set(CPACK_GENERATOR DEB TGZ)
if(CMAKE_CROSSCOMPILING)
    # dpkg-shlibdeps knows only this machine's own libraries.
    set(CPACK_GENERATOR TGZ)
endif()
set(CPACK_FRISKET_PYTHON ${Python3_EXECUTABLE})
set(CPACK_POST_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/package_tarball.cmake)
set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_SOURCE_DIR}/cmake/package_contents.cmake)
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/package_permissions.cmake)
set(CPACK_MONOLITHIC_INSTALL ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_PACKAGE_NAME frisket)
set(CPACK_PACKAGE_FILE_NAME frisket-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_PACKAGE_VENDOR Frisket)
set(CPACK_PACKAGE_DESCRIPTION
"Frisket runs unmodified Vulkan programs, and OpenGL ones through Zink, on
machines with no GPU. frisket-run selects it for one program, frisket-inspect
shows what a program does to its stencil buffer, and frisket-gallery renders
example scenes.")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_MAINTAINER "The Frisket project")
set(CPACK_DEBIAN_PACKAGE_SECTION libs)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
# The loader recommends this name or else Mesa's drivers.
set(CPACK_DEBIAN_PACKAGE_PROVIDES vulkan-icd)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# dpkg-shlibdeps sees neither the interpreter of frisket-inspect, nor that the driver needs a loader of Vulkan 1.3.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libvulkan1 (>= 1.3), python3 (>= 3.11)")
# What src/wsi opens when a program makes a window, Zink, and what the inspector shows shaders with.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libwayland-client0, libx11-xcb1, libxcb-shm0, libgl1-mesa-dri, spirv-cross")

include(CPack)
