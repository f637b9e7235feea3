#include "gallery/patterns/command_buffers.h"

namespace gallery::patterns {

VkCommandPool createCommandPool(Device& device, VkCommandPoolCreateFlags flags) {
    const VkCommandPoolCreateInfo info{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr, flags,
                                       device.queueFamily()};
    return device.create(vkCreateCommandPool, vkDestroyCommandPool, info, "vkCreateCommandPool");
}

VkCommandBuffer allocateCommands(Device& device, VkCommandPool pool, VkCommandBufferLevel level) {
    const VkCommandBufferAllocateInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool, level, 1};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    check(vkAllocateCommandBuffers(device, &info, &commands), "vkAllocateCommandBuffers");
    return commands;
}

void recordInto(VkCommandBuffer commands, const std::function<void(VkCommandBuffer)>& record, VkRenderPass pass) {
    const VkCommandBufferInheritanceInfo inherited{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, nullptr, pass};
    VkCommandBufferBeginInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    if (pass != VK_NULL_HANDLE)
        info = {info.sType, nullptr, VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, &inherited};
    check(vkBeginCommandBuffer(commands, &info), "vkBeginCommandBuffer");
    record(commands);
    check(vkEndCommandBuffer(commands), "vkEndCommandBuffer");
}

void submit(Device& device, const std::vector<VkCommandBuffer>& commands, VkFence fence) {
    const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                            .commandBufferCount = static_cast<uint32_t>(commands.size()),
                            .pCommandBuffers = commands.data()};
    check(vkQueueSubmit(device.queue(), 1, &info, fence), "vkQueueSubmit");
}

void waitUntilIdle(Device& device) { check(vkQueueWaitIdle(device.queue()), "vkQueueWaitIdle"); }

}  // namespace gallery::patterns
