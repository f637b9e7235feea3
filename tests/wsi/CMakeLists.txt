frisket_test_program(wsi_tests SOURCES x11_window_test.cpp LIBS frisket_wsi xcb)

# Each run has a server of its own. Without MIT-SHM, images go through the connection, as they do to a remote one.
# A server that resets after each test would refuse the next one now and then.
set(server "-noreset -screen 0 2400x2000x24")
add_test(NAME wsi_shared_memory COMMAND xvfb-run -a -s ${server} $<TARGET_FILE:wsi_tests> --gtest_brief=1)
add_test(NAME wsi_connection COMMAND xvfb-run -a -s "${server} -extension MIT-SHM" $<TARGET_FILE:wsi_tests>
    --gtest_brief=1)
set_tests_properties(wsi_shared_memory wsi_connection PROPERTIES TIMEOUT 120 RESOURCE_LOCK xvfb)
