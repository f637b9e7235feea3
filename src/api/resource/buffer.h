// A buffer: a stretch of device memory.
#pragma once

#include <memory>
#include <optional>

#include "api/core/object.h"
#include "api/device/memory_ranges.h"

namespace frisket {
class SparseRange;
}

namespace frisket::api {

class Buffer : public Object<Buffer, VkBuffer> {
public:
    Buffer(Device& device, const VkBufferCreateInfo& info);

    void bind(std::byte* data) { data_ = data; }

    std::byte* data(VkDeviceSize offsetBytes = 0) const { return data_ + offsetBytes; }
    VkDeviceSize sizeBytes() const { return sizeBytes_; }
    VkDeviceSize alignmentBytes() const { return alignmentBytes_; }
    // Null unless the buffer is sparse.
    const std::shared_ptr<SparseRange>& sparseRange() const { return sparseRange_; }

    // The length of a range that may be given as VK_WHOLE_SIZE.
    VkDeviceSize rangeBytes(VkDeviceSize offsetBytes, VkDeviceSize range = VK_WHOLE_SIZE) const {
        return range == VK_WHOLE_SIZE ? sizeBytes_ - offsetBytes : range;
    }

private:
    std::byte* data_ = nullptr;
    VkDeviceSize sizeBytes_;
    VkDeviceSize alignmentBytes_;
    std::shared_ptr<SparseRange> sparseRange_;
    std::optional<MemoryRanges::Listing> listing_;  // of that range
};

}  // namespace frisket::api
