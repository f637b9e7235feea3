// Submission is asynchronous; fences, semaphores, events and barriers order it.
#include <future>

#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr VkPipelineStageFlags kAllCommands = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;

Owned<VkSemaphore> createSemaphore(VkSemaphoreType type) {
    const VkSemaphoreTypeCreateInfo typeInfo{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr, type, 0};
    return create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &typeInfo});
}

struct SemaphoreValue {
    VkSemaphore semaphore = VK_NULL_HANDLE;
    uint64_t value = 0;
};

void submitBetween(SemaphoreValue wait, const Commands& commands, SemaphoreValue signal, VkFence fence = nullptr) {
    const auto infoOf = [](SemaphoreValue point) {
        return VkSemaphoreSubmitInfo{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, point.semaphore, point.value,
                                     kAllCommands};
    };
    const VkSemaphoreSubmitInfo waitInfo = infoOf(wait);
    const VkSemaphoreSubmitInfo signalInfo = infoOf(signal);
    const VkCommandBufferSubmitInfo buffer{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, commands};
    const VkSubmitInfo2 info{
        VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr,    0, wait.semaphore ? 1U : 0U, &waitInfo, 1, &buffer,
        signal.semaphore ? 1U : 0U,      &signalInfo};
    check(vkQueueSubmit2(gpu().queue, 1, &info, fence));
}

struct Synchronization : testing::Test {
    const Buffer number{sizeof(uint32_t)};
    const Owned<VkFence> fence = createFence();

    // The number's decimal digits record the order in which these ran.
    void appendDigit(Commands& commands, uint32_t digit) const {
        bindCompute(commands, {.shader = R"(
                                   layout(binding = 0) buffer Number { uint number; };
                                   layout(push_constant) uniform Digit { uint digit; };
                                   void main() { number = number * 10 + digit; })",
                               .bindings = {storage(number)},
                               .pushConstants = {digit}});
        vkCmdDispatch(commands, 1, 1, 1);
        commands.barrier();
    }

    Commands appending(uint32_t digit, VkCommandBufferUsageFlags usage = 0) const {
        Commands commands(nullptr, usage);
        appendDigit(commands, digit);
        commands.end();
        return commands;
    }

    uint32_t digits() const { return number.read<uint32_t>()[0]; }
};

TEST_F(Synchronization, SubmitReturnsBeforeATimelineWaitIsSignalled) {
    const auto timeline = createSemaphore(VK_SEMAPHORE_TYPE_TIMELINE);
    const Commands commands = appending(7);
    submitBetween({timeline, 5}, commands, {timeline, 9}, fence);
    EXPECT_EQ(vkWaitForFences(gpu().device, 1, std::array{fence.get()}.data(), VK_TRUE, 1'000'000), VK_TIMEOUT);
    EXPECT_EQ(digits(), 0U);

    const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, timeline, 5};
    check(vkSignalSemaphore(gpu().device, &signal));
    waitFor(fence);
    EXPECT_EQ(digits(), 7U);
    uint64_t value = 0;
    check(vkGetSemaphoreCounterValue(gpu().device, timeline, &value));
    EXPECT_EQ(value, 9U);
}

TEST_F(Synchronization, ABinarySemaphoreOrdersSubmissionsAndCanBeReused) {
    const auto semaphore = createSemaphore(VK_SEMAPHORE_TYPE_BINARY);
    const Commands first = appending(1);
    const Commands second = appending(2);
    for (int round = 0; round < 2; ++round) {
        submitBetween({}, first, {semaphore});
        submitBetween({semaphore}, second, {});
        check(vkQueueWaitIdle(gpu().queue));
    }
    EXPECT_EQ(digits(), 1212U);
}

TEST_F(Synchronization, ACommandBufferMayBePendingSeveralTimes) {
    const Commands commands = appending(3, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT);
    for (int round = 0; round < 4; ++round) submitBetween({}, commands, {});
    check(vkDeviceWaitIdle(gpu().device));
    EXPECT_EQ(digits(), 3333U);
}

