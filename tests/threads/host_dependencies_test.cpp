// What the program may do once it has seen an event or a fence: read the results, and reuse what the commands used.
#include <thread>

#include "loader/custom_image.h"
#include "threads/dependency.h"

namespace frisket::test {
namespace {

class HostDependency : public Dependency {
protected:
    // Leaves `number` in the first word of `filled`, after so many steps that the host would get there first.
    void countSlowlyTo(Commands& commands, uint32_t number) const {
        dispatchWith(commands, storage(filled), R"(volatile buffer C { uint count; };
            void main() { for (uint i = 0; i <= turn << 22; ++i) count = i >> 22; })",
                     number);
    }

    void start(const Commands& commands, VkFence fence) const {
        const VkCommandBuffer handle = commands.end();
        const VkSubmitInfo info{
            .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &handle};
        check(vkQueueSubmit(device.queue, 1, &info, fence));
    }
};

TEST_F(HostDependency, OfAnImageCopyThatFollowsAnEvent) {
    constexpr uint32_t kNumber = 3;
    const CustomImage image(
        imageInfo2D(VK_FORMAT_R32_UINT, 1, 1, VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_HOST_TRANSFER_BIT));
    const auto event = create(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
    Commands commands;
    countSlowlyTo(commands, kNumber);
    const VkBufferImageCopy texel{0, 0, 0, kColorLayer, {}, {1, 1, 1}};
    vkCmdCopyBufferToImage(commands, filled, image, kGeneralLayout, 1, &texel);
    commands.barrier();
    vkCmdSetEvent(commands, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    start(commands, VK_NULL_HANDLE);

    while (vkGetEventStatus(device.device, event) == VK_EVENT_RESET) std::this_thread::yield();
    uint32_t copied = 0;
    const VkImageToMemoryCopy region{
        VK_STRUCTURE_TYPE_IMAGE_TO_MEMORY_COPY, nullptr, &copied, 0, 0, kColorLayer, {}, {1, 1, 1}};
    const VkCopyImageToMemoryInfo info{
        VK_STRUCTURE_TYPE_COPY_IMAGE_TO_MEMORY_INFO, nullptr, 0, image, kGeneralLayout, 1, &region};
    check(EXTENSION(vkCopyImageToMemoryEXT)(device.device, &info));
    EXPECT_EQ(copied, kNumber);
    check(vkQueueWaitIdle(device.queue));
}

// The fence covers earlier submissions too, whose command buffers may then be freed.
TEST_F(HostDependency, OnTheFenceOfALaterSubmissionThatIsEmpty) {
    constexpr uint32_t kNumber = 3;
    Commands busy;
    const Commands empty;
    countSlowlyTo(busy, kNumber);
    const Owned<VkFence> fence = createFence();
    start(busy, VK_NULL_HANDLE);
    start(empty, fence);
    waitFor(fence);
    EXPECT_EQ(filled.read<uint32_t>()[0], kNumber);
    check(vkQueueWaitIdle(device.queue));
}

}  // namespace
}  // namespace frisket::test
