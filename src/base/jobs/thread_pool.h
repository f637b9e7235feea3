// Loops whose tasks are shared among a device's threads.
#pragma once

#include <cstdint>
#include <memory>

#include "base/function_ref.h"

namespace frisket {

class JobTrace;
class Workers;

// The caller of a loop works on it from start to end, and idle workers join it. Any number of loops may run at once,
// but a task must not start one. Tasks run under a FloatModeGuard. The first exception that a task throws or defers
// ends the loop, and is rethrown to its caller.
//
// A worker index names a thread, so it can choose scratch memory. Every thread from outside the pool has index 0, and
// runs only tasks of its own loops and of its own JobQueue.
class ThreadPool {
public:
    ThreadPool();  // As the settings say.
    explicit ThreadPool(uint32_t workerCount);
    ~ThreadPool();

    uint32_t workerCount() const { return workerCount_; }

    // Calls task(index, workerIndex) for every index below `count`, handing them out in rising order. It does not wait
    // for a worker that wakes too late to find work, so a small loop costs little more than on one thread.
    void parallelFor(uint32_t count, FunctionRef<void(uint32_t, uint32_t)> task);
    // For work that is cut up as it goes: calls task(workerIndex) until one of the calls finds nothing left to begin,
    // and returns false.
    void parallelWhile(FunctionRef<bool(uint32_t)> task);

    // How far the parallelFor has got that this thread is working for, or last was.
    struct Progress {
        uint64_t job = 0;  // tells one parallelFor from another
        uint32_t begun = 1;
        uint32_t count = 1;
    };
    static const Progress& progress();

    // Null unless jobs are traced.
    JobTrace* trace() const { return trace_.get(); }
    Workers& workers() const { return *workers_; }

private:
    uint32_t workerCount_;
    std::unique_ptr<JobTrace> trace_;
    std::unique_ptr<Workers> workers_;
};

}  // namespace frisket
