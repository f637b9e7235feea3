frisket_unit_test(accel_tests SOURCES accel_test.cpp LIBS frisket_accel)

# Traversal is compiled once for each instruction set.
foreach(isa avx2 baseline)
    add_test(NAME accel_tests_${isa} COMMAND accel_tests --gtest_brief=1 --gtest_filter=Traversal.*)
    frisket_use_driver(accel_tests_${isa} FRISKET_ISA=${isa})
endforeach()
