#include "shader/codegen/vector_stack.h"

#include "base/bits.h"
#include "base/cpu.h"
#include "base/error.h"
#include "base/log.h"
#include "base/thread.h"
#include "base/zeroed_memory.h"
#include "shader/codegen/workgroup.h"

namespace frisket {
namespace {

// The rest of the thread's stack is for shared variables, and for what LLVM spills.
constexpr uint64_t kMaxStackBytes = 1U << 20;
static_assert(kMaxStackBytes <= Thread::kStackBytes / 4);

thread_local uint32_t nestingDepth = 0;

// A thread runs one shader at a time at each depth of calls, so all those use one block. Asking for the same size again
// keeps what is in it.
std::byte* takeShaderHeap(uint64_t sizeBytes) noexcept {
    thread_local std::map<uint32_t, ZeroedMemory> heaps;
    try {
        ZeroedMemory& heap = heaps[nestingDepth];
        if (heap && heap.get_deleter().sizeBytes >= sizeBytes) return heap.get();
        if (hasDeferredFailure()) return nullptr;
        heap.reset();
        heap = allocateZeroed(sizeBytes);
        return heap.get();
    } catch (const std::exception&) {
        logMessage(LogLevel::Error, "there is no memory for the %zu bytes of a shader's variables", size_t{sizeBytes});
        deferFailure(VK_ERROR_OUT_OF_DEVICE_MEMORY);
        return nullptr;
    }
}

const jit::HostFunction kTakeShaderHeap("takeShaderHeap", &takeShaderHeap);

}  // namespace

NestedShaders::NestedShaders() { ++nestingDepth; }

NestedShaders::~NestedShaders() { --nestingDepth; }

VectorStack::Allocation VectorStack::allocate(uint64_t sizeBytes, bool isCommon) {
    const bool hasCopies = hasPhases() && !isCommon;
    const uint64_t totalBytes = sizeBytes * (hasCopies ? workgroup_->vectorCount : 1);
    Allocation allocation{.ownOffsetBytes = hasCopies ? ownOffsetBytes(sizeBytes) : jit::Value()};
    if (stackBytes_ + totalBytes <= kMaxStackBytes) {
        stackBytes_ += totalBytes;
        allocation.start = jit::allocateStack(totalBytes);
    } else {
        allocation.heapOffsetBytes = heapBytes_;
        heapBytes_ += alignUp<uint64_t>(totalBytes, kCacheLineBytes);
    }
    return allocation;
}

bool VectorStack::mayFitStack(uint64_t sizeBytes) { return sizeBytes <= kMaxStackBytes; }

void VectorStack::open() {
    takesHeap_ = jit::newBlock();
    opened_ = jit::newBlock();
    jit::branch(takesHeap_);
    jit::beginBlock(opened_);
}

void VectorStack::close() {
    const jit::Block closed = jit::newBlock();
    jit::branch(closed);
    jit::beginBlock(takesHeap_);
    if (heapBytes_ == 0) {
        jit::branch(opened_);
    } else {
        heap_.store(jit::call(kTakeShaderHeap, {heapBytes_}));
        jit::branch(heap_.load() != jit::zero(jit::kPointer), opened_, closed, jit::Likelihood::Likely);
    }
    jit::beginBlock(closed);
}

// Where the running vector's copy starts. It is computed once for each stride, ahead of all phases: if each use
// repeated the multiplication, LLVM's time would be quadratic in their number.
jit::Value VectorStack::ownOffsetBytes(uint32_t strideBytes) {
    jit::Value& offset = offsetsByStride_[strideBytes];
    if (offset.isValid()) return offset;
    const jit::Block current = jit::currentBlock();
    jit::beginBlock(firstBlock_);
    offset = jit::convert(workgroup_->vector, jit::kU64) * strideBytes;
    jit::beginBlock(current);
    return offset;
}

jit::Pointer VectorStack::address(const Allocation& allocation) const {
    const jit::Value offset = allocation.ownOffsetBytes;
    const jit::Pointer start =
        allocation.start.isValid() ? allocation.start : jit::Pointer(heap_.load() + allocation.heapOffsetBytes);
    return offset.isValid() ? jit::Pointer(start + offset) : start;
}

Slot::Slot(jit::Type type, VectorStack* stack) : type_(type), stack_(stack) {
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
