# CPack runs this after it has packed. Its own tarball has the dates, owners and order of this machine's files.

if(CPACK_GENERATOR STREQUAL "TGZ")
    execute_process(COMMAND ${CPACK_FRISKET_PYTHON} ${CMAKE_CURRENT_LIST_DIR}/write_tarball.py
                            ${CPACK_TEMPORARY_DIRECTORY} ${CPACK_PACKAGE_FILES}
                    COMMAND_ERROR_IS_FATAL ANY)
endif()
