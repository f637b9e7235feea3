# The peak of memory belongs to a process, so each test gets one. What the driver takes depends on its threads.

include(GoogleTest)
frisket_test_program(extremes_test SOURCES extremes_test.cpp largest_buffer_test.cpp LIBS frisket_test_kit)
gtest_add_tests(TARGET extremes_test TEST_LIST tests)
foreach(test ${tests})
    set_tests_properties(${test} PROPERTIES TIMEOUT 600 RESOURCE_LOCK gibibytes)
    frisket_use_driver(${test} FRISKET_THREADS=4)
endforeach()
