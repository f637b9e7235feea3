// The threads on which LLVM compiles the routines that have earned it, hottest first. Private to jit/.
#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <vector>

#include "base/thread.h"
#include "jit/routine.h"

namespace frisket::jit {

class OptimizerQueue {
public:
    static OptimizerQueue& instance();

    // Threads run only between these two.
    void start();
    void stop();

    // It never waits for LLVM. Nothing comes of it unless the queue is started, nor without a thread or memory.
    void offer(const Routine& routine) noexcept;

private:
    struct Offer {
        const Routine* address;  // only to know it again
        std::weak_ptr<const Routine> routine;
        bool isTaken = false;
    };

    size_t waitingCount() const;
    void startThreadIfBusy();
    RoutinePtr takeHottest();
    void serve();

    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Offer> offers_;
    std::vector<std::unique_ptr<Thread>> threads_;
    size_t idleThreads_ = 0;
    bool isStarted_ = false;
};

}  // namespace frisket::jit
