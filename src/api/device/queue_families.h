// The queue families. Each has one queue, with a thread of its own; the queues take turns at the device's workers.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>

namespace frisket::api {

// A queue could do any work. The narrower families exist because programs look for them, to compute and to upload
// beside their rendering.
constexpr std::array<VkQueueFlags, 3> kQueueFamilies{
    VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT | VK_QUEUE_SPARSE_BINDING_BIT,
    VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT | VK_QUEUE_SPARSE_BINDING_BIT,
    VK_QUEUE_TRANSFER_BIT | VK_QUEUE_SPARSE_BINDING_BIT,
};

constexpr VkQueueGlobalPriority kQueuePriority = VK_QUEUE_GLOBAL_PRIORITY_MEDIUM;

}  // namespace frisket::api
