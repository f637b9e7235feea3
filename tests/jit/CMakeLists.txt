file(GLOB_RECURSE testSources CONFIGURE_DEPENDS *_test.cpp)
frisket_unit_test(jit_tests SOURCES ${testSources} quick/random_program.cpp LIBS frisket_jit)

# Most operations take another path on each instruction set. Left to themselves, these routines all run as quick code.
foreach(isa avx2 baseline)
    add_test(NAME jit_tests_${isa} COMMAND jit_tests --gtest_brief=1)
    frisket_use_driver(jit_tests_${isa} FRISKET_ISA=${isa})
endforeach()
foreach(isa avx512 avx2 baseline)
    add_test(NAME jit_tests_optimized_${isa} COMMAND jit_tests --gtest_brief=1 --gtest_filter=-Tiers.*)
    frisket_use_driver(jit_tests_optimized_${isa} FRISKET_ISA=${isa} FRISKET_TIER=optimized)
endforeach()

foreach(seed RANGE 1 5)
    add_test(NAME jit_seed_${seed} COMMAND jit_tests --gtest_brief=1 --gtest_random_seed=${seed} --gtest_filter=Tiers.*)
    set_tests_properties(jit_seed_${seed} PROPERTIES LABELS slow)
    frisket_use_driver(jit_seed_${seed})
endforeach()

# The CPU decides which of the two is the default.
foreach(gathers on off)
    add_test(NAME jit_tests_gathers_${gathers} COMMAND jit_tests --gtest_brief=1 --gtest_filter=*Records*)
    frisket_use_driver(jit_tests_gathers_${gathers} FRISKET_GATHERS=${gathers})
endforeach()
