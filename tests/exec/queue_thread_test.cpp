#include "exec/queue_thread.h"

#include <gtest/gtest.h>

#include <array>
#include <latch>
#include <thread>
#include <vector>

#include "base/jobs/thread_pool.h"
#include "exec/command_list.h"
#include "exec/sync_commands.h"

namespace frisket {
namespace {

struct FailingCommand {
    void run(Executor&) const { throw std::bad_alloc(); }
};

// Keeps a thread of the device busy until the test lets it go.
struct Gate {
    void pass() {
        entered.count_down();
        opened.wait();
    }

    std::latch entered{1};
    std::latch opened{1};
};

struct GateCommand {
    Gate* gate;
    void run(Executor&) const { gate->pass(); }
};

template <size_t kPaddingWords>
struct NotingCommand {
    std::vector<uint32_t>* notes;
    const uint32_t* number;
    std::array<uint64_t, kPaddingWords> padding{};
    void run(Executor&) const { notes->push_back(*number); }
};

class Queues : public testing::Test {
protected:
    VkResult waitForFence(uint64_t timeoutNs) {
        return monitor.wait(timeoutNs, [this] { return fence.hasReached(1); });
    }

    ThreadPool threads{1};
    Monitor monitor;
    BlockViews blockViews;
    SparseSpace sparse;
    CommandList commands;
    SemaphoreState timeline{true, 0};
    SemaphoreState fence{true, uint64_t{0}};
};

TEST_F(Queues, CommandsOfManySizesRunInOrderAcrossPagesAndAfterAClear) {
    QueueThread queue(threads, monitor, blockViews, sparse);
    for (const uint32_t count : {5000U, 0U, 70U}) {
        std::vector<uint32_t> notes;
        std::vector<uint32_t> expected;
        commands.clear();
        for (uint32_t number = 0; number < count; ++number) {
            if (number % 7 == 0) {
                commands.add(NotingCommand<40>{&notes, commands.keep(number)});
            } else {
                commands.add(NotingCommand<1>{&notes, commands.keep(number)});
            }
            expected.push_back(number);
        }
        queue.submit({{.commands = {&commands}}});
        EXPECT_EQ(queue.waitIdle(), VK_SUCCESS);
        EXPECT_EQ(notes, expected);
    }
}

TEST_F(Queues, ATimelineWaitMayBeSubmittedBeforeItsSignal) {
    QueueThread waiter(threads, monitor, blockViews, sparse);
    QueueThread signaller(threads, monitor, blockViews, sparse);
    waiter.submit({{.waits = {{&timeline, 5}}, .fence = &fence}});
    signaller.submit({{.signals = {{&timeline, 4}}}});
    EXPECT_EQ(signaller.waitIdle(), VK_SUCCESS);
    EXPECT_EQ(waitForFence(1'000'000), VK_TIMEOUT);

    signaller.submit({{.signals = {{&timeline, 6}}}});
    EXPECT_EQ(waitForFence(kWaitForever), VK_SUCCESS);
    EXPECT_EQ(waiter.waitIdle(), VK_SUCCESS);
    EXPECT_EQ(signaller.waitIdle(), VK_SUCCESS);
}

TEST_F(Queues, AFailureDuringReplayLosesTheDevice) {
    QueueThread queue(threads, monitor, blockViews, sparse);
    commands.add(FailingCommand{});
    queue.submit({{.commands = {&commands}, .fence = &fence}});
    EXPECT_EQ(waitForFence(kWaitForever), VK_ERROR_DEVICE_LOST);
    EXPECT_EQ(queue.waitIdle(), VK_ERROR_DEVICE_LOST);
    EXPECT_FALSE(fence.hasReached(1));
}

// A program that is told of the loss may destroy whatever its submissions used.
TEST_F(Queues, ALossIsReportedOnlyWhenNoOtherQueueOrPresentStillWorks) {
    Gate inCommand, inPresent;
    CommandList slowCommands;
    slowCommands.add(GateCommand{&inCommand});
    commands.add(FailingCommand{});
    QueueThread slow(threads, monitor, blockViews, sparse);
    QueueThread failing(threads, monitor, blockViews, sparse);
    slow.submit({{.commands = {&slowCommands}}, {.signals = {{&timeline, 1}}}});
    inCommand.entered.wait();
    failing.submit({{.present = [&] { inPresent.pass(); }}});
    inPresent.entered.wait();
    failing.submit({{.commands = {&commands}, .fence = &fence}});

    while (!monitor.hasFailed()) std::this_thread::yield();
    for (Gate* gate : {&inCommand, &inPresent}) {
        EXPECT_EQ(waitForFence(20'000'000), VK_TIMEOUT);
        gate->opened.count_down();
    }
    EXPECT_EQ(waitForFence(kWaitForever), VK_ERROR_DEVICE_LOST);
    EXPECT_EQ(timeline.value(), 0);
}

TEST_F(Queues, AQueueThatWaitsDoesNotHoldUpTheReportOfALoss) {
    QueueThread waiting(threads, monitor, blockViews, sparse);
    QueueThread failing(threads, monitor, blockViews, sparse);
    waiting.submit({{.waits = {{&timeline, 1}}}});
    failing.submit({{.present = [] { throw std::bad_alloc(); }}, {.present = [] {}}});
    EXPECT_EQ(waiting.waitIdle(), VK_ERROR_DEVICE_LOST);
}

TEST_F(Queues, DestructionAbandonsAWaitThatNobodyWillEnd) {
    const Flag event;
    commands.add(WaitEventCommand{&event});
    QueueThread(threads, monitor, blockViews, sparse).submit({{.commands = {&commands}, .fence = &fence}});
    EXPECT_FALSE(fence.hasReached(1));
}

TEST_F(Queues, AFenceMayOvertakeNoEarlierSubmission) {
    QueueThread queue(threads, monitor, blockViews, sparse);
    for (uint64_t value = 1; value <= 2000; ++value) {
        fence.signal(0);
        queue.submit({{.signals = {{&timeline, value}}}, {.fence = &fence}});
        ASSERT_EQ(waitForFence(kWaitForever), VK_SUCCESS);
        ASSERT_EQ(timeline.value(), value);
    }
}

}  // namespace
}  // namespace frisket
