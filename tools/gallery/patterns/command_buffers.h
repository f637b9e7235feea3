// For patterns that manage command buffers themselves.
#pragma once

#include "gallery/kit/device.h"

namespace gallery::patterns {

VkCommandPool createCommandPool(Device& device, VkCommandPoolCreateFlags flags = 0);
VkCommandBuffer allocateCommands(Device& device, VkCommandPool pool,
                                 VkCommandBufferLevel level = VK_COMMAND_BUFFER_LEVEL_PRIMARY);

// Begins the command buffer, calls `record` and ends it. Given a render pass, it is a secondary one inside that.
void recordInto(VkCommandBuffer commands, const std::function<void(VkCommandBuffer)>& record,
                VkRenderPass pass = VK_NULL_HANDLE);

void submit(Device& device, const std::vector<VkCommandBuffer>& commands, VkFence fence = VK_NULL_HANDLE);
void waitUntilIdle(Device& device);

}  // namespace gallery::patterns
