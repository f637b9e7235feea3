# The peak of memory belongs to a process, so each test gets one. What the driver takes depends on its threads.

include(GoogleTest)
frisket_test_program(extremes_test
    SOURCES extremes_test.cpp feature_limits_test.cpp largest_buffer_test.cpp largest_shader_test.cpp
    LIBS frisket_test_features)
gtest_add_tests(TARGET extremes_test TEST_LIST tests)
foreach(test ${tests})
    set_tests_properties(${test} PROPERTIES TIMEOUT 600 RESOURCE_LOCK gibibytes)
    frisket_use_driver(${test} FRISKET_THREADS=4)
    if(test MATCHES "^Slow")
        set_tests_properties(${test} PROPERTIES LABELS slow)
    endif()
    if(test MATCHES "LargestShaders")
        frisket_use_driver(${test} FRISKET_TIER=optimized FRISKET_LANES=16 FRISKET_CACHE_DIR=off)
    endif()
endforeach()
