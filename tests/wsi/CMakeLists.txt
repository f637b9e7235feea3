frisket_test_program(wsi_tests SOURCES x11_window_test.cpp LIBS frisket_wsi xcb)

# Each run has a server of its own. Without MIT-SHM, images go through the connection, as they do to a remote one.
# A server that resets after each test would refuse the next one now and then.
set(server "-noreset -screen 0 2400x2000x24")
add_test(NAME wsi_shared_memory COMMAND xvfb-run -a -s ${server} $<TARGET_FILE:wsi_tests> --gtest_brief=1)
add_test(NAME wsi_connection COMMAND xvfb-run -a -s "${server} -extension MIT-SHM" $<TARGET_FILE:wsi_tests>
    --gtest_brief=1)
set_tests_properties(wsi_shared_memory wsi_connection PROPERTIES TIMEOUT 120 RESOURCE_LOCK xvfb)

# Each test starts a headless Weston of its own.
find_package(PNG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_get_variable(protocols wayland-protocols pkgdatadir)
set(shell ${protocols}/stable/xdg-shell/xdg-shell.xml)
add_custom_command(
    OUTPUT xdg_shell.h xdg_shell.c
    COMMAND wayland-scanner client-header ${shell} xdg_shell.h
    COMMAND wayland-scanner private-code ${shell} xdg_shell.c
    DEPENDS ${shell})
frisket_unit_test(wayland_tests SOURCES wayland_window_test.cpp xdg_shell.c
    LIBS frisket_wsi frisket_test_kit wayland-client PNG::PNG)
target_include_directories(wayland_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
