# frisket-inspect finds its package and the driver from its own place, so an installation can be moved.
function(frisket_inspect_launcher output binFolder packageParent manifestFolder)
    file(RELATIVE_PATH packageParent ${binFolder} ${packageParent})
    file(RELATIVE_PATH manifest ${binFolder} ${manifestFolder}/frisket_icd.json)
    configure_file(frisket-inspect.in ${output} @ONLY)
endfunction()

set(installed ${CMAKE_CURRENT_BINARY_DIR}/installed/frisket-inspect)
frisket_inspect_launcher(${PROJECT_BINARY_DIR}/frisket-inspect
    ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/tools ${PROJECT_BINARY_DIR})
frisket_inspect_launcher(${installed}
    ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/frisket ${CMAKE_INSTALL_FULL_DATADIR}/vulkan/icd.d)

file(GLOB package CONFIGURE_DEPENDS *.py report.*)
install(PROGRAMS ${installed} DESTINATION ${CMAKE_INSTALL_BINDIR})
install(FILES ${package} DESTINATION ${CMAKE_INSTALL_DATADIR}/frisket/inspector)
