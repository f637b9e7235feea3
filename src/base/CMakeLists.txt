frisket_library(base LIBS Threads::Threads ${CMAKE_DL_LIBS})

# Highway is all headers, except for its assertions, which it turns on in these builds.
if(FRISKET_SANITIZE)
    target_link_libraries(frisket_base PUBLIC hwy)
elseif(PROJECT_IS_TOP_LEVEL)
    target_link_libraries(frisket_base PUBLIC $<$<CONFIG:Debug>:hwy>)
endif()
