# Tests that use the driver as an application does. Every *_test.cpp here is part of loader_tests.

file(GLOB testSources CONFIGURE_DEPENDS *_test.cpp)
frisket_test_program(loader_tests SOURCES ${testSources} LIBS frisket_test_kit)

# The driver reads its settings once, so each takes a process.
foreach(setting LANES=16 LANES=8 LANES=4 ISA=avx2 ISA=baseline)
    string(REPLACE "=" "_" suffix ${setting})
    string(TOLOWER loader_${suffix} name)
    add_test(NAME ${name} COMMAND loader_tests --gtest_brief=1)
    set_tests_properties(${name} PROPERTIES TIMEOUT 900)
    frisket_use_driver(${name} FRISKET_${setting})
endforeach()
