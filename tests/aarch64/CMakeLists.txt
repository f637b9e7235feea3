# What tools/aarch64 runs under qemu. On an Arm machine the ordinary tests serve instead.

if(NOT CMAKE_CROSSCOMPILING)
    return()
endif()

add_custom_target(emulated_tests DEPENDS frisket-gallery portable_driver scene_pixels)

# frisket_emulated_test(NAME PROGRAM [FILTER filter] [NAME=VALUE...]). The CPU has Armv8.2 unless QEMU_CPU is given.
function(frisket_emulated_test name program)
    cmake_parse_arguments(PARSE_ARGV 2 arg "" FILTER "")
    if(NOT arg_FILTER)
        set(arg_FILTER *)
    endif()
    add_test(NAME emulated_${name} COMMAND ${program} --gtest_brief=1 --gtest_filter=${arg_FILTER})
    set_tests_properties(emulated_${name} PROPERTIES TIMEOUT 3600)
    frisket_use_driver(emulated_${name} QEMU_CPU=neoverse-n1 ${arg_UNPARSED_ARGUMENTS})
    add_dependencies(emulated_tests ${program})
endfunction()

foreach(program base_tests exec_tests geometry_test icd_test state_tests)
    frisket_emulated_test(${program} ${program})
endforeach()

# These generate code.
foreach(tier quick optimized)
    foreach(program accel_tests depthstencil_test format_tests loader_tests texture_tests)
        frisket_emulated_test(${program}_${tier} ${program} FRISKET_TIER=${tier})
    endforeach()
endforeach()
frisket_emulated_test(jit_tests jit_tests)
frisket_emulated_test(jit_tests_optimized jit_tests FILTER -Tiers.* FRISKET_TIER=optimized)
frisket_emulated_test(shader_tests shader_tests FRISKET_TIER=quick)
frisket_emulated_test(threads_test threads_test FRISKET_THREADS=3)
frisket_emulated_test(large_pages loader_tests FILTER Sparse*:External*:ImageMemory.*:WildImages.*
                      FRISKET_TIER=quick QEMU_PAGESIZE=65536)

frisket_python_test(emulated_scenes_test.py SLOW QEMU_LD_PREFIX=${CMAKE_SYSROOT})
frisket_python_test(emulated_tarball_test.py SLOW QEMU_LD_PREFIX=${CMAKE_SYSROOT})
