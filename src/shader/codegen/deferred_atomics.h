// Atomics whose effect nothing in the dispatch can see, such as the counts of a histogram.
//
// A thread sums them up by address in a table of its own, without locks, and applies the sums when the table is full
// or its workgroups are done.
#pragma once

#include <optional>

#include "jit/builder/function.h"
#include "shader/codegen/atomic_operation.h"

namespace frisket {

// Whether it writes a buffer or an image, or reads one that may be written.
bool touchesChangingMemory(const ir::Node& node);

class DeferredAtomics {
public:
    // For a compute shader, if all its atomics outside shared memory can wait. Call it at the start of the routine.
    static std::optional<DeferredAtomics> plan(const ir::Body& body);
    // What all those atomics do, if they can wait.
    static std::optional<AtomicOperation> commonOperation(const ir::Body& body);

    // Call before `count` calls of add.
    void makeRoom(uint32_t count) const;
    void add(jit::Pointer address, jit::Value operand) const;
    void flush() const;

private:
    explicit DeferredAtomics(const AtomicOperation& operation);

    AtomicOperation operation_;
    // The first `count_` entries have an address and an operand.
    jit::Variable count_;
    jit::Pointer addresses_;
    jit::Pointer operands_;
    // By the low bits of an address, the entry that may be its own. Each is checked, so they need no clearing.
    jit::Pointer hints_;
};

}  // namespace frisket
