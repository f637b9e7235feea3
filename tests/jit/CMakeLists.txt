file(GLOB_RECURSE testSources CONFIGURE_DEPENDS *_test.cpp)
frisket_unit_test(jit_tests SOURCES ${testSources} LIBS frisket_jit)

# Most operations take another path on each instruction set.
foreach(isa avx2 baseline)
    add_test(NAME jit_tests_${isa} COMMAND jit_tests --gtest_brief=1)
    frisket_use_driver(jit_tests_${isa} FRISKET_ISA=${isa})
endforeach()

# The CPU decides which of the two is the default.
foreach(gathers on off)
    add_test(NAME jit_tests_gathers_${gathers} COMMAND jit_tests --gtest_brief=1 --gtest_filter=*Records*)
    frisket_use_driver(jit_tests_gathers_${gathers} FRISKET_GATHERS=${gathers})
endforeach()
