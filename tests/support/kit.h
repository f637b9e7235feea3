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

// Names the instances of a test whose parameter is a depth-stencil format.
inline std::string formatTestName(const testing::TestParamInfo<VkFormat>& info) {
    return depthStencilFormat(info.param).name;
}

// Compares two images of `width` pixels a row, and names the first sample that differs.
template <class T>
testing::AssertionResult sameSamples(const std::vector<T>& actual, const std::vector<T>& expected, uint32_t width,
                                     uint32_t samples = 1) {
    if (actual.size() != expected.size()) return testing::AssertionFailure() << "the sizes differ";
    size_t wrong = 0;
    size_t first = 0;
    for (size_t i = 0; i < actual.size(); ++i) {
        if (actual[i] != expected[i] && wrong++ == 0) first = i;
    }
    if (wrong == 0) return testing::AssertionSuccess();
    return testing::AssertionFailure() << wrong << " samples differ; sample " << first % samples << " of pixel ("
                                       << first / samples % width << ", " << first / samples / width << ") is "
                                       << testing::PrintToString(actual[first]) << ", not "
                                       << testing::PrintToString(expected[first]);
}

}  // namespace frisket::test
