file(GLOB testSources CONFIGURE_DEPENDS *.cpp)
frisket_unit_test(texture_tests SOURCES ${testSources} LIBS frisket_texture)
