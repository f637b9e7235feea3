# Tests that need a process of their own: with settings, short of something, or without the loader.

frisket_unit_test(icd_test SOURCES icd_interface.cpp LIBS frisket_khronos_headers ${CMAKE_DL_LIBS})
target_compile_definitions(icd_test PRIVATE DRIVER_PATH="$<TARGET_FILE:vulkan_frisket>")
add_dependencies(icd_test vulkan_frisket)

frisket_test_program(driver_probe SOURCES probe.cpp LIBS frisket_test_kit)
frisket_test_program(fork_probe SOURCES fork_probe.cpp LIBS frisket_test_kit)
frisket_test_program(guest_probe SOURCES failing_heap.cpp guest_hardships.cpp guest_probe.cpp
                     LIBS frisket_test_features)
frisket_python_test(bad_input_test.py)
frisket_python_test(cache_test.py)
frisket_python_test(guest_test.py ONLY GoodGuest LLVM_CONFIG=${FRISKET_LLVM_CONFIG})
frisket_python_test(guest_test.py ONLY OutOfMemory)
frisket_python_test(guest_test.py SLOW ONLY FeaturesOutOfMemory)
frisket_python_test(process_test.py)
frisket_python_test(settings_test.py)
