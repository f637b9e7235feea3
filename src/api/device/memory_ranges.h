// Where a device's memory lies, for checking the addresses that generated commands read from a buffer.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <map>
#include <mutex>
#include <span>

namespace frisket::api {

// Safe to use from several threads.
class MemoryRanges {
    // From the start of each range to its size. Ranges overlap where a program imports the same pages twice.
    using Sizes = std::multimap<VkDeviceAddress, VkDeviceSize>;

public:
    // Keeps an allocation or a sparse buffer in the list for as long as it lives.
    class Listing {
    public:
        Listing(MemoryRanges& ranges, std::span<const std::byte> bytes);
        ~Listing();
        Listing(const Listing&) = delete;
        Listing& operator=(const Listing&) = delete;

    private:
        MemoryRanges& ranges_;
        Sizes::iterator entry_;
    };

    // As many of these bytes as lie in one range. If there are none, the result's pointer is null.
    std::span<const std::byte> clip(VkDeviceAddress address, VkDeviceSize sizeBytes) const;

private:
    mutable std::mutex mutex_;
    Sizes sizes_;
};

}  // namespace frisket::api
