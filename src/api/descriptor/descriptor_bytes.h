// Descriptors that are made from device addresses, and handed to the program as bytes.
#pragma once

#include <algorithm>
#include <bit>
#include <cstring>

#include "base/error.h"
#include "exec/device_address.h"
#include "texture/texture_view.h"

namespace frisket::api {

// The address 0 gives a null descriptor.
inline BufferDescriptor bufferDescriptorAt(VkDeviceAddress address, VkDeviceSize rangeBytes) {
    if (address == 0) return {};
    return {bytesAt(address), static_cast<uint32_t>(std::min<VkDeviceSize>(rangeBytes, INT32_MAX))};
}

inline ImageDescriptor texelBufferDescriptorAt(VkDeviceAddress address, VkDeviceSize rangeBytes, VkFormat format) {
    return address != 0 ? makeTexelBufferDescriptor(bytesAt(address), format, rangeBytes) : ImageDescriptor{};
}

// Copies the first `sizeBytes` of a descriptor to the program's memory.
template <class Descriptor>
void giveDescriptor(void* destination, size_t roomBytes, const Descriptor& descriptor,
                    size_t sizeBytes = sizeof(Descriptor)) {
    if (roomBytes < sizeBytes)
        fail(VK_ERROR_UNKNOWN, "a descriptor of %zu bytes is written to a place of %zu", sizeBytes, roomBytes);
    std::memcpy(destination, &descriptor, sizeBytes);
}

}  // namespace frisket::api
