// How far into a variable its writes have reached since it was last cleared.
//
// Variables start as zero, and arrays are often sized for a worst case that never comes. A routine runs many
// invocations in the same memory, so after the first it clears only what they have written.
#pragma once

#include "jit/builder/function.h"

namespace frisket {

class WriteMark {
public:
    explicit WriteMark(uint32_t lanes) : flippedHighest_(jit::kU32.withLanes(lanes)) {}

    // `position` is in any unit, and may be a scalar.
    void note(jit::Value position, jit::Mask mask) const {
        const jit::Value flipped = flippedHighest_.load();
        flippedHighest_.store(jit::min(flipped, ~position.asUnsigned()), mask);
    }

    // The highest position that was noted since the last call, or `limit` if that is less. The first time, `limit`.
    jit::U32s take(uint32_t limit) const {
        const jit::Value highest =
            ~jit::reduce(flippedHighest_.load(), [](jit::Value a, jit::Value b) { return jit::min(a, b); });
        flippedHighest_.store(UINT32_MAX);
        return jit::min(highest, limit);
    }

private:
    // A Variable starts as zero, and with its bits flipped that says that anything may have been written.
    jit::Variable flippedHighest_;
};

}  // namespace frisket
