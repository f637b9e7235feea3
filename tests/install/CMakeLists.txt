# The packages, and Frisket as part of another project.

cmake_path(GET FRISKET_VULKAN_INCLUDE_DIR PARENT_PATH headersPrefix)
frisket_python_test(package_test.py HEADERS_PREFIX=${headersPrefix})
frisket_python_test(subproject_test.py ONLY Configured HEADERS_PREFIX=${headersPrefix})
frisket_python_test(subproject_test.py SLOW ONLY Built HEADERS_PREFIX=${headersPrefix})
frisket_python_test(action_test.py SLOW)
frisket_python_test(wheel_test.py SLOW)
frisket_python_test(reproducible_test.py SLOW HEADERS_PREFIX=${headersPrefix})
frisket_python_test(clean_root_test.py SLOW ONLY Package)
foreach(system Debian12 Debian13 Unstable)
    frisket_python_test(clean_root_test.py SLOW ONLY PortableOn${system})
    frisket_python_test(clean_root_test.py SLOW ONLY ReadmeOn${system})
    # Each is a whole build with all its tests.
    set_tests_properties(clean_root_test_ReadmeOn${system} PROPERTIES RUN_SERIAL ON TIMEOUT 10800)
endforeach()
