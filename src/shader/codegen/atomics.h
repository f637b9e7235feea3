// Atomic instructions. The lanes see each other's effects in their order, and lanes at one address take one lock
// between them. Shared memory takes none, since one thread runs the whole workgroup, and nor does memory that a
// dispatch has to itself.
#pragma once

#include <span>

#include "shader/codegen/memory_access.h"

namespace frisket {

struct Workgroup;

// Returns what each lane found in memory, or 0 where it may not look. `operands` are the instruction's values.
// `workgroup` may be null.
jit::Value emitAtomic(const ir::Body& body, const ir::Node& node, const MemoryAccess& access,
                      std::span<const jit::Value> operands, const Workgroup* workgroup);

}  // namespace frisket
