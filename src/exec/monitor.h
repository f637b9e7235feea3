// The one place where the threads of a device wait for each other, and learn that the device is lost.
#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>

namespace frisket {

constexpr uint64_t kWaitForever = UINT64_MAX;

// Fences, semaphores, events and queries are plain atomics. Whoever changes one calls `notify`, and whoever waits for
// any mixture of them states the condition. A waiter may destroy the object at once: `notify` does not touch it.
class Monitor {
public:
    // Returns VK_SUCCESS, VK_TIMEOUT or VK_ERROR_DEVICE_LOST. The condition reads atomics and takes no lock.
    template <typename Condition>
    VkResult wait(uint64_t timeoutNs, const Condition& condition) {
        if (isLost()) return VK_ERROR_DEVICE_LOST;
        const bool ended = waitEvenIfLost(timeoutNs, [&] { return isLost() || condition(); });
        if (isLost()) return VK_ERROR_DEVICE_LOST;
        return ended ? VK_SUCCESS : VK_TIMEOUT;
    }

    template <typename Condition>
    bool waitEvenIfLost(uint64_t timeoutNs, const Condition& condition) {
        if (condition()) return true;
        if (timeoutNs != 0) return block(timeoutNs, std::cref(condition));
        notePoll();
        return false;
    }

    // Gives up when no queue has worked for a while. Whatever the queues wait for must then come from outside the
    // device, perhaps from this very thread.
    template <typename Condition>
    void waitWhileQueuesWork(const Condition& condition) {
        constexpr uint64_t kPollNs = 10'000'000;
        constexpr int kIdlePolls = 10;
        for (int idlePolls = 0; idlePolls < kIdlePolls && wait(kPollNs, condition) == VK_TIMEOUT;) {
            idlePolls = workingQueues_ == 0 ? idlePolls + 1 : 0;
        }
    }
    // A queue works unless it is empty, or waits for a semaphore, an event or a query. So does each unfinished present.
    // A queue that goes back to work must ask `hasFailed` before it touches any object of the program's.
    void noteQueueWorks() { ++workingQueues_; }
    void noteQueueRests();

    // For a thread of the program that has asked without waiting, and found nothing done. If it does nothing but ask,
    // it naps here now and then, so that a worker can have its core.
    void notePoll();

    void notify();
    // Another device or process cannot notify. From this call on, a sleeping waiter wakes now and then to look.
    void expectSilentChanges() { expectsSilentChanges_ = true; }

    // Logs the cause, and loses the device once no queue works. It must not be sooner: a program that gets
    // VK_ERROR_DEVICE_LOST may destroy whatever its submissions use (the specification's "Lost Device").
    void noteFailure(const std::exception& cause);
    bool hasFailed() const { return hasFailed_.load(); }
    // At once, for a device that is being destroyed.
    void markLost();
    bool isLost() const { return lost_.load(); }

private:
    bool block(uint64_t timeoutNs, const std::function<bool()>& condition);
    void markLostIfFailedAndAtRest();

    std::mutex mutex_;
    std::condition_variable changed_;
    std::atomic<uint32_t> sleepers_ = 0;
    std::atomic<uint32_t> workingQueues_ = 0;
    std::atomic<bool> hasFailed_ = false;
    std::atomic<bool> lost_ = false;
    std::atomic<bool> expectsSilentChanges_ = false;
};

}  // namespace frisket
