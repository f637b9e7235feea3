// Keeps from LLVM the routines that would take it too long. Nothing can interrupt it, and destroying the last device
// and `fork` both wait for it. Private to jit/.
#pragma once

#include <cstdint>

#include "jit/ir/code.h"

namespace frisket::jit {

// A routine with fewer instructions suits LLVM whatever they are.
inline constexpr uint32_t kAlwaysSuitableInstructions = 10'000;

// Whether LLVM should need at most about 15 s for it on a slow core.
bool suitsLlvm(const Code& code);

}  // namespace frisket::jit
