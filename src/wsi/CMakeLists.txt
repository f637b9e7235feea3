frisket_library(wsi DEPS base format LIBS ${CMAKE_DL_LIBS})
