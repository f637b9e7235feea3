#include "base/jobs/thread_pool.h"

#include <gmock/gmock.h>

#include <atomic>
#include <cfenv>
#include <latch>
#include <stdexcept>
#include <thread>
#include <vector>

namespace frisket {
namespace {

using testing::Each;

// No worker can take a second index, because each waits until all have one.
void onWorkers(ThreadPool& pool, uint32_t count, FunctionRef<void(uint32_t)> job) {
    std::latch arrived(count);
    pool.parallelFor(count, [&](uint32_t /*index*/, uint32_t worker) {
        arrived.arrive_and_wait();
        job(worker);
    });
}

TEST(ThreadPool, EachThreadHasItsOwnIndexAndTheCallerHasZero) {
    // More than one thread calls at once, so the last are called by helpers.
    ThreadPool pool(7);
    std::vector<int> calls(7);
    const std::thread::id caller = std::this_thread::get_id();
    onWorkers(pool, 7, [&](uint32_t worker) {
        ++calls[worker];
        EXPECT_EQ(worker == 0, std::this_thread::get_id() == caller);
    });
    EXPECT_THAT(calls, Each(1));
}

TEST(ThreadPool, TheLoopsOfTwoCallersRunAtOnce) {
    ThreadPool pool(2);
    std::latch arrived(2);
    std::atomic<int> calls = 0;
    const auto meet = [&] {
        pool.parallelFor(1, [&](uint32_t, uint32_t) {
            arrived.arrive_and_wait();
            ++calls;
        });
    };
    std::thread other(meet);
    meet();
    other.join();
    EXPECT_EQ(calls, 2);
}

TEST(ThreadPool, AnOpenEndedLoopGoesOnUntilNothingIsLeft) {
    ThreadPool pool(4);
    std::vector<int> visits(1000);
    std::atomic<size_t> next = 0;
    pool.parallelWhile([&](uint32_t) {
        const size_t index = next++;
        return index < visits.size() && ++visits[index] != 0;
    });
    EXPECT_THAT(visits, Each(1));
}

TEST(ThreadPool, ManySmallJobsFromTwoCallersLoseNoIndex) {
    ThreadPool pool(7);
    const auto submit = [&] {
        for (uint32_t round = 0; round < 2000; ++round) {
            std::vector<int> visits(round % 20);
            pool.parallelFor(visits.size(), [&](uint32_t index, uint32_t) { ++visits[index]; });
            ASSERT_THAT(visits, Each(1));
        }
    };
    std::thread other(submit);
    submit();
    other.join();
}

TEST(ThreadPool, AHelpersExceptionReachesTheCallerAndThePoolGoesOn) {
    ThreadPool pool(3);
    const auto failOnLast = [](uint32_t worker) {
        if (worker == 2) throw std::range_error("");
    };
    EXPECT_THROW(onWorkers(pool, 3, failOnLast), std::range_error);
    std::atomic<int> calls = 0;
    onWorkers(pool, 3, [&](uint32_t) { ++calls; });
    EXPECT_EQ(calls, 3);
}

TEST(ThreadPool, JobsRoundToNearestAndTheCallersModeReturns) {
    const auto sum = [] {
        const volatile float one = 1, tiny = 0x1p-30f;
        return one + tiny;
    };
    ThreadPool pool(2);
    std::fesetround(FE_UPWARD);
    std::vector<float> sums(2);
    onWorkers(pool, 2, [&](uint32_t worker) { sums[worker] = sum(); });
    const float afterwards = sum();
    std::fesetround(FE_TONEAREST);
    EXPECT_THAT(sums, Each(1));
    EXPECT_GT(afterwards, 1);
}

}  // namespace
}  // namespace frisket
