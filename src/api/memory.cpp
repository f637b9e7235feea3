#include "api/memory.h"

#include <sys/mman.h>

#include <cinttypes>
#include <cstdlib>
#include <cstring>

#include "api/entry_points.h"
#include "api/structures.h"
#include "base/bits.h"
#include "base/error.h"

namespace frisket::api {
namespace {

// From this size on memory comes straight from the kernel, which clears a page only when it is first touched.
constexpr size_t kMinMappedBytes = size_t{128} << 10;

std::byte* allocateZeroed(size_t sizeBytes) {
    if (sizeBytes < kMinMappedBytes) {
        void* data = std::aligned_alloc(kMemoryAlignmentBytes, sizeBytes);
        return static_cast<std::byte*>(data ? std::memset(data, 0, sizeBytes) : nullptr);
    }
    void* data = mmap(nullptr, sizeBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (data == MAP_FAILED) return nullptr;
    // The rows of one tile lie in as many small pages. It is only advice: a kernel that refuses it costs speed.
    madvise(data, sizeBytes, MADV_HUGEPAGE);
    return static_cast<std::byte*>(data);
}

}  // namespace

// New memory is zero, so that an application that reads it too early still gets the same image every time.
DeviceMemory::DeviceMemory(VkDeviceSize sizeBytes) {
    if (sizeBytes <= kMaxAllocationBytes) {
        reservedBytes_ = alignUp(sizeBytes, kMemoryAlignmentBytes) + kMemoryAlignmentBytes;
        data_ = allocateZeroed(reservedBytes_);
    }
    if (!data_) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot allocate %" PRIu64 " bytes of device memory", sizeBytes);
}

DeviceMemory::~DeviceMemory() {
    if (reservedBytes_ < kMinMappedBytes) {
        std::free(data_);
    } else {
        munmap(data_, reservedBytes_);
    }
}

void describeRequirements(VkDeviceSize sizeBytes, VkMemoryRequirements2& requirements) {
    requirements.memoryRequirements = requirementsFor(sizeBytes);
    if (auto* dedicated = findInChain<VkMemoryDedicatedRequirements>(requirements)) {
        dedicated->prefersDedicatedAllocation = dedicated->requiresDedicatedAllocation = VK_FALSE;
    }
}

VkResult allocateMemory(VkDevice device, const VkMemoryAllocateInfo* info, const VkAllocationCallbacks* allocator,
                        VkDeviceMemory* memory) {
    return create<DeviceMemory>(device, allocator, memory, info->allocationSize);
}

void freeMemory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks* allocator) {
    destroy<DeviceMemory>(device, memory, allocator);
}

VkResult mapMemory(VkDevice, VkDeviceMemory memory, VkDeviceSize offsetBytes, VkDeviceSize, VkMemoryMapFlags,
                   void** data) {
    *data = DeviceMemory::from(memory)->data() + offsetBytes;
    return VK_SUCCESS;
}

// The host and the device are the same CPU: memory is always mapped and coherent.
void unmapMemory(VkDevice, VkDeviceMemory) {}
VkResult flushMappedMemoryRanges(VkDevice, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }
VkResult invalidateMappedMemoryRanges(VkDevice, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }

// These ask about lazily allocated memory and about capture and replay, neither of which is offered.
void getDeviceMemoryCommitment(VkDevice, VkDeviceMemory, VkDeviceSize* committedBytes) { *committedBytes = 0; }
uint64_t getDeviceMemoryOpaqueCaptureAddress(VkDevice, const VkDeviceMemoryOpaqueCaptureAddressInfo*) { return 0; }
uint64_t getBufferOpaqueCaptureAddress(VkDevice, const VkBufferDeviceAddressInfo*) { return 0; }

}  // namespace frisket::api
