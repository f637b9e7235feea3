# The releases of LLVM that Frisket builds with.

set(FRISKET_OLDEST_LLVM 19)
set(FRISKET_NEWEST_TESTED_LLVM 23)

# Debian's names for one of LLVM's programs, such as clang++-19, from the oldest release to some that are yet to come.
function(frisket_names_with_llvm_release variable program)
    math(EXPR last "${FRISKET_NEWEST_TESTED_LLVM} + 6")
    set(names "")
    foreach(release RANGE ${FRISKET_OLDEST_LLVM} ${last})
        list(APPEND names ${program}-${release})
    endforeach()
    set(${variable} ${names} PARENT_SCOPE)
endfunction()
