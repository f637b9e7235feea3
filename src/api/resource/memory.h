// Device memory: plain host memory, of one type.
#pragma once

#include <atomic>
#include <optional>

#include "api/core/object.h"
#include "api/core/structures.h"
#include "api/device/memory_ranges.h"
#include "base/bits.h"
#include "base/shared_memory.h"
#include "base/sparse_blocks.h"
#include "base/zeroed_memory.h"

namespace frisket {
class SparseSpace;
}

namespace frisket::api {

constexpr VkDeviceSize kMaxAllocationBytes = VkDeviceSize{1} << 32;
constexpr VkDeviceSize kMemoryAlignmentBytes = kZeroedAlignmentBytes;
constexpr VkDeviceSize kHostImportAlignmentBytes = 4096;

class DeviceMemory : public Object<DeviceMemory, VkDeviceMemory> {
public:
    explicit DeviceMemory(VkDeviceSize sizeBytes);
    // Also imports memory, or makes it fit for export, as the chain asks.
    DeviceMemory(Device& device, const VkMemoryAllocateInfo& info);
    ~DeviceMemory();

    std::byte* data() const { return data_; }
    std::byte* map() {
        writeStamp_.reset();
        return data_;
    }
    int exportFile() const;
    void avoidHugePages(VkDeviceSize offsetBytes, VkDeviceSize sizeBytes) const {
        if (private_) useSmallPages(private_, offsetBytes, sizeBytes);
    }
    // Checks that these bytes can be bound to a sparse resource, and gives their address.
    std::byte* lendTo(SparseSpace& space, VkDeviceSize offsetBytes, VkDeviceSize sizeBytes);

    // Of all the device memory in this process.
    static VkDeviceSize totalBytes();

private:
    VkDeviceSize sizeBytes_;
    std::byte* data_ = nullptr;
    ZeroedMemory private_;      // null when the memory is shared, or the application's
    Device* device_ = nullptr;  // which keeps that as a spare when it is freed; otherwise it goes to the system
    std::optional<uint64_t> writeStamp_;  // the device's at the allocation, unless the host may have written since
    std::optional<SharedMemory> shared_;
    std::atomic<SparseSpace*> borrower_ = nullptr;
    std::optional<MemoryRanges::Listing> listing_;
};

// The same for every buffer and image. A type of handle that is not offered has no features.
VkExternalMemoryProperties externalMemoryProperties(VkExternalMemoryHandleTypeFlagBits type);

constexpr VkMemoryRequirements requirementsFor(VkDeviceSize sizeBytes) { return {sizeBytes, kMemoryAlignmentBytes, 1}; }
constexpr VkMemoryRequirements sparseRequirementsFor(VkDeviceSize sizeBytes) {
    return {alignUp(sizeBytes, kSparseBlockBytes), kSparseBlockBytes, 1};
}

// Fills in the requirements of a resource, and the structures chained to them.
void describeRequirements(const VkMemoryRequirements& plain, VkMemoryRequirements2& requirements);

// Binding cannot fail, and a chain may ask to hear that of each resource.
template <class BindInfo>
void reportBound(const BindInfo& info) {
    if (const auto* status = findInChain<VkBindMemoryStatus>(info)) *status->pResult = VK_SUCCESS;
}

}  // namespace frisket::api
