// The loops that are built on ThreadPool::parallelFor, and the census of queues.
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <optional>
#include <stdexcept>
#include <thread>
#include <vector>

#include "base/jobs/contended_loop.h"
#include "base/jobs/loop_in_shares.h"
#include "base/jobs/queue_census.h"
#include "base/jobs/thread_pool.h"

namespace frisket {
namespace {

using namespace std::chrono_literals;
using testing::Each;

TEST(LoopInShares, RunsEachIndexOnce) {
    for (const uint32_t threadCount : {1, 2, 5, 70}) {
        ThreadPool threads(threadCount);
        for (const uint32_t count : {0, 1, 2, 3, 69, 1001}) {
            std::vector<std::atomic<int>> runs(count);
            parallelForInShares(threads, count, [&](uint32_t index, uint32_t) { ++runs.at(index); }, count / 3);
            EXPECT_THAT(std::vector<int>(runs.begin(), runs.end()), Each(1)) << count << " on " << threadCount;
        }
    }
}

TEST(LoopInShares, BeginsWithTheUrgentIndices) {
    constexpr uint32_t kUrgentCount = 5;
    ThreadPool threads(2);
    std::array<std::vector<uint32_t>, 2> taken;
    parallelForInShares(
        threads, 100, [&](uint32_t index, uint32_t worker) { taken.at(worker).push_back(index); }, kUrgentCount);
    for (const std::vector<uint32_t>& indices : taken)
        EXPECT_TRUE(std::ranges::is_partitioned(indices, [](uint32_t index) { return index < kUrgentCount; }));
}

// Tasks are slow in company. In the middle they are slower still alone, so that the loop changes its mind.
TEST(ContendedLoop, RunsEachIndexOnceAndATaskThatIsAloneBesideNoOther) {
    for (const uint32_t threadCount : {1, 2, 4}) {
        ThreadPool threads(threadCount);
        for (const uint32_t count : {0, 1, 5, 130}) {
            std::vector<std::atomic<int>> runs(count);
            std::atomic<uint32_t> begun = 0, ended = 0;
            parallelForUnlessContended(threads, count, [&](uint32_t index, bool isAlone) {
                const uint32_t endedBefore = ended;
                ++begun;
                ++runs.at(index);
                if (!isAlone) std::this_thread::sleep_for(500us);
                if (isAlone && index / 10 == 5) std::this_thread::sleep_for(1ms);
                EXPECT_TRUE(!isAlone || begun == endedBefore + 1) << index;
                ++ended;
            });
            EXPECT_THAT(std::vector<int>(runs.begin(), runs.end()), Each(1)) << count << " on " << threadCount;
        }
    }
}

TEST(ContendedLoop, PassesOnAFailure) {
    ThreadPool threads(2);
    for (const uint32_t failing : {0, 5, 99}) {
        const auto task = [&](uint32_t index, bool /*isAlone*/) {
            if (index == failing) throw std::runtime_error("failed");
        };
        EXPECT_THROW(parallelForUnlessContended(threads, 100, task), std::runtime_error);
    }
}

TEST(QueueCensus, ASecondQueueWaitsForTheSoleUseAndEndsAllOthers) {
    QueueCensus census;
    census.addQueue();
    std::optional<QueueCensus::SoleUse> use(census);
    ASSERT_TRUE(use->isGranted());
    std::atomic<bool> hasStarted = false;
    std::thread second([&] {
        census.addQueue();
        hasStarted = true;
    });
    while (QueueCensus::SoleUse(census).isGranted()) std::this_thread::yield();
    std::this_thread::sleep_for(2ms);
    EXPECT_FALSE(hasStarted);
    use.reset();
    second.join();
    EXPECT_FALSE(QueueCensus::SoleUse(census).isGranted());
}

}  // namespace
}  // namespace frisket
