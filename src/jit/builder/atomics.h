// The arithmetic of the atomics in jit/builder/memory.h, for values that no other thread sees.
#pragma once

#include "jit/builder/value.h"

namespace frisket::jit {

// What atomicUpdate would leave in memory. The Kind of `value` decides.
Value updatedValue(AtomicOp op, Value stored, Value value);

}  // namespace frisket::jit
