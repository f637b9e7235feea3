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

# The variables that send OpenGL to Frisket through Mesa's Zink, for a `deviceType` of "cpu" or "gpu". frisket-run, and
# through it frisket-inspect, take them from here. They serve GLX and EGL, from Mesa 22.3 to 26.2.
# GALLIUM_DRIVER=zink would not do for a CPU device: with it alone, GLX fails in new Mesa, and OSMesa crashes in old.
function(frisket_opengl_environment result deviceType)
    # Zink takes only a CPU device with LIBGL_ALWAYS_SOFTWARE, and none without. For any other device it wants an X server
    # with DRI3, which Xvfb lacks, unless it is told otherwise; and surfaceless EGL then heeds only GALLIUM_DRIVER.
    if(deviceType STREQUAL "cpu")
        set(${result} MESA_LOADER_DRIVER_OVERRIDE=zink LIBGL_ALWAYS_SOFTWARE=1 PARENT_SCOPE)
    else()
        set(${result} MESA_LOADER_DRIVER_OVERRIDE=zink LIBGL_ALWAYS_SOFTWARE=0 LIBGL_KOPPER_DRI2=1 GALLIUM_DRIVER=zink
            PARENT_SCOPE)
    endif()
endfunction()

# frisket_select_for_tests(TEST...) gives ctest entries of the current folder the environment that frisket-run sets.
function(frisket_select_for_tests)
    if(ARGC EQUAL 0)
        message(FATAL_ERROR "frisket_select_for_tests: name at least one test")
    endif()
    frisket_opengl_environment(openGl cpu)
    set_property(TEST ${ARGV} APPEND PROPERTY ENVIRONMENT
        "VK_ICD_FILENAMES=${Frisket_MANIFEST}" "VK_DRIVER_FILES=${Frisket_MANIFEST}" ${openGl})
endfunction()
