# CPack reads this once for each kind of package.

list(GET CPACK_INSTALL_CMAKE_PROJECTS 0 build)
list(APPEND CPACK_INSTALL_CMAKE_PROJECTS "${build}" Frisket licences /)
if(NOT CPACK_GENERATOR STREQUAL "DEB")
    list(APPEND CPACK_INSTALL_CMAKE_PROJECTS "${build}" Frisket bundled /)
endif()
