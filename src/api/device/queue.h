// VkQueue: hands submissions to the thread that runs them.
#pragma once

#include <span>
#include <vector>

#include "api/core/object.h"
#include "api/core/structures.h"
#include "exec/queue_thread.h"

namespace frisket::api {

// The device owns what its queues share, and destroys them first.
class Queue : public Object<Queue, VkQueue> {
public:
    Queue(ThreadPool& threads, Monitor& monitor, BlockViews& blockViews, SparseSpace& sparse)
        : monitor_(monitor), thread_(threads, monitor, blockViews, sparse), sparse_(sparse) {}

    // The fence, which may be null, is signalled after the last submission.
    VkResult submit(std::vector<Submission> submissions, VkFence fence);
    VkResult waitIdle() { return thread_.waitIdle(); }
    const QueueThread& thread() const { return thread_; }
    SparseSpace& sparseSpace() const { return sparse_; }

private:
    Monitor& monitor_;
    QueueThread thread_;
    SparseSpace& sparse_;
};

// The waits and the signals of a submission. Binary semaphores need no values.
std::vector<SemaphoreValue> waitsFor(std::span<const VkSemaphore> semaphores, std::span<const uint64_t> values = {});
std::vector<SemaphoreValue> signalsOf(std::span<const VkSemaphore> semaphores, std::span<const uint64_t> values);
std::vector<SemaphoreValue> waitsFor(std::span<const VkSemaphoreSubmitInfo> infos);
std::vector<SemaphoreValue> signalsOf(std::span<const VkSemaphoreSubmitInfo> infos);

// Of a VkSubmitInfo or a VkBindSparseInfo.
template <typename Info>
void addSemaphores(Submission& submission, const Info& info) {
    const auto* found = findInChain<VkTimelineSemaphoreSubmitInfo>(info);
    const VkTimelineSemaphoreSubmitInfo timeline = found ? *found : VkTimelineSemaphoreSubmitInfo{};
    submission.waits = waitsFor({info.pWaitSemaphores, info.waitSemaphoreCount},
                                {timeline.pWaitSemaphoreValues, timeline.waitSemaphoreValueCount});
    submission.signals = signalsOf({info.pSignalSemaphores, info.signalSemaphoreCount},
                                   {timeline.pSignalSemaphoreValues, timeline.signalSemaphoreValueCount});
}

}  // namespace frisket::api
