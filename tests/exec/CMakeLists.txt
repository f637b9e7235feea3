file(GLOB testSources CONFIGURE_DEPENDS *_test.cpp)
frisket_unit_test(exec_tests SOURCES ${testSources} LIBS frisket_exec)
