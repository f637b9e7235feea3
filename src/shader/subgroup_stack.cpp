#include "shader/subgroup_stack.h"

#include "base/error.h"
#include "base/thread.h"
#include "shader/workgroup.h"

namespace frisket {
namespace {

// The rest of the thread's stack is for shared variables, and for what LLVM spills.
constexpr uint64_t kMaxStackBytes = 4U << 20;
static_assert(kMaxStackBytes <= Thread::kStackBytes / 4);

}  // namespace

SubgroupStack::Allocation SubgroupStack::allocate(uint64_t sizeBytes, bool isCommon) {
    const bool hasCopies = hasPhases() && !isCommon;
    const uint64_t totalBytes = sizeBytes * (hasCopies ? workgroup_->subgroupCount : 1);
    usedBytes_ += totalBytes;
    if (usedBytes_ > kMaxStackBytes)
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "a shader's variables need more than 4 MiB of stack");
    return {jit::allocateStack(totalBytes), hasCopies ? ownOffsetBytes(sizeBytes) : jit::Value()};
}

// Computed once, ahead of all phases: LLVM's time is quadratic in the number of equal products of one value.
jit::Value SubgroupStack::ownOffsetBytes(uint32_t strideBytes) {
    jit::Value& offset = offsetsByStride_[strideBytes];
    if (offset.isValid()) return offset;
    const jit::Block current = jit::currentBlock();
    jit::beginBlock(firstBlock_);
    offset = jit::convert(workgroup_->subgroup * strideBytes, jit::kU64);
    jit::beginBlock(current);
    return offset;
}

jit::Pointer SubgroupStack::address(const Allocation& allocation) const {
    const jit::Value offset = allocation.ownOffsetBytes;
    return offset.isValid() ? jit::Pointer(allocation.start + offset) : allocation.start;
}

Slot::Slot(jit::Type type, SubgroupStack* stack) : type_(type), stack_(stack) {
    if (stack == nullptr) {
        variable_.emplace(type);
    } else {
        allocation_ = stack->allocate(type.isBool() ? type.lanes : type.sizeBytes());
    }
}

jit::Value Slot::load() const { return variable_ ? variable_->load() : jit::load(type_, stack_->address(allocation_)); }

void Slot::store(jit::Value value) const {
    if (variable_) return variable_->store(value);
    jit::store(stack_->address(allocation_), jit::broadcast(value, type_.lanes));
}

}  // namespace frisket
