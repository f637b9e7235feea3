// Recognises stencil states that count: shadow volumes, winding numbers, the even-odd rule.
//
// Their operations commute, and change no bit that a comparison reads. So the order of a draw's primitives does not
// matter, and a block whose outcome is certain can be counted at once, ahead of earlier blocks that await their test.
#pragma once

#include <optional>

#include "depthstencil/state.h"

namespace frisket {

// What a face's one operation other than KEEP does to a stencil value.
struct StencilCounting {
    bool flips = false;     // stored ^ step; otherwise stored + step, in the bits of `countMask`
    uint8_t countMask = 0;  // a run of bits from the lowest up
    uint8_t steps[2] = {};  // front, back
};

inline const StencilOps& faceOf(const TestKey& test, bool isBack) { return isBack ? test.back : test.front; }

// Whether no stencil write of the test can change the result of a later stencil comparison of it.
bool writesMissComparisons(const TestKey& test, const TestValues& values);

std::optional<StencilCounting> countingOf(const TestKey& test, const TestValues& values);

}  // namespace frisket
