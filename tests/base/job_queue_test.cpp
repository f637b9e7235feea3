#include "base/jobs/job_queue.h"

#include <gmock/gmock.h>

#include <array>
#include <atomic>
#include <latch>
#include <stdexcept>
#include <thread>

#include "base/jobs/thread_pool.h"
#include "support/random.h"

namespace frisket {
namespace {

template <typename T>
MemoryFootprint writing(const T& object) {
    MemoryFootprint footprint;
    footprint.writes.add(&object, sizeof object);
    return footprint;
}

// Far more jobs than a queue holds at once. Each mixes one row of numbers into another, in a loop.
void checkRandomJobs(ThreadPool& pool, uint32_t seed) {
    using Row = std::array<uint32_t, 5>;
    std::array<Row, 8> rows{}, expected{};
    test::Random random(seed);
    JobQueue jobs(pool);
    for (uint32_t number = 0; number < 3000; ++number) {
        const uint32_t from = random.below(rows.size()), to = random.below(rows.size());
        const auto mix = [=](std::array<Row, 8>& all, uint32_t i) { all[to][i] += 31 * all[from][i] + number + i; };
        for (uint32_t i = 0; i < Row().size(); ++i) mix(expected, i);
        MemoryFootprint footprint = writing(rows[to]);
        footprint.reads.add(&rows[from], sizeof(Row));
        jobs.add("mix", footprint, [&pool, &rows, mix] {
            pool.parallelFor(Row().size(), [&](uint32_t i, uint32_t /*worker*/) { mix(rows, i); });
        });
        if (!random.oneIn(100)) continue;
        jobs.finishConflicting(writing(rows[to]));
        ASSERT_EQ(rows[to], expected[to]);
    }
    jobs.finish();
    EXPECT_EQ(rows, expected);
}

TEST(JobQueue, JobsHaveTheEffectOfRunningInOrderOnQueuesThatShareAPool) {
    for (const uint32_t workers : {1, 2, 9}) {
        ThreadPool pool(workers);
        const std::jthread other([&] { checkRandomJobs(pool, 1); });
        checkRandomJobs(pool, 2);
    }
}

// The test ends only if all three run at the same time.
TEST(JobQueue, JobsThatOnlyReadTheSameMemoryRunAtOnce) {
    ThreadPool pool(3);
    JobQueue jobs(pool);
    std::latch arrived(3);
    const int input = 7;
    std::array<int, 3> outputs{};
    for (int& output : outputs) {
        MemoryFootprint footprint = writing(output);
        footprint.reads.add(&input, sizeof input);
        jobs.add("copy", footprint, [&] {
            arrived.arrive_and_wait();
            output = input;
        });
    }
    jobs.finish();
    EXPECT_THAT(outputs, testing::Each(7));
}

TEST(JobQueue, AJobAfterAllWaitsForEarlierJobsAndHoldsUpNoLaterOne) {
    ThreadPool pool(3);
    JobQueue jobs(pool);
    std::latch laterHasRun(1);
    int first = 0, seen = 0;
    jobs.add("first", writing(first), [&] {
        laterHasRun.wait();
        first = 1;
    });
    jobs.addAfterAll("signal", [&] { seen = first; });
    jobs.add("later", {}, [&] { laterHasRun.count_down(); });
    jobs.finish();
    EXPECT_EQ(seen, 1);
}

TEST(JobQueue, AFailureReachesEveryWaitAndDropsTheJobsBehindIt) {
    ThreadPool pool(3);
    JobQueue jobs(pool);
    std::latch allAdded(1);
    std::atomic<int> calls = 0;
    jobs.add("failing", writing(calls), [&] {
        allAdded.wait();
        throw std::range_error("");
    });
    jobs.add("dependent", writing(calls), [&] { ++calls; });
    jobs.addAfterAll("signal", [&] { ++calls; });
    allAdded.count_down();
    EXPECT_THROW(jobs.finish(), std::range_error);
    EXPECT_THROW(jobs.addAfterAll("signal", [&] { ++calls; }), std::range_error);
    EXPECT_EQ(calls, 0);
}

}  // namespace
}  // namespace frisket
