# Many threads of a program at once. A program of its own, so that the short run of tools/sanitize builds little.

frisket_unit_test(threads_test SOURCES threads_test.cpp LIBS frisket_test_kit)
frisket_use_driver(threads_test FRISKET_THREADS=3)

# With a warm cache nothing would compile.
add_test(NAME threads_test_cold COMMAND threads_test --gtest_brief=1)
set_tests_properties(threads_test_cold PROPERTIES TIMEOUT 600)
frisket_use_driver(threads_test_cold FRISKET_THREADS=3 FRISKET_CACHE_DIR=off FRISKET_WIDE_SHADING=always)
