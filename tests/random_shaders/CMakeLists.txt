# Random shaders against an interpreter. `tools/soak shaders` runs them for longer, on every mix of settings.

frisket_test_program(random_shaders_test
    SOURCES expressions.cpp generator.cpp glsl.cpp interpreter.cpp random_shaders_test.cpp
    LIBS frisket_test_kit)
# Unoptimised, the interpreter takes longer than the driver.
target_compile_options(random_shaders_test PRIVATE -O1)

# Each mix has shaders of its own.
set(seed 0)
foreach(mix quick_4 quick_8 quick_16 optimized_8)
    string(REGEX REPLACE "(.*)_(.*)" "FRISKET_TIER=\\1;FRISKET_LANES=\\2" variables ${mix})
    add_test(NAME random_shaders_${mix} COMMAND random_shaders_test --gtest_brief=1 --gtest_random_seed=${seed})
    frisket_use_driver(random_shaders_${mix} ${variables} FRISKET_LOG=error FRISKET_CACHE_DIR=off)
    math(EXPR seed "${seed} + 1000")
endforeach()
