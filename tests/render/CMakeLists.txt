file(GLOB_RECURSE testSources CONFIGURE_DEPENDS *_test.cpp)
frisket_unit_test(geometry_test SOURCES ${testSources} geometry_rig.cpp LIBS frisket_render)

# Projection, set-up, coverage and packing have a variant for each instruction set.
foreach(isa avx2 baseline)
    add_test(NAME geometry_test_${isa} COMMAND geometry_test --gtest_brief=1)
    frisket_use_driver(geometry_test_${isa} FRISKET_ISA=${isa})
endforeach()
