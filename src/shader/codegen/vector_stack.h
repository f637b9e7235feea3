// Where a vector of invocations keeps what no register can: large arrays, and values that outlast a barrier.
#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "jit/builder/function.h"

namespace frisket {

struct Workgroup;

// Memory of which each vector has its own, if the shader has phases. It is on the thread's stack up to a limit, and
// beyond that in a block of heap that the thread keeps.
class VectorStack {
public:
    // `workgroup` is null unless the shader has phases.
    explicit VectorStack(const Workgroup* workgroup) : workgroup_(workgroup), firstBlock_(jit::currentBlock()) {}

    struct Allocation {
        jit::Pointer start;  // Not valid on the heap.
        uint64_t heapOffsetBytes = 0;
        jit::Value ownOffsetBytes;  // Not valid if there is only one copy.
    };
    // All vectors get the same memory if it `isCommon`.
    Allocation allocate(uint64_t sizeBytes, bool isCommon = false);
    jit::Pointer address(const Allocation& allocation) const;
    static bool mayFitStack(uint64_t sizeBytes);
    bool hasPhases() const { return workgroup_ != nullptr; }

    // These enclose all uses of the memory. If the heap cannot be had, the code between them is skipped and the device
    // is lost.
    void open();
    void close();

private:
    jit::Value ownOffsetBytes(uint32_t strideBytes);

    const Workgroup* workgroup_;
    jit::Block firstBlock_;
    std::map<uint32_t, jit::Value> offsetsByStride_;
    uint64_t stackBytes_ = 0;
    uint64_t heapBytes_ = 0;
    jit::Variable heap_{jit::kPointer};
    jit::Block takesHeap_;  // Filled in by close, when the size is known.
    jit::Block opened_;
};

// While one lives, shaders on this thread use another block of heap than the shader that has called them.
class NestedShaders {
public:
    NestedShaders();
    ~NestedShaders();
    NestedShaders(const NestedShaders&) = delete;
    NestedShaders& operator=(const NestedShaders&) = delete;
};

// A variable of the generated code, which carries a value from one block to another. It is a register, or lies on the
// stack if it must outlast a barrier.
class Slot {
public:
    Slot(jit::Type type, VectorStack* stack);

    jit::Value load() const;
    void store(jit::Value value) const;
    void clear() const { store(jit::zero(type_)); }

private:
    jit::Type type_;
    std::optional<jit::Variable> variable_;
    VectorStack* stack_;
    VectorStack::Allocation allocation_;
};

}  // namespace frisket
