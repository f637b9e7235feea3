include(CheckLinkerFlag)

# frisket_prefer_static(VARIABLE NAME FALLBACK FLAG...) sets VARIABLE to libNAME.a, so that the packages need less of
# their machine. It is FALLBACK unless the archive links with the FLAGs: some are not position-independent enough.
function(frisket_prefer_static variable name fallback)
    set(${variable} ${fallback} PARENT_SCOPE)
    find_library(FRISKET_STATIC_${name} lib${name}.a)
    if(FRISKET_STATIC_${name})
        set(CMAKE_REQUIRED_LIBRARIES ${FRISKET_STATIC_${name}} ${fallback} m)
        check_linker_flag(CXX "LINKER:--exclude-libs=ALL;${ARGN}" FRISKET_STATIC_${name}_LINKS)
        if(FRISKET_STATIC_${name}_LINKS)
            set(${variable} ${FRISKET_STATIC_${name}} PARENT_SCOPE)
        endif()
    endif()
endfunction()
