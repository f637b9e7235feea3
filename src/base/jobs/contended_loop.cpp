#include "base/jobs/contended_loop.h"

#include <algorithm>
#include <atomic>

#include "base/clock.h"
#include "base/jobs/thread_pool.h"

namespace frisket {
namespace {

// The first tasks run alone, to be timed. With fewer tasks than this for each thread, that would cost too much.
constexpr uint32_t kMinTasksPerThread = 16;

// Takes turns between one thread and all. Tasks differ in size, so a verdict holds only until the times say otherwise.
class ContendedLoop {
public:
    ContendedLoop(ThreadPool& threads, uint32_t count, FunctionRef<void(uint32_t, bool)> task)
        : threads_(threads), count_(count), task_(task) {}

    // A loop of one task runs on this thread, with the float mode, the trace and the failure handling of any other.
    void run() {
        threads_.parallelFor(1, [this](uint32_t, uint32_t) { timeAlone(); });
        while (next_ < count_) {
            slowStreak_ = 0;
            threads_.parallelWhile([this](uint32_t) { return runOneTogether(); });
            threads_.parallelFor(1, [this](uint32_t, uint32_t) { runAloneWhileFaster(); });
        }
    }

private:
    uint64_t timeTask(uint32_t index, bool isAlone) const {
        const uint64_t startNs = deviceTimeNs();
        task_(index, isAlone);
        return deviceTimeNs() - startNs;
    }

    // The first tasks find their memory in the caches of other cores. So this goes on while they get clearly faster.
    void timeAlone() {
        const uint32_t mostTasks = count_ / kMinTasksPerThread / threads_.workerCount();
        for (uint32_t done = 0; done < mostTasks; ++done) {
            const uint64_t timeNs = timeTask(next_++, true);
            const bool isWarm = timeNs > aloneNs_ - aloneNs_ / 8;
            aloneNs_ = std::min(aloneNs_, timeNs);
            if (isWarm) return;
        }
    }

    // Cold caches or an interruption may slow a few tasks, so it takes several slow ones in a row to end this.
    void runAloneWhileFaster() {
        constexpr uint32_t kLongestStreak = 4;
        for (uint32_t streak = 0; streak < kLongestStreak && next_ < count_;) {
            const uint64_t timeNs = timeTask(next_++, true);
            aloneNs_ = streak == 0 ? timeNs : std::min(aloneNs_, timeNs);
            streak = timeNs < togetherNs_ ? 0 : streak + 1;
        }
    }

    bool runOneTogether() {
        if (slowStreak_ > threads_.workerCount()) return false;
        const uint64_t index = next_++;
        if (index >= count_) return false;
        ++runningCount_;
        const uint64_t timeNs = timeTask(index, false);
        // A task that ends without company, as before the helpers have woken, says nothing of them.
        if (const uint32_t company = runningCount_--; company > 1) noteTogether(timeNs / company);
        return true;
    }

    // Threads may overwrite each other's notes, which only blurs the verdict.
    void noteTogether(uint64_t timeNs) {
        if (timeNs <= aloneNs_) {
            slowStreak_ = 0;
        } else if (slowStreak_++ == 0 || timeNs < togetherNs_) {
            togetherNs_ = timeNs;
        }
    }

    ThreadPool& threads_;
    const uint32_t count_;
    const FunctionRef<void(uint32_t, bool)> task_;

    std::atomic<uint64_t> next_ = 0;
    std::atomic<uint32_t> runningCount_ = 0;
    std::atomic<uint32_t> slowStreak_ = 0;  // how many tasks in a row were slower together
    // The time that the loop needs for each task. Together, that is a task's own time over the number that ran with it.
    uint64_t aloneNs_ = UINT64_MAX;
    std::atomic<uint64_t> togetherNs_ = 0;  // the best of the slow streak
};

}  // namespace

void parallelForUnlessContended(ThreadPool& threads, uint32_t count, FunctionRef<void(uint32_t, bool)> task) {
    const bool isAlone = count == 1 || threads.workerCount() == 1;
    if (isAlone || count / kMinTasksPerThread < threads.workerCount())
        return threads.parallelFor(count, [&](uint32_t index, uint32_t) { task(index, isAlone); });
    ContendedLoop(threads, count, task).run();
}

}  // namespace frisket
