# Every folder here that has a CMakeLists.txt is built. The functions below are how it adds its tests.

find_package(GTest REQUIRED CONFIG)

# frisket_test_program(NAME SOURCES file... [LIBS target...]) builds the GoogleTest program build/tests/bin/NAME.
function(frisket_test_program name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBS")
    if(arg_UNPARSED_ARGUMENTS OR NOT arg_SOURCES)
        message(FATAL_ERROR "Test ${name}: expected SOURCES file... [LIBS target...], got: ${ARGN}")
    endif()
    add_executable(${name} ${arg_SOURCES})
    target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/tests)
    target_link_libraries(${name} PRIVATE ${arg_LIBS} GTest::gmock GTest::gmock_main)
    # Optimising GoogleTest's macros takes longer than running them.
    target_compile_options(${name} PRIVATE -O0)
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
endfunction()

# frisket_unit_test(NAME SOURCES file... [LIBS target...] [LABELS label...]) also makes the program one ctest entry.
# tools/test leaves out the label "slow" unless it is given --all.
function(frisket_unit_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBS;LABELS")
    frisket_test_program(${name} ${arg_UNPARSED_ARGUMENTS} SOURCES ${arg_SOURCES} LIBS ${arg_LIBS})
    add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
    set_tests_properties(${name} PROPERTIES LABELS "${arg_LABELS}" TIMEOUT 600)
    frisket_use_driver(${name})
endfunction()

# frisket_python_test(FILE [SLOW] [ONLY class] [NAME=VALUE...]) makes a unittest script, or one of its classes, a ctest
# entry. It finds the build in BUILD_DIR.
function(frisket_python_test file)
    cmake_parse_arguments(PARSE_ARGV 1 arg SLOW ONLY "")
    get_filename_component(name ${file} NAME_WE)
    string(JOIN _ name ${name} ${arg_ONLY})
    # A cross-build would run the target Python3::Interpreter under its emulator.
    add_test(NAME ${name} COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/${file} ${arg_ONLY})
    set_tests_properties(${name} PROPERTIES TIMEOUT 600)
    if(arg_SLOW)
        set_tests_properties(${name} PROPERTIES LABELS slow TIMEOUT 3600)
    endif()
    frisket_use_driver(${name} BUILD_DIR=${PROJECT_BINARY_DIR} PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support
                       ${arg_UNPARSED_ARGUMENTS})
endfunction()

# frisket_use_driver(TEST [NAME=VALUE...]) points a ctest entry at the driver in the build folder, and at nothing else:
# no implicit layer of the machine, and not the code cache of the user.
function(frisket_use_driver test)
    set_property(TEST ${test} APPEND PROPERTY ENVIRONMENT
        VK_ICD_FILENAMES=${PROJECT_BINARY_DIR}/frisket_icd.json
        VK_DRIVER_FILES=${PROJECT_BINARY_DIR}/frisket_icd.json
        VK_LOADER_LAYERS_DISABLE=~implicit~
        XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/tests/cache
        ${ARGN})
endfunction()

file(GLOB folderLists CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*/CMakeLists.txt)
foreach(folderList ${folderLists})
    get_filename_component(folder ${folderList} DIRECTORY)
    add_subdirectory(${folder})
endforeach()
