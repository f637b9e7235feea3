#include "api/core/object.h"

#include <cstdlib>

#include "base/bits.h"

namespace frisket::api {
namespace {

void* allocateOnHeap(size_t sizeBytes, size_t alignmentBytes) {
    if (alignmentBytes <= alignof(std::max_align_t)) return std::malloc(sizeBytes);
    return std::aligned_alloc(alignmentBytes, alignUp(sizeBytes, alignmentBytes));
}

}  // namespace

HostAllocator HostAllocator::orOverride(const VkAllocationCallbacks* callbacks) const {
    HostAllocator allocator = *this;
    if (callbacks) allocator.callbacks_ = *callbacks;
    return allocator;
}

void* HostAllocator::allocate(size_t sizeBytes, size_t alignmentBytes, VkSystemAllocationScope scope) const {
    void* memory = callbacks_.pfnAllocation
                       ? callbacks_.pfnAllocation(callbacks_.pUserData, sizeBytes, alignmentBytes, scope)
                       : allocateOnHeap(sizeBytes, alignmentBytes);
    if (!memory) throw std::bad_alloc();
    return memory;
}

void HostAllocator::free(void* memory) const {
    if (callbacks_.pfnFree) {
        callbacks_.pfnFree(callbacks_.pUserData, memory);
    } else {
        std::free(memory);
    }
}

}  // namespace frisket::api
