// The two tiers, against each other. --gtest_random_seed picks other programs.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <vector>

#include "base/float_mode.h"
#include "jit/quick/random_program.h"
#include "jit/routine.h"

namespace frisket::jit {
namespace {

std::vector<std::byte> outputOf(uint64_t seed, Tier tier) {
    std::mt19937 random(seed);
    std::vector<std::byte> input(kRandomInputBytes), output(kRandomOutputBytes);
    std::ranges::generate(input, [&] { return static_cast<std::byte>(random()); });
    const RoutinePtr routine = makeUncachedRoutine("random", [&] { generateRandomProgram(seed); }, tier);
    RandomProgram* const program = routine->entry<RandomProgram>();
    EXPECT_EQ(routine->isOptimized(), tier == Tier::Optimized);
    const FloatModeGuard floatMode;
    program(input.data(), output.data());
    return output;
}

TEST(Tiers, GiveTheSameBitsForRandomPrograms) {
    constexpr uint64_t kPrograms = 40;
    const uint64_t firstSeed = kPrograms * GTEST_FLAG_GET(random_seed);
    for (uint64_t seed = firstSeed; seed < firstSeed + kPrograms; ++seed) {
        SCOPED_TRACE(testing::Message() << "program " << seed);
        const std::vector<std::byte> quick = outputOf(seed, Tier::Quick);
        const std::vector<std::byte> optimized = outputOf(seed, Tier::Optimized);
        EXPECT_LT(std::ranges::count(quick, std::byte{0}), quick.size());
        const auto different = std::ranges::mismatch(quick, optimized).in1;
        EXPECT_TRUE(different == quick.end()) << "byte " << different - quick.begin() << " differs";
    }
}

}  // namespace
}  // namespace frisket::jit
