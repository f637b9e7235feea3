#include "api/resource/memory.h"

#include <atomic>
#include <cinttypes>

#include "api/core/structures.h"
#include "api/device/device.h"
#include "api/entry_points.h"
#include "base/bits.h"
#include "base/error.h"
#include "base/jobs/footprint.h"

namespace frisket::api {
namespace {

std::atomic<VkDeviceSize> allocatedBytes = 0;

// With a margin, so that a shader which reads a little past the end of a buffer does not crash its host, and reads
// zeros. The CTS's tests of mesh shader outputs rely on that for 288 bytes.
size_t reservedBytes(VkDeviceSize sizeBytes) {
    constexpr size_t kMarginBytes = 512;
    if (sizeBytes > kMaxAllocationBytes) {
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "%" PRIu64 " bytes exceed maxMemoryAllocationSize", sizeBytes);
    }
    return alignUp(sizeBytes, kMemoryAlignmentBytes) + kMarginBytes;
}

void requireHandleType(VkExternalMemoryHandleTypeFlagBits given, VkExternalMemoryHandleTypeFlagBits offered) {
    if (given != offered)
        fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "memory handles of type 0x%x are not supported", given);
}

}  // namespace

DeviceMemory::DeviceMemory(VkDeviceSize sizeBytes)
    : sizeBytes_(sizeBytes), private_(allocateZeroed(reservedBytes(sizeBytes))) {
    data_ = private_.get();
    allocatedBytes += sizeBytes_;
}

DeviceMemory::DeviceMemory(Device& device, const VkMemoryAllocateInfo& info) : sizeBytes_(info.allocationSize) {
    const auto* host = findInChain<VkImportMemoryHostPointerInfoEXT>(info);
    const auto* file = findInChain<VkImportMemoryFdInfoKHR>(info);
    const auto* exported = findInChain<VkExportMemoryAllocateInfo>(info);
    if (host && host->handleType) {
        requireHandleType(host->handleType, VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT);
        data_ = static_cast<std::byte*>(host->pHostPointer);
    } else if (file && file->handleType) {
        requireHandleType(file->handleType, VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT);
        data_ = shared_.emplace(file->fd, reservedBytes(sizeBytes_)).data();
    } else if (exported && (exported->handleTypes & VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT)) {
        data_ = shared_.emplace("frisket-memory", reservedBytes(sizeBytes_)).data();
    } else {
        // New memory is zero, so that an application that reads it too early still gets the same image every time.
        device_ = &device;
        writeStamp_ = device.writeStamp();
        // A sparse block is mapped by whole pages, which the heap does not give.
        const bool mayBeMapped = device.features().sparseBinding && sizeBytes_ >= kSparseBlockBytes;
        private_ =
            device.spareMemory().allocate(std::max(reservedBytes(sizeBytes_), mayBeMapped ? kMinMappedBytes : 0));
        data_ = private_.get();
    }
    device.listMemory(listing_, {data_, sizeBytes_});
    if (shared_) countMappedFiles(1);
    allocatedBytes += sizeBytes_;
}

DeviceMemory::~DeviceMemory() {
    allocatedBytes -= sizeBytes_;
    if (shared_) countMappedFiles(-1);
    // Memory that was lent may have become part of a file, and is no longer fit to be a spare.
    if (SparseSpace* const space = borrower_) {
        space->forget({data_, sizeBytes_});
    } else if (device_) {
        device_->spareMemory().free(std::move(private_), writeStamp_ && writeStamp_ == device_->writeStamp());
    }
}

std::byte* DeviceMemory::lendTo(SparseSpace& space, VkDeviceSize offsetBytes, VkDeviceSize sizeBytes) {
    if (!private_) fail(VK_ERROR_UNKNOWN, "imported and exported memory cannot be bound to a sparse resource");
    if (offsetBytes % kSparseBlockBytes != 0 || offsetBytes > sizeBytes_ || sizeBytes > sizeBytes_ - offsetBytes) {
        fail(VK_ERROR_UNKNOWN,
             "a sparse bind of %" PRIu64 " bytes at offset %" PRIu64 " is not whole blocks inside memory of %" PRIu64
             " bytes",
             sizeBytes, offsetBytes, sizeBytes_);
    }
    borrower_ = &space;
    return data_ + offsetBytes;
}

