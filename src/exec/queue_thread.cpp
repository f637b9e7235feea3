#include "exec/queue_thread.h"

#include <exception>
#include <iterator>

#include "base/error.h"
#include "base/float_mode.h"
#include "base/log.h"
#include "exec/command_list.h"
#include "exec/executor.h"
#include "inspect/capture.h"
#include "texture/texture_routine_table.h"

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
    try {
        Executor executor(threads_, monitor_, blockViews_);
        std::vector<Submission> batch;
        while (true) {
            doorbell_.waitEvenIfLost(kWaitForever,
                                     [this] { return isStopping_ || completedCount_ != submittedCount_; });
            if (isStopping_) return;
            {
                const std::lock_guard lock(mutex_);
                batch.swap(pending_);
            }
            monitor_.noteQueueWorks();
            runAll(executor, batch);
            monitor_.noteQueueRests();
        }
    } catch (const std::exception& failure) {
        logMessage(LogLevel::Error, "the device is lost: %s", failure.what());
        monitor_.markLost();
    }
}

void QueueThread::runAll(Executor& executor, std::vector<Submission>& batch) {
    for (const Submission& submission : batch) {
        run(executor, submission);
        ++completedCount_;
        monitor_.notify();
    }
    batch.clear();
}

void QueueThread::run(Executor& executor, const Submission& submission) {
    for (const SemaphoreValue& wait : submission.waits) {
        executor.waitUntil([&] { return wait.semaphore->hasReached(wait.value); });
        wait.semaphore->consume();
    }
    const TextureRoutineTable::Pin textureRoutines;
    for (const CommandList* commands : submission.commands) executor.run(*commands);
    executor.finishWrites();
    throwDeferredFailure();
    if (auto* watch = executor.watch()) watch->endSubmission(submission.present != nullptr);
    if (submission.present) submission.present();
    for (const SemaphoreValue& signal : submission.signals) signal.semaphore->signal(signal.value);
    if (submission.fence) submission.fence->signal(1);
}

}  // namespace frisket
