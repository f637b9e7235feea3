// Atomic instructions. The lanes see each other's effects in their order, and lanes at one address take one lock
// between them. Shared memory takes none, since one thread runs the whole workgroup.
#pragma once

#include <span>

#include "shader/codegen/memory_access.h"

namespace frisket {

class DeferredAtomics;

// Returns what each lane found in memory, or 0 where it may not look. `operands` are the instruction's values.
// `deferred` may be null.
jit::Value emitAtomic(const ir::Body& body, const ir::Node& node, const MemoryAccess& access,
                      std::span<const jit::Value> operands, const DeferredAtomics* deferred);

}  // namespace frisket
