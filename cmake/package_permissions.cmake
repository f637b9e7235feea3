# CPack runs this before it packs. Its folders follow the umask of whoever makes the package, and everyone must read them.

execute_process(COMMAND chmod -R go+rX,go-w "${CPACK_TEMPORARY_DIRECTORY}" COMMAND_ERROR_IS_FATAL ANY)
