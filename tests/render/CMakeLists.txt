frisket_unit_test(geometry_test SOURCES assembly_test.cpp binning_test.cpp coverage_test.cpp geometry_rig.cpp
                  packing_test.cpp setup_test.cpp tessellator_test.cpp LIBS frisket_render)

# Projection, set-up, coverage and packing have a variant for each instruction set.
foreach(isa avx2 baseline)
    add_test(NAME geometry_test_${isa} COMMAND geometry_test --gtest_brief=1)
    frisket_use_driver(geometry_test_${isa} FRISKET_ISA=${isa})
endforeach()
