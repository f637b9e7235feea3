# Another project, which runs its tests on Frisket: from the git URL in FRISKET_URL, or else from an installation.
cmake_minimum_required(VERSION 3.25)
project(Consumer C)

# Habits that must not reach the driver.
add_compile_options(-ffast-math -Werror=conversion)
set(CMAKE_DEBUG_POSTFIX -debug)

if(FRISKET_URL)
    include(FetchContent)
    FetchContent_Declare(Frisket GIT_REPOSITORY ${FRISKET_URL} GIT_TAG main)
    FetchContent_MakeAvailable(Frisket)
else()
    find_package(Frisket ${WANTED_VERSION} REQUIRED)
endif()

add_executable(expect_frisket expect_frisket.c)
target_link_libraries(expect_frisket PRIVATE vulkan)
install(TARGETS expect_frisket DESTINATION bin)

enable_testing()
add_test(NAME selected COMMAND expect_frisket)
frisket_select_for_tests(selected)
add_test(NAME through_run COMMAND Frisket::run $<TARGET_FILE:expect_frisket>)
add_test(NAME through_inspect COMMAND Frisket::inspect --version)
add_test(NAME through_manifest COMMAND env VK_DRIVER_FILES=${Frisket_MANIFEST} $<TARGET_FILE:expect_frisket>)
add_test(NAME not_selected COMMAND expect_frisket)
set_tests_properties(not_selected PROPERTIES WILL_FAIL ON)
