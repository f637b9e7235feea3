# What another project gets, alike from find_package(Frisket) and from FetchContent. docs/installing.md describes it.

# The results are global, because FetchContent reaches either way from inside a function.
function(frisket_declare_interface manifest programFolder)
    set(Frisket_MANIFEST "${manifest}" CACHE INTERNAL "The manifest of the Frisket driver")
    foreach(program run inspect)
        if(NOT TARGET Frisket::${program})
            add_executable(Frisket::${program} IMPORTED GLOBAL)
            set_property(TARGET Frisket::${program} PROPERTY IMPORTED_LOCATION "${programFolder}/frisket-${program}")
        endif()
    endforeach()
endfunction()

# frisket_select_for_tests(TEST...) gives ctest entries of the current folder the environment that frisket-run sets.
function(frisket_select_for_tests)
    if(ARGC EQUAL 0)
        message(FATAL_ERROR "frisket_select_for_tests: name at least one test")
    endif()
    set_property(TEST ${ARGV} APPEND PROPERTY ENVIRONMENT
        "VK_ICD_FILENAMES=${Frisket_MANIFEST}" "VK_DRIVER_FILES=${Frisket_MANIFEST}"
        LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=zink)
endfunction()
