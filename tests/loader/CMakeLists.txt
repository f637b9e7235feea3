# Tests that use the driver as an application does. Every *_test.cpp in these folders is part of loader_tests.

add_library(frisket_test_model STATIC model/coverage.cpp model/generator.cpp model/model.cpp model/shader.cpp)
target_link_libraries(frisket_test_model PUBLIC frisket_test_kit)
target_compile_options(frisket_test_model PRIVATE -O2)

file(GLOB_RECURSE testSources CONFIGURE_DEPENDS *_test.cpp)
frisket_test_program(loader_tests SOURCES ${testSources} LIBS frisket_test_model)

# frisket_loader_test(NAME SETTING=VALUE...): the driver reads its settings once, so each mix takes a process.
function(frisket_loader_test name)
    add_test(NAME loader_${name} COMMAND loader_tests --gtest_brief=1)
    set_tests_properties(loader_${name} PROPERTIES TIMEOUT 900)
    list(TRANSFORM ARGN PREPEND FRISKET_)
    frisket_use_driver(loader_${name} ${ARGN})
endfunction()

# Tests this small would leave nearly every routine on the quick tier, so each tier is forced in turn.
foreach(setting LANES=16 LANES=8 LANES=4 ISA=avx2 ISA=baseline)
    string(REPLACE "=" "_" name ${setting})
    string(TOLOWER ${name} name)
    frisket_loader_test(${name} ${setting} TIER=optimized)
    frisket_loader_test(quick_${name} ${setting} TIER=quick)
endforeach()
frisket_loader_test(both_tiers CACHE_DIR=off)

# Several subgroups in one vector, and one subgroup in several registers, whatever the CPU.
foreach(mix 16_8 16_4 4_16)
    string(REGEX REPLACE "(.*)_(.*)" "FRISKET_LANES=\\1;FRISKET_SUBGROUP_SIZE=\\2" variables ${mix})
    foreach(tier quick optimized)
        add_test(NAME loader_subgroups_${tier}_${mix} COMMAND loader_tests --gtest_brief=1 --gtest_filter=Subgroup*)
        frisket_use_driver(loader_subgroups_${tier}_${mix} ${variables} FRISKET_TIER=${tier})
    endforeach()
endforeach()

# Tests this small never keep a shader busy for long enough to earn its fused routines.
foreach(isa avx512 avx2)
    frisket_loader_test(wide_${isa} ISA=${isa} WIDE_SHADING=always TIER=optimized)
endforeach()

foreach(seed RANGE 1 10)
    add_test(NAME loader_seed_${seed} COMMAND loader_tests --gtest_brief=1 --gtest_random_seed=${seed}
             --gtest_filter=RandomSequences.*:Coverage.*:Meshes.*)
    set_tests_properties(loader_seed_${seed} PROPERTIES LABELS slow TIMEOUT 900)
    frisket_use_driver(loader_seed_${seed})
endforeach()

add_subdirectory(process)
