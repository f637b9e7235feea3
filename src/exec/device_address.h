// A device address is an ordinary pointer: the device's memory is the process's.
#pragma once

#include <vulkan/vulkan_core.h>

#include <bit>
#include <cstddef>

namespace frisket {

inline std::byte* bytesAt(VkDeviceAddress address) { return std::bit_cast<std::byte*>(address); }

}  // namespace frisket
