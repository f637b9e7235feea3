// Turns an exception into the VkResult that the application gets.
#pragma once

#include <vulkan/vulkan_core.h>

namespace frisket::api {

// Called in a catch block: logs the exception, tells the device's debug messengers, and returns the result for it.
VkResult reportException(VkDevice device = VK_NULL_HANDLE) noexcept;

}  // namespace frisket::api
