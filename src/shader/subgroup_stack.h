// Where a subgroup keeps what no register can: large arrays, and values that outlast a barrier.
#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "jit/function.h"

namespace frisket {

struct Workgroup;

// Stack memory of which each subgroup has its own, if the shader has phases.
class SubgroupStack {
public:
    // `workgroup` is null unless the shader has phases.
    explicit SubgroupStack(const Workgroup* workgroup) : workgroup_(workgroup), firstBlock_(jit::currentBlock()) {}

    struct Allocation {
        jit::Pointer start;
        jit::Value ownOffsetBytes;  // Not valid if there is only one copy.
    };
    // All subgroups get the same memory if it `isCommon`.
    Allocation allocate(uint64_t sizeBytes, bool isCommon = false);
    jit::Pointer address(const Allocation& allocation) const;
    bool hasPhases() const { return workgroup_ != nullptr; }

private:
    jit::Value ownOffsetBytes(uint32_t strideBytes);

    const Workgroup* workgroup_;
    jit::Block firstBlock_;
    std::map<uint32_t, jit::Value> offsetsByStride_;
    uint64_t usedBytes_ = 0;
};

// Takes a value along the generated control flow: in a register, or on the stack if it must outlast a barrier.
class Slot {
public:
    Slot(jit::Type type, SubgroupStack* stack);

    jit::Value load() const;
    void store(jit::Value value) const;
    void clear() const { store(jit::zero(type_)); }

private:
    jit::Type type_;
    std::optional<jit::Variable> variable_;
    SubgroupStack* stack_;
    SubgroupStack::Allocation allocation_;
};

}  // namespace frisket
