// A buffer: a stretch of device memory.
#pragma once

#include "api/core/object.h"

namespace frisket::api {

class Buffer : public Object<Buffer, VkBuffer> {
public:
    explicit Buffer(const VkBufferCreateInfo& info);

    void bind(std::byte* data) { data_ = data; }

    std::byte* data(VkDeviceSize offsetBytes = 0) const { return data_ + offsetBytes; }
    VkDeviceSize sizeBytes() const { return sizeBytes_; }

    // The length of a range that may be given as VK_WHOLE_SIZE.
    VkDeviceSize rangeBytes(VkDeviceSize offsetBytes, VkDeviceSize range = VK_WHOLE_SIZE) const {
        return range == VK_WHOLE_SIZE ? sizeBytes_ - offsetBytes : range;
    }

private:
    std::byte* data_ = nullptr;
    VkDeviceSize sizeBytes_;
};

}  // namespace frisket::api
