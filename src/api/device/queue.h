// VkQueue: hands submissions to the thread that runs them.
#pragma once

#include <span>
#include <vector>

#include "api/core/object.h"
#include "exec/queue_thread.h"

namespace frisket::api {

// The device owns what its queues share, and destroys them first.
class Queue : public Object<Queue, VkQueue> {
public:
    Queue(ThreadPool& threads, Monitor& monitor, BlockViews& blockViews)
        : monitor_(monitor), thread_(threads, monitor, blockViews) {}

    // The fence, which may be null, is signalled after the last submission.
    VkResult submit(std::vector<Submission> submissions, VkFence fence);
    VkResult waitIdle() { return thread_.waitIdle(); }

private:
    Monitor& monitor_;
    QueueThread thread_;
};

// The waits and the signals of a submission. Binary semaphores need no values.
std::vector<SemaphoreValue> waitsFor(std::span<const VkSemaphore> semaphores, std::span<const uint64_t> values = {});
std::vector<SemaphoreValue> signalsOf(std::span<const VkSemaphore> semaphores, std::span<const uint64_t> values);
std::vector<SemaphoreValue> waitsFor(std::span<const VkSemaphoreSubmitInfo> infos);
std::vector<SemaphoreValue> signalsOf(std::span<const VkSemaphoreSubmitInfo> infos);

}  // namespace frisket::api
