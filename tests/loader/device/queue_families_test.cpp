// The queues for compute and for transfer, beside the one for graphics.
#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr uint32_t kGraphics = 0;
constexpr uint32_t kCompute = 1;
constexpr uint32_t kTransfer = 2;

VkQueue queueOf(uint32_t family) {
    VkQueue queue = VK_NULL_HANDLE;
    vkGetDeviceQueue(gpu().device, family, 0, &queue);
    return queue;
}

// It runs when the timeline has reached `step`, and raises it by one.
void submitAsStep(uint32_t family, const Commands& commands, VkSemaphore timeline, uint64_t step) {
    const VkSemaphoreSubmitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, timeline, step,
                                     VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    VkSemaphoreSubmitInfo signal = wait;
    ++signal.value;
    const VkCommandBufferSubmitInfo buffer{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, commands.end()};
    const VkSubmitInfo2 info{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &wait, 1, &buffer, 1, &signal};
    check(vkQueueSubmit2(queueOf(family), 1, &info, VK_NULL_HANDLE));
}

TEST(QueueFamilies, ComputeAndTransferHaveFamiliesOfTheirOwn) {
    std::array<VkQueueFamilyProperties, 4> families{};
    uint32_t count = families.size();
    vkGetPhysicalDeviceQueueFamilyProperties(gpu().physicalDevice, &count, families.data());
    ASSERT_EQ(count, 3U);
    constexpr VkQueueFlags kOfAll = VK_QUEUE_TRANSFER_BIT | VK_QUEUE_SPARSE_BINDING_BIT;
    EXPECT_EQ(families[kGraphics].queueFlags, VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | kOfAll);
    EXPECT_EQ(families[kCompute].queueFlags, VK_QUEUE_COMPUTE_BIT | kOfAll);
    EXPECT_EQ(families[kTransfer].queueFlags, kOfAll);
}

// The steps are submitted last first, so a queue that waits must not hold up the others.
TEST(QueueFamilies, ATimelineOrdersTheWorkOfAllThree) {
    const Gpu device({.validation = false});
    const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                         VK_SEMAPHORE_TYPE_TIMELINE};
    const auto timeline =
        create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type});
    const Buffer number(4);
    const Target target = clearedTarget();

    Commands draw(nullptr, 0, kGraphics);
    target.record(draw, {}, [&](const Pass& pass) {
        pass.drawFullScreen({.fragmentShader = R"(layout(binding = 0) readonly buffer B { uint n; };
                                 layout(location = 0) out vec4 result;
                                 void main() { result = vec4(n / 255.0); })",
                             .bindings = {storage(number)}});
    });
    Commands triple(nullptr, 0, kCompute);
    bindCompute(triple, {.shader = "layout(binding = 0) buffer B { uint n; }; void main() { n *= 3; }",
                         .bindings = {storage(number)}});
    vkCmdDispatch(triple, 1, 1, 1);
    const Commands fill(nullptr, 0, kTransfer);
    vkCmdFillBuffer(fill, number, 0, 4, 7);

    submitAsStep(kGraphics, draw, timeline, 2);
    submitAsStep(kCompute, triple, timeline, 1);
    submitAsStep(kTransfer, fill, timeline, 0);
    check(vkDeviceWaitIdle(device.device));
    EXPECT_THAT(target.color(), Each(Rgba8{21, 21, 21, 21}));
}

TEST(QueueFamilies, WaitingForTheDeviceWaitsForEveryQueue) {
    const Gpu device({.validation = false});
    const Buffer words(size_t{16} << 20);
    const Commands fill(nullptr, 0, kTransfer);
    vkCmdFillBuffer(fill, words, 0, VK_WHOLE_SIZE, 7);
    const VkCommandBuffer handle = fill.end();
    const VkSubmitInfo info{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &handle};
    const auto fence = createFence();
    check(vkQueueSubmit(queueOf(kTransfer), 1, &info, fence));
    check(vkDeviceWaitIdle(device.device));
    EXPECT_EQ(vkGetFenceStatus(device.device, fence), VK_SUCCESS);
}

}  // namespace
}  // namespace frisket::test
