frisket_library(base LIBS Threads::Threads ${CMAKE_DL_LIBS})
