// All that a test through the loader needs. Any message of the validation layer fails the running test.
//
//     Target target = clearedTarget({.stencil = 0x00});
//     target.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE, .reference = 0xab});
//     EXPECT_THAT(target.stencil(), Each(0xab));
//
//     Buffer numbers(std::vector<uint32_t>{1, 2});
//     dispatch({.shader = "layout(binding = 0) buffer B { uint n[]; }; void main() { n[0] += n[1]; }",
//               .bindings = {storage(numbers)}});
//     EXPECT_THAT(numbers.read<uint32_t>(), ElementsAre(3, 2));
//
// Images stay in the GENERAL layout, and every helper that submits also waits.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "support/compute.h"
#include "support/query.h"
#include "support/shaders.h"
#include "support/target.h"

namespace frisket::test {

using testing::Each;
using testing::ElementsAre;
using testing::ElementsAreArray;
using testing::FloatNear;

constexpr Rgba8 kBlank{0, 0, 0, 0};
constexpr Rgba8 kWhite{255, 255, 255, 255};

// Fixed for each test, unless --gtest_random_seed asks for others.
inline uint32_t testSeed() {
    const testing::TestInfo& test = *testing::UnitTest::GetInstance()->current_test_info();
    auto seed = uint32_t(GTEST_FLAG_GET(random_seed));
    for (const char letter : std::string(test.name())) seed = seed * 31 + uint8_t(letter);
    return seed;
}

// One value for each sample of a target, from `value(x, y, sample)`.
template <class T, class Function>
std::vector<T> tabulate(const Target& target, Function value) {
    const uint32_t samples = target.info.samples;
    std::vector<T> values(target.sampleCount());
    for (uint32_t i = 0; i < values.size(); ++i) {
        values[i] = T(value(i / samples % target.info.width, i / samples / target.info.width, i % samples));
    }
    return values;
}

// Names the instances of a test whose parameter is a depth-stencil format.
inline std::string formatTestName(const testing::TestParamInfo<VkFormat>& info) {
    return depthStencilFormat(info.param).name;
}

// Compares two images of a target's shape, and names the first sample that differs.
template <class T>
testing::AssertionResult sameSamples(const Target& target, const std::vector<T>& actual,
                                     const std::vector<T>& expected) {
    const uint32_t width = target.info.width;
    const uint32_t samples = target.info.samples;
    if (actual.size() != expected.size()) return testing::AssertionFailure() << "the sizes differ";
    if (actual == expected) return testing::AssertionSuccess();
    size_t wrong = 0;
    size_t first = 0;
    for (size_t i = 0; i < actual.size(); ++i) {
        if (actual[i] != expected[i] && wrong++ == 0) first = i;
    }
    return testing::AssertionFailure() << wrong << " samples differ; sample " << first % samples << " of pixel ("
                                       << first / samples % width << ", " << first / samples / width << ") is "
                                       << testing::PrintToString(actual[first]) << ", not "
                                       << testing::PrintToString(expected[first]);
}

}  // namespace frisket::test
