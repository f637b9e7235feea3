#include "api/command/command_buffer.h"

#include <algorithm>
#include <span>

#include "api/device/device.h"
#include "api/entry_points.h"

namespace frisket::api {

void CommandBuffer::reset(bool freesMemory) {
    if (freesMemory) {
        commands_.clearAndFreeMemory();
    } else {
        commands_.clear();
    }
    bindings_ = {};
    status_ = VK_SUCCESS;
}

void failRecording(VkCommandBuffer commandBuffer, VkResult result) noexcept {
    CommandBuffer::from(commandBuffer)->fail(result);
}

CommandPool::~CommandPool() {
    for (CommandBuffer* buffer : buffers_) allocator_.destroy(buffer);
}

CommandBuffer* CommandPool::allocate(const Device& device) {
    CommandBuffer* buffer = allocator_.make<CommandBuffer>(device);
    try {
        buffers_.insert(buffer);
    } catch (...) {
        allocator_.destroy(buffer);
        throw;
    }
    return buffer;
}

void CommandPool::free(CommandBuffer* buffer) {
    if (buffers_.erase(buffer) != 0) allocator_.destroy(buffer);
}

void CommandPool::reset(bool freesMemory) {
    for (CommandBuffer* buffer : buffers_) buffer->reset(freesMemory);
}

VkResult createCommandPool(VkDevice device, const VkCommandPoolCreateInfo* /*info*/,
                           const VkAllocationCallbacks* allocator, VkCommandPool* pool) {
    return create<CommandPool>(device, allocator, pool, allocatorFor(device, allocator));
}

void destroyCommandPool(VkDevice device, VkCommandPool pool, const VkAllocationCallbacks* allocator) {
    destroy<CommandPool>(device, pool, allocator);
}

VkResult resetCommandPool(VkDevice /*device*/, VkCommandPool pool, VkCommandPoolResetFlags flags) {
    CommandPool::from(pool)->reset(flags & VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT);
    return VK_SUCCESS;
}

// The pool holds no memory of its own: each command buffer has its arena, and frees it when it is freed.
void trimCommandPool(VkDevice /*device*/, VkCommandPool /*pool*/, VkCommandPoolTrimFlags /*flags*/) {}

void freeCommandBuffers(VkDevice /*device*/, VkCommandPool pool, uint32_t count, const VkCommandBuffer* buffers) {
    for (VkCommandBuffer buffer : std::span(buffers, count)) CommandPool::from(pool)->free(CommandBuffer::from(buffer));
}

VkResult allocateCommandBuffers(VkDevice device, const VkCommandBufferAllocateInfo* info, VkCommandBuffer* buffers) {
    const std::span handles(buffers, info->commandBufferCount);
    std::ranges::fill(handles, VK_NULL_HANDLE);
    try {
        for (VkCommandBuffer& handle : handles)
            handle = CommandPool::from(info->commandPool)->allocate(*Device::from(device))->handle();
    } catch (...) {
        freeCommandBuffers(device, info->commandPool, info->commandBufferCount, buffers);
        std::ranges::fill(handles, VK_NULL_HANDLE);
        throw;
    }
    return VK_SUCCESS;
}

VkResult beginCommandBuffer(VkCommandBuffer buffer, const VkCommandBufferBeginInfo* /*info*/) {
    return resetCommandBuffer(buffer, 0);
}

VkResult endCommandBuffer(VkCommandBuffer buffer) { return CommandBuffer::from(buffer)->status(); }

VkResult resetCommandBuffer(VkCommandBuffer buffer, VkCommandBufferResetFlags flags) {
    CommandBuffer::from(buffer)->reset(flags & VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT);
    return VK_SUCCESS;
}

void cmdExecuteCommands(VkCommandBuffer buffer, uint32_t count, const VkCommandBuffer* secondaries) {
    for (VkCommandBuffer secondary : std::span(secondaries, count)) {
        commandsOf(buffer).add(ExecuteSecondaryCommand{&commandsOf(secondary)});
    }
}

// A group has one device, so the only valid mask is the one already in force.
void cmdSetDeviceMask(VkCommandBuffer /*buffer*/, uint32_t /*deviceMask*/) {}

}  // namespace frisket::api
