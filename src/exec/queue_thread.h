// The thread behind a VkQueue. It runs submissions in order, and is the first worker of every job that they start.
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
#include "exec/sync.h"

namespace frisket {

class CommandList;
class Executor;
class ThreadPool;

// Its parts happen in this order.
struct Submission {
    std::vector<SemaphoreValue> waits;
    std::vector<const CommandList*> commands;
    std::function<void()> present;
    std::vector<SemaphoreValue> signals;
    SemaphoreState* fence = nullptr;  // gets the value 1
};

// Any failure while running a submission is logged and loses the device.
class QueueThread {
public:
    // All three belong to the device, and are shared with its other queues.
    QueueThread(ThreadPool& threads, Monitor& monitor, BlockViews& blockViews)
        : threads_(threads), monitor_(monitor), blockViews_(blockViews) {}
    ~QueueThread();

    // Takes all of them or, if it throws, none.
    void submit(std::vector<Submission> submissions);
    VkResult waitIdle();

private:
    void serve();
    void runAll(Executor& executor, std::vector<Submission>& batch);
    void run(Executor& executor, const Submission& submission);

    ThreadPool& threads_;
    Monitor& monitor_;
    BlockViews& blockViews_;
    // The idle thread waits apart from `monitor_`, so that a submission wakes nobody else.
    Monitor doorbell_;
    std::mutex mutex_;
    std::vector<Submission> pending_;
    std::atomic<uint64_t> submittedCount_ = 0;
    std::atomic<uint64_t> completedCount_ = 0;
    std::atomic<bool> isStopping_ = false;
    std::optional<Thread> thread_;  // started by the first submission
};

}  // namespace frisket
