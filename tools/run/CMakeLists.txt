set(manifest frisket_icd.json)
configure_file(frisket-run.in ${PROJECT_BINARY_DIR}/frisket-run @ONLY)

file(RELATIVE_PATH manifest ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/vulkan/icd.d/frisket_icd.json)
configure_file(frisket-run.in installed/frisket-run @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/installed/frisket-run DESTINATION ${CMAKE_INSTALL_BINDIR})