TEST_F(Synchronization, AFenceCanBeResetAndReused) {
    const Commands commands = appending(4);
    for (const uint32_t expected : {4, 44}) {
        EXPECT_EQ(vkGetFenceStatus(gpu().device, fence), VK_NOT_READY);
        submitBetween({}, commands, {}, fence);
        waitFor(fence);
        EXPECT_EQ(digits(), expected);
        check(vkResetFences(gpu().device, 1, std::array{fence.get()}.data()));
    }
}

TEST_F(Synchronization, EventsPassBetweenHostAndQueue) {
    const auto fromHost = create(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
    const auto toHost = create(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
    check(vkSetEvent(gpu().device, fromHost));
    EXPECT_EQ(vkGetEventStatus(gpu().device, toHost), VK_EVENT_RESET);
    submit([&](Commands& commands) {
        vkCmdWaitEvents(commands, 1, std::array{fromHost.get()}.data(), VK_PIPELINE_STAGE_HOST_BIT, kAllCommands, 0,
                        nullptr, 0, nullptr, 0, nullptr);
        appendDigit(commands, 5);
        vkCmdResetEvent(commands, fromHost, kAllCommands);
        vkCmdSetEvent(commands, toHost, kAllCommands);
    });
    EXPECT_EQ(digits(), 5U);
    EXPECT_EQ(vkGetEventStatus(gpu().device, fromHost), VK_EVENT_RESET);
    EXPECT_EQ(vkGetEventStatus(gpu().device, toHost), VK_EVENT_SET);
}

TEST_F(Synchronization, ABarrierLetsADispatchFeedAnIndirectDraw) {
    const Target target = clearedTarget();
    const Buffer command(sizeof(VkDrawIndirectCommand));
    submit([&](Commands& commands) {
        bindCompute(commands, {.shader = R"(
                                   layout(binding = 0) buffer Command { uvec4 command; };
                                   void main() { command = uvec4(3, 6, 0, 0); })",
                               .bindings = {storage(command)}});
        vkCmdDispatch(commands, 1, 1, 1);
        commands.barrier();
        target.record(commands, {}, [&](const Pass& pass) {
            pass.bind({.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP}, fullScreen());
            vkCmdDrawIndirect(pass, command, 0, 1, 0);
        });
    });
    EXPECT_THAT(target.stencil(), Each(6));
}

TEST(Timeline, TheHostMayWaitBeforeTheSignalIsSubmitted) {
    // The layer loses track of such a wait.
    const Gpu plain({.validation = false});
    const Buffer number(sizeof(uint32_t));
    const auto timeline = createSemaphore(VK_SEMAPHORE_TYPE_TIMELINE);
    auto seen = std::async(std::launch::async, [&, handle = timeline.get()] {
        constexpr uint64_t kValue = 3;
        const VkSemaphoreWaitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, &handle, &kValue};
        check(vkWaitSemaphores(plain.device, &wait, UINT64_MAX));
        return number.read<uint32_t>()[0];
    });
    const Commands commands;
    vkCmdFillBuffer(commands, number, 0, VK_WHOLE_SIZE, 7);
    commands.barrier();
    commands.end();
    EXPECT_EQ(seen.wait_for(std::chrono::milliseconds(20)), std::future_status::timeout);
    submitBetween({}, commands, {timeline, 4});
    EXPECT_EQ(seen.get(), 7U);
    check(vkQueueWaitIdle(plain.queue));
}

TEST(Workgroup, SharesMemoryAcrossABarrier) {
    const Buffer sums(3 * sizeof(uint32_t));
    dispatch({.shader = R"(
                  layout(local_size_x_id = 0) in;
                  layout(binding = 0) buffer Sums { uint sums[]; };
                  shared uint values[gl_WorkGroupSize.x];
                  void main() {
                      uint i = gl_LocalInvocationIndex;
                      values[i] = gl_GlobalInvocationID.x;
                      barrier();
                      atomicAdd(sums[gl_WorkGroupID.x], values[gl_WorkGroupSize.x - 1 - i]);
                  })",
              .bindings = {storage(sums)},
              .specialization = {50},
              .groups = {3, 1, 1}});
    EXPECT_THAT(sums.read<uint32_t>(), ElementsAre(1225, 3725, 6225));
}

}  // namespace
}  // namespace frisket::test
