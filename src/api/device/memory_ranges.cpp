#include "api/device/memory_ranges.h"

#include <algorithm>

#include "exec/device_address.h"

namespace frisket::api {

MemoryRanges::Listing::Listing(MemoryRanges& ranges, std::span<const std::byte> bytes) : ranges_(ranges) {
    const std::scoped_lock lock(ranges_.mutex_);
    entry_ = ranges_.sizes_.emplace(reinterpret_cast<VkDeviceAddress>(bytes.data()), bytes.size());
}

MemoryRanges::Listing::~Listing() {
    const std::scoped_lock lock(ranges_.mutex_);
    ranges_.sizes_.erase(entry_);
}

// The last range that starts at or before the address nearly always has all the bytes, which ends the search.
std::span<const std::byte> MemoryRanges::clip(VkDeviceAddress address, VkDeviceSize sizeBytes) const {
    const std::scoped_lock lock(mutex_);
    VkDeviceSize foundBytes = 0;
    for (auto range = sizes_.upper_bound(address); range != sizes_.begin() && foundBytes < sizeBytes;) {
        --range;
        const VkDeviceAddress end = range->first + range->second;
        if (end > address) foundBytes = std::max(foundBytes, std::min(sizeBytes, end - address));
    }
    return {foundBytes != 0 ? bytesAt(address) : nullptr, foundBytes};
}

}  // namespace frisket::api
