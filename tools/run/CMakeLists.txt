function(frisket_run_launcher output binFolder manifestFolder)
    file(RELATIVE_PATH manifest ${binFolder} ${manifestFolder}/frisket_icd.json)
    configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/frisket-run.in ${output} @ONLY)
endfunction()

frisket_run_launcher(${PROJECT_BINARY_DIR}/frisket-run ${PROJECT_BINARY_DIR} ${PROJECT_BINARY_DIR})
