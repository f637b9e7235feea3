// Knows whether a device has used more than one queue.
//
// Footprints keep the other jobs of a queue away from what a job writes, but not the jobs of another queue. So only on
// a device that keeps to one queue, as most do, can a job count on having that memory to itself.
#pragma once

#include <atomic>
#include <cstdint>
#include <thread>

namespace frisket {

class QueueCensus {
public:
    // Before a queue runs its first job. It waits for the work that counts on there being no such queue.
    void addQueue() {
        if (++queueCount_ == 1) return;
        while (soleUserCount_ != 0) std::this_thread::yield();
    }

    // While one of these lives and `isGranted`, no second queue starts.
    class SoleUse {
    public:
        explicit SoleUse(QueueCensus& census) : census_(census) {
            if (census.queueCount_ > 1) return;
            // Either this sees the new queue, or that sees this user.
            ++census.soleUserCount_;
            isGranted_ = census.queueCount_ <= 1;
            if (!isGranted_) --census.soleUserCount_;
        }
        ~SoleUse() {
            if (isGranted_) --census_.soleUserCount_;
        }
        SoleUse(const SoleUse&) = delete;
        SoleUse& operator=(const SoleUse&) = delete;

        bool isGranted() const { return isGranted_; }

    private:
        QueueCensus& census_;
        bool isGranted_ = false;
    };

private:
    std::atomic<uint32_t> queueCount_ = 0;
    std::atomic<uint32_t> soleUserCount_ = 0;
};

}  // namespace frisket
