#include "support/commands.h"

namespace frisket::test {

Commands::Commands(const VkCommandBufferInheritanceInfo* inheritance, VkCommandBufferUsageFlags usage,
                   uint32_t queueFamily) {
    const VkCommandBufferAllocateInfo allocation{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = keep(create(vkCreateCommandPool, vkDestroyCommandPool,
                                   {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr,
                                    VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, queueFamily})),
        .level = inheritance ? VK_COMMAND_BUFFER_LEVEL_SECONDARY : VK_COMMAND_BUFFER_LEVEL_PRIMARY,
        .commandBufferCount = 1};
    check(vkAllocateCommandBuffers(gpu().device, &allocation, &handle_));
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr, usage, inheritance};
    check(vkBeginCommandBuffer(handle_, &begin));
}

void Commands::barrier() const {
    const VkMemoryBarrier barrier{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_MEMORY_WRITE_BIT,
                                  VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
    vkCmdPipelineBarrier(handle_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &barrier, 0, nullptr, 0,
                         nullptr);
}

void Commands::makeGeneral(VkImage image, VkImageAspectFlags aspects) const {
    const VkImageMemoryBarrier barrier{
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .newLayout = VK_IMAGE_LAYOUT_GENERAL,
        .image = image,
        .subresourceRange = {aspects, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS}};
    vkCmdPipelineBarrier(handle_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr,
                         0, nullptr, 1, &barrier);
}

VkCommandBuffer Commands::end() const {
    check(vkEndCommandBuffer(handle_));
    return handle_;
}

Owned<VkFence> createFence() { return create(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}); }

void waitFor(VkFence fence) {
    constexpr uint64_t kHangNanoseconds = 120'000'000'000;
    check(vkWaitForFences(gpu().device, 1, &fence, VK_TRUE, kHangNanoseconds));
}

void submit(const std::function<void(Commands&)>& record) {
    Commands commands;
    record(commands);
    commands.barrier();
    const VkCommandBuffer handle = commands.end();
    const VkSubmitInfo info{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &handle};
    const Owned<VkFence> fence = createFence();
    std::unique_lock turn(*gpu().queueMutex);
    check(vkQueueSubmit(gpu().queue, 1, &info, fence));
    turn.unlock();
    waitFor(fence);
}

}  // namespace frisket::test
