# Many threads of a program at once. A program of its own, so that the short run of tools/sanitize builds little.

file(GLOB testSources CONFIGURE_DEPENDS *_test.cpp)
frisket_unit_test(threads_test SOURCES ${testSources} LIBS frisket_test_features)
frisket_use_driver(threads_test FRISKET_THREADS=3)

# With a warm cache nothing would compile.
add_test(NAME threads_test_cold COMMAND threads_test --gtest_brief=1)
set_tests_properties(threads_test_cold PROPERTIES TIMEOUT 600)
frisket_use_driver(threads_test_cold FRISKET_THREADS=3 FRISKET_CACHE_DIR=off FRISKET_WIDE_SHADING=always)

# On one thread a seed fixes the order of the jobs, so a missing dependency always shows. On several they also race.
foreach(threads 1 8)
    set(test threads_test_shuffled_${threads})
    add_test(NAME ${test} COMMAND threads_test --gtest_brief=1 --gtest_filter=Overlap.*:*Dependency.*)
    set_tests_properties(${test} PROPERTIES TIMEOUT 600)
    frisket_use_driver(${test} FRISKET_THREADS=${threads} FRISKET_SHUFFLE_JOBS=${threads})
endforeach()

frisket_test_program(traced_program SOURCES traced_program.cpp LIBS frisket_test_kit)
frisket_python_test(trace_test.py)
