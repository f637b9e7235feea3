// Workers that help one calling thread through a job, and sleep between jobs.
#pragma once

#include <cstdint>
#include <memory>

#include "base/function_ref.h"

namespace frisket {

// The caller is worker 0; the other threads start when a job first needs them. Jobs run under a FloatModeGuard. The
// first exception that a job throws or defers is rethrown to the caller. Callers on different threads take turns; a
// job must not call its own pool.
class ThreadPool {
public:
    ThreadPool();  // With settings().threads workers.
    explicit ThreadPool(uint32_t workerCount);
    ~ThreadPool();

    uint32_t workerCount() const { return workerCount_; }

    // Calls job(index, workerIndex) for every index below `count`, handing them out in rising order. It does not wait
    // for a worker that wakes too late to find work, so a small job costs little more than on one thread.
    void parallelFor(uint32_t count, FunctionRef<void(uint32_t, uint32_t)> job);

    // How far the parallelFor has got that this thread is working for, or last was.
    struct Progress {
        uint64_t job = 0;  // tells one parallelFor from another
        uint32_t begun = 1;
        uint32_t count = 1;
    };
    static const Progress& progress();

private:
    class Workers;

    uint32_t workerCount_;
    std::unique_ptr<Workers> workers_;
};

}  // namespace frisket
