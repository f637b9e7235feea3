# frisket-inspect finds its package and the driver from its own place, so an installation can be moved.
function(frisket_inspect_launcher output binFolder packageParent manifestFolder)
    file(RELATIVE_PATH packageParent ${binFolder} ${packageParent})
    file(RELATIVE_PATH manifest ${binFolder} ${manifestFolder}/frisket_icd.json)
    configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/frisket-inspect.in ${output} @ONLY)
endfunction()

frisket_inspect_launcher(${PROJECT_BINARY_DIR}/frisket-inspect
    ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/tools ${PROJECT_BINARY_DIR})
