file(GLOB testSources CONFIGURE_DEPENDS *_test.cpp)
frisket_unit_test(base_tests SOURCES ${testSources} LIBS frisket_base)
