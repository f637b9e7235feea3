// The thread behind a VkQueue. It replays submissions in order, and works on their jobs whenever it must wait for one.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <vector>

#include "base/thread.h"
#include "exec/block_views.h"
#include "exec/monitor.h"
#include "exec/present_thread.h"
#include "exec/sparse/sparse_space.h"
#include "exec/sync.h"

namespace frisket {

class CommandList;
class Executor;
class ThreadPool;

// Its parts happen in this order. Later submissions do not wait for a present.
struct Submission {
    std::vector<SemaphoreValue> waits;
    std::vector<SparseBind> binds;
    std::vector<const CommandList*> commands;
    std::function<void()> present;
    std::vector<SemaphoreValue> signals;
    SemaphoreState* fence = nullptr;  // gets the value 1
};

// Any failure while running a submission is logged and loses the device.
class QueueThread {
public:
    // All four belong to the device, and are shared with its other queues.
    QueueThread(ThreadPool& threads, Monitor& monitor, BlockViews& blockViews, SparseSpace& sparse)
        : threads_(threads), monitor_(monitor), blockViews_(blockViews), sparse_(sparse) {}
    ~QueueThread();

    // Takes all of them or, if it throws, none.
    void submit(std::vector<Submission> submissions);
    VkResult waitIdle();
    uint64_t submittedCount() const { return submittedCount_; }
    uint64_t completedCount() const { return completedCount_; }

private:
    void serve();
    bool awaitSubmission();  // false if the thread is to stop instead
    bool hasPending() const { return takenCount_ != submittedCount_; }
    void runPending(Executor& executor);
    void run(Executor& executor, Submission& submission);
    void complete(const Submission& submission);

    ThreadPool& threads_;
    Monitor& monitor_;
    BlockViews& blockViews_;
    SparseSpace& sparse_;
    // The idle thread waits apart from `monitor_`, so that a submission wakes nobody else.
    Monitor doorbell_;
    std::mutex mutex_;
    std::vector<Submission> pending_;
    std::atomic<uint64_t> submittedCount_ = 0;
    std::vector<Submission> taken_;  // these two are the thread's own
    uint64_t takenCount_ = 0;
    std::atomic<uint64_t> completedCount_ = 0;
    std::atomic<bool> isStopping_ = false;
    PresentThread presents_{monitor_};
    std::optional<Thread> thread_;  // started by the first submission
};

}  // namespace frisket
