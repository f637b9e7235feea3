// Atomic instructions, which the lanes carry out one after another.
#pragma once

#include <span>

#include "shader/codegen/memory_access.h"

namespace frisket {

// Returns what each lane found in memory, or 0 where it may not look. `operands` are the instruction's values.
jit::Value emitAtomic(spv::Op opcode, jit::Type type, const LaneAddresses& targets,
                      std::span<const jit::Value> operands);

}  // namespace frisket
