#include "exec/queue_thread.h"

#include <exception>
#include <iterator>
#include <utility>

#include "base/error.h"
#include "base/float_mode.h"
#include "base/jobs/job_trace.h"
#include "base/jobs/thread_pool.h"
#include "exec/command_list.h"
#include "exec/executor.h"
#include "inspect/capture.h"
#include "texture/operation/texture_routine_table.h"

namespace frisket {

QueueThread::~QueueThread() {
    if (!thread_) return;
    // The application should have waited. What is left may be waiting for a signal that will now never come.
    if (completedCount_ != submittedCount_) monitor_.markLost();
    isStopping_ = true;
    doorbell_.notify();
    thread_.reset();
}

void QueueThread::submit(std::vector<Submission> submissions) {
    {
        const std::lock_guard lock(mutex_);
        if (!thread_) thread_.emplace("frisket-queue", [this] { serve(); });
        pending_.insert(pending_.end(), std::move_iterator(submissions.begin()), std::move_iterator(submissions.end()));
        submittedCount_ += submissions.size();
    }
    doorbell_.notify();
}

VkResult QueueThread::waitIdle() {
    const uint64_t target = submittedCount_;
    return monitor_.wait(kWaitForever, [&] { return completedCount_ >= target; });
}

void QueueThread::serve() {
    const FloatModeGuard floatMode;
    monitor_.noteQueueWorks();
    try {
        Executor executor(threads_, monitor_, blockViews_, sparse_);
        while (awaitSubmission()) {
            while (!isStopping_ && (hasPending() || !executor.jobs().isIdle())) {
                if (hasPending()) {
                    runPending(executor);
                } else {
                    executor.jobs().finishOldest();
                }
            }
            executor.finishJobs();
        }
    } catch (const std::exception& failure) {
        monitor_.noteFailure(failure);
    }
    monitor_.noteQueueRests();
}

bool QueueThread::awaitSubmission() {
    const TraceSlice slice(threads_.trace(), TraceSlice::Kind::Idle, "idle");
    monitor_.noteQueueRests();
    doorbell_.waitEvenIfLost(kWaitForever, [this] { return isStopping_ || hasPending(); });
    monitor_.noteQueueWorks();
    return !isStopping_;
}

void QueueThread::runPending(Executor& executor) {
    {
        const std::lock_guard lock(mutex_);
        taken_.swap(pending_);
    }
    takenCount_ += taken_.size();
    for (Submission& submission : taken_) run(executor, submission);
    taken_.clear();
}

void QueueThread::run(Executor& executor, Submission& submission) {
    const TraceSlice slice(threads_.trace(), TraceSlice::Kind::Submission, "submission");
    if (monitor_.hasFailed()) throw Error(VK_ERROR_DEVICE_LOST, "the queue drops its remaining submissions");
    for (const SemaphoreValue& wait : submission.waits) {
        executor.waitUntil([&] { return wait.semaphore->hasReached(wait.value); });
        wait.semaphore->consume();
    }
    const TextureRoutineTable::Pin textureRoutines;
    try {
        if (!submission.binds.empty()) {
            executor.finishJobs();
            // The resources may be destroyed as soon as this is signalled, so it lets go of them.
            sparse_.bind(std::exchange(submission.binds, {}));
        }
        for (const CommandList* commands : submission.commands) executor.run(*commands);
        executor.finishWrites();
        throwDeferredFailure();
        if (auto* watch = executor.watch()) watch->endSubmission(submission.present != nullptr);
        if (executor.jobs().isIdle() && !submission.present) {
            executor.finishJobs();  // throws if one has failed
            return complete(submission);
        }
        // The submission's last job keeps the pin for the others.
        executor.jobs().addAfterAll("signal", [this, textureRoutines, done = std::move(submission)] {
            if (!done.present) return complete(done);
            presents_.add([this, done] { complete(done); });
        });
    } catch (...) {
        executor.jobs().abandon();
        throw;
    }
}

void QueueThread::complete(const Submission& submission) {
    if (submission.present) {
        const TraceSlice slice(threads_.trace(), TraceSlice::Kind::Step, "present");
        submission.present();
    }
    // The program may exit as soon as it sees a signal.
    if (JobTrace* trace = threads_.trace()) {
        const TraceSlice slice(trace, TraceSlice::Kind::Writing, "writing the trace");
        trace->write();
    }
    for (const SemaphoreValue& signal : submission.signals) signal.semaphore->signal(signal.value);
    if (submission.fence) submission.fence->signal(1);
    ++completedCount_;
    monitor_.notify();
}

}  // namespace frisket
