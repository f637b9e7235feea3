// The jobs of one queue. They have the effect of running in order, and overlap wherever that cannot be told.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "base/function_ref.h"
#include "base/jobs/footprint.h"

namespace frisket {

class ThreadPool;

// A job waits for each earlier one whose footprint conflicts with its own. It then runs on any thread of the pool, and
// may start loops there. After one has thrown no more begin, and every wait throws that exception.
//
// One thread makes all the calls. It runs jobs while it waits for them, and may be the only one that does: so it must
// `finish` before it waits for anything else. `kind` is a literal, which names the work in traces.
class JobQueue {
public:
    // Rises from job to job. Zero stands for one that has finished.
    using JobId = uint64_t;

    explicit JobQueue(ThreadPool& threads);
    ~JobQueue();

    ThreadPool& threads() const { return threads_; }
    // If not, as on one thread, each job runs as it is added, and no footprint is looked at.
    bool overlaps() const { return overlaps_; }
    void keepInOrder() { overlaps_ = false; }
    // Whether the order is shuffled, for tests. Even the briefest work should then be a job.
    bool shuffles() const;

    JobId add(const char* kind, const MemoryFootprint& footprint, std::function<void()> body);
    // This one waits for all earlier jobs, and holds up no later one but those of its own sort.
    void addAfterAll(const char* kind, std::function<void()> body);

    // Runs work on this thread, at once. The caller has waited for what it depends on.
    void runHere(const char* kind, FunctionRef<void()> body, bool isBrief = false);

    bool isIdle();
    bool hasFinished(JobId job);
    void finish(JobId job);
    void finishOldest();
    void finishConflicting(const MemoryFootprint& footprint);
    void finishWriters(const void* data, size_t sizeBytes);
    void finish();
    // Waits for the jobs that have begun, and drops the others.
    void abandon() noexcept;

    // In traces, it is part of the names of the work that follows.
    void setLabel(std::string label);

private:
    class Impl;

    ThreadPool& threads_;
    bool overlaps_;
    std::unique_ptr<Impl> impl_;
};

}  // namespace frisket
