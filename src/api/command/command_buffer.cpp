#include "api/command/command_buffer.h"

#include <algorithm>
#include <span>

#include "api/command/bound_shaders.h"
#include "api/core/structures.h"
#include "api/device/device.h"
#include "api/entry_points.h"
#include "render/description/pass.h"

namespace frisket::api {

CommandBuffer::CommandBuffer(const Device& device) : device_(device) {}

CommandBuffer::~CommandBuffer() = default;

PassDescription& CommandBuffer::addPass() {
    if (passCount_ == passes_.size()) passes_.push_back(std::make_unique<PassDescription>());
    return *passes_[passCount_++];
}

void CommandBuffer::reset(bool freesMemory) {
    for (; passCount_ > 0; --passCount_) passes_[passCount_ - 1]->implicitImages.clear();
    if (freesMemory) {
        passes_.clear();
        commands_.clearAndFreeMemory();
    } else {
        commands_.clear();
    }
    status_ = VK_SUCCESS;
    hasBegun_ = false;
}

void CommandBuffer::begin() {
    if (hasBegun_) reset(/*freesMemory=*/false);
    hasBegun_ = true;
    // In place: assigning would build a copy on the stack first.
    static_assert(std::is_trivially_destructible_v<Bindings>);
    std::construct_at(&bindings_);
}

void failRecording(VkCommandBuffer commandBuffer, VkResult result) noexcept {
    CommandBuffer::from(commandBuffer)->fail(result);
}

VkResult createCommandPool(VkDevice device, const VkCommandPoolCreateInfo* /*info*/,
                           const VkAllocationCallbacks* allocator, VkCommandPool* pool) {
    return create<CommandPool>(device, allocator, pool, allocatorFor(device, allocator));
}

void destroyCommandPool(VkDevice device, VkCommandPool pool, const VkAllocationCallbacks* allocator) {
    destroy<CommandPool>(device, pool, allocator);
}

VkResult resetCommandPool(VkDevice /*device*/, VkCommandPool pool, VkCommandPoolResetFlags flags) {
    PooledObjects<CommandBuffer>& buffers = CommandPool::from(pool)->buffers;
    const bool freesMemory = flags & VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT;
    for (CommandBuffer* buffer : buffers.live()) buffer->reset(freesMemory);
    if (freesMemory) buffers.destroySpares();
    return VK_SUCCESS;
}

void trimCommandPool(VkDevice /*device*/, VkCommandPool pool, VkCommandPoolTrimFlags /*flags*/) {
    CommandPool::from(pool)->buffers.destroySpares();
}

void freeCommandBuffers(VkDevice /*device*/, VkCommandPool pool, uint32_t count, const VkCommandBuffer* buffers) {
    for (VkCommandBuffer buffer : std::span(buffers, count))
        CommandPool::from(pool)->buffers.free(CommandBuffer::from(buffer));
}

VkResult allocateCommandBuffers(VkDevice device, const VkCommandBufferAllocateInfo* info, VkCommandBuffer* buffers) {
    const std::span handles(buffers, info->commandBufferCount);
    std::ranges::fill(handles, VK_NULL_HANDLE);
    try {
        for (VkCommandBuffer& handle : handles) {
            CommandBuffer& buffer = CommandPool::from(info->commandPool)->buffers.allocate(*Device::from(device));
            buffer.setLevel(info->level);
            handle = buffer.handle();
        }
    } catch (...) {
        freeCommandBuffers(device, info->commandPool, info->commandBufferCount, buffers);
        std::ranges::fill(handles, VK_NULL_HANDLE);
        throw;
    }
    return VK_SUCCESS;
}

VkResult beginCommandBuffer(VkCommandBuffer buffer, const VkCommandBufferBeginInfo* info) {
    CommandBuffer::from(buffer)->begin();
    // For a primary command buffer the pointer may be garbage.
    if (!CommandBuffer::from(buffer)->isSecondary() || !info->pInheritanceInfo) return VK_SUCCESS;
    if (info->flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT)
        inheritAttachmentNumbers(buffer, *info->pInheritanceInfo);
    if (const auto* heaps = findInChain<VkCommandBufferInheritanceDescriptorHeapInfoEXT>(*info->pInheritanceInfo)) {
        if (heaps->pResourceHeapBindInfo) cmdBindResourceHeapEXT(buffer, heaps->pResourceHeapBindInfo);
        if (heaps->pSamplerHeapBindInfo) cmdBindSamplerHeapEXT(buffer, heaps->pSamplerHeapBindInfo);
    }
    return VK_SUCCESS;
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
