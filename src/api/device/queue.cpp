#include "api/device/queue.h"

#include <span>

#include "api/device/sync_objects.h"
#include "api/entry_points.h"

namespace frisket::api {
namespace {

// Semaphore::waitFor or Semaphore::signalOf.
using SemaphoreUse = SemaphoreValue (Semaphore::*)(uint64_t value);

std::vector<SemaphoreValue> semaphoreValues(SemaphoreUse use, std::span<const VkSemaphore> semaphores,
                                            std::span<const uint64_t> values) {
    std::vector<SemaphoreValue> result;
    for (size_t i = 0; i < semaphores.size(); ++i) {
        result.push_back((Semaphore::from(semaphores[i])->*use)(values.data() && i < values.size() ? values[i] : 0));
    }
    return result;
}

std::vector<SemaphoreValue> semaphoreValues(SemaphoreUse use, std::span<const VkSemaphoreSubmitInfo> infos) {
    std::vector<SemaphoreValue> result;
    for (const VkSemaphoreSubmitInfo& info : infos)
        result.push_back((Semaphore::from(info.semaphore)->*use)(info.value));
    return result;
}

}  // namespace

std::vector<SemaphoreValue> waitsFor(std::span<const VkSemaphore> semaphores, std::span<const uint64_t> values) {
    return semaphoreValues(&Semaphore::waitFor, semaphores, values);
}

std::vector<SemaphoreValue> signalsOf(std::span<const VkSemaphore> semaphores, std::span<const uint64_t> values) {
    return semaphoreValues(&Semaphore::signalOf, semaphores, values);
}

std::vector<SemaphoreValue> waitsFor(std::span<const VkSemaphoreSubmitInfo> infos) {
    return semaphoreValues(&Semaphore::waitFor, infos);
}

std::vector<SemaphoreValue> signalsOf(std::span<const VkSemaphoreSubmitInfo> infos) {
    return semaphoreValues(&Semaphore::signalOf, infos);
}

VkResult Queue::submit(std::vector<Submission> submissions, VkFence fence) {
    if (monitor_.isLost()) return VK_ERROR_DEVICE_LOST;
    if (fence != VK_NULL_HANDLE) {
        if (submissions.empty()) submissions.emplace_back();
        submissions.back().fence = &Fence::from(fence)->state();
    }
    thread_.submit(std::move(submissions));
    return VK_SUCCESS;
}

VkResult queueWaitIdle(VkQueue queue) { return Queue::from(queue)->waitIdle(); }

}  // namespace frisket::api