int DeviceMemory::exportFile() const {
    if (!shared_) fail(VK_ERROR_UNKNOWN, "the memory was not allocated for export as a file");
    return shared_->duplicateFile();
}

VkDeviceSize DeviceMemory::totalBytes() { return allocatedBytes; }

VkExternalMemoryProperties externalMemoryProperties(VkExternalMemoryHandleTypeFlagBits type) {
    VkExternalMemoryProperties properties{.compatibleHandleTypes = type};
    if (type == VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT) {
        properties.externalMemoryFeatures = VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT;
    } else if (type == VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT) {
        properties.externalMemoryFeatures =
            VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT | VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT;
        properties.exportFromImportedHandleTypes = type;
    }
    return properties;
}

void describeRequirements(const VkMemoryRequirements& plain, VkMemoryRequirements2& requirements) {
    requirements.memoryRequirements = plain;
    if (auto* dedicated = findInChain<VkMemoryDedicatedRequirements>(requirements)) {
        dedicated->prefersDedicatedAllocation = dedicated->requiresDedicatedAllocation = VK_FALSE;
    }
}

VkResult allocateMemory(VkDevice device, const VkMemoryAllocateInfo* info, const VkAllocationCallbacks* allocator,
                        VkDeviceMemory* memory) {
    return create<DeviceMemory>(device, allocator, memory, *info);
}

void freeMemory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks* allocator) {
    destroy<DeviceMemory>(device, memory, allocator);
}

VkResult getMemoryFdKHR(VkDevice, const VkMemoryGetFdInfoKHR* info, int* file) {
    *file = DeviceMemory::from(info->memory)->exportFile();
    return VK_SUCCESS;
}

// The question is only allowed about files that another API made.
VkResult getMemoryFdPropertiesKHR(VkDevice, VkExternalMemoryHandleTypeFlagBits, int, VkMemoryFdPropertiesKHR*) {
    throw Error(VK_ERROR_INVALID_EXTERNAL_HANDLE, "only opaque files can be imported as memory");
}

VkResult getMemoryHostPointerPropertiesEXT(VkDevice, VkExternalMemoryHandleTypeFlagBits type, const void*,
                                           VkMemoryHostPointerPropertiesEXT* properties) {
    requireHandleType(type, VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT);
    properties->memoryTypeBits = 1;
    return VK_SUCCESS;
}

VkResult mapMemory(VkDevice, VkDeviceMemory memory, VkDeviceSize offsetBytes, VkDeviceSize, VkMemoryMapFlags,
                   void** data) {
    *data = DeviceMemory::from(memory)->map() + offsetBytes;
    return VK_SUCCESS;
}

VkResult mapMemory2(VkDevice device, const VkMemoryMapInfo* info, void** data) {
    return mapMemory(device, info->memory, info->offset, info->size, info->flags, data);
}

// The host and the device are the same CPU: memory is always mapped and coherent.
void unmapMemory(VkDevice, VkDeviceMemory) {}
VkResult unmapMemory2(VkDevice, const VkMemoryUnmapInfo*) { return VK_SUCCESS; }
VkResult flushMappedMemoryRanges(VkDevice, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }
VkResult invalidateMappedMemoryRanges(VkDevice, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }

// A priority says which memory should leave a full heap first. There is no other heap to go to: the kernel pages.
void setDeviceMemoryPriorityEXT(VkDevice, VkDeviceMemory, float) {}

// These ask about lazily allocated memory and about capture and replay, neither of which is offered.
void getDeviceMemoryCommitment(VkDevice, VkDeviceMemory, VkDeviceSize* committedBytes) { *committedBytes = 0; }
uint64_t getDeviceMemoryOpaqueCaptureAddress(VkDevice, const VkDeviceMemoryOpaqueCaptureAddressInfo*) { return 0; }
uint64_t getBufferOpaqueCaptureAddress(VkDevice, const VkBufferDeviceAddressInfo*) { return 0; }

}  // namespace frisket::api
