// What fences, events and semaphores are underneath. After changing one, call `Monitor::notify`.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

namespace frisket {

// The state of an event, or whether a query is available.
class Flag {
public:
    explicit Flag(bool isSet = false) : isSet_(isSet) {}

    bool isSet() const { return isSet_.load(); }
    void set() { isSet_.store(true); }
    void reset() { isSet_.store(false); }

private:
    std::atomic<bool> isSet_;
};

// The state of a semaphore or a fence. A binary semaphore ignores the values it is given, and counts its signals less
// its waits.
class SemaphoreState {
public:
    SemaphoreState(bool isTimeline, uint64_t value) : isTimeline_(isTimeline), ownValue_(value), value_(ownValue_) {}
    // One whose value lies in memory that other devices have mapped too.
    SemaphoreState(bool isTimeline, std::atomic<uint64_t>& sharedValue)
        : isTimeline_(isTimeline), value_(sharedValue) {}

    uint64_t value() const { return value_.load(); }
    bool hasReached(uint64_t value) const { return value_.load() >= (isTimeline_ ? value : 1); }

    void signal(uint64_t value = 1) {
        if (isTimeline_) {
            value_.store(value);
        } else {
            ++value_;
        }
    }

    // A completed wait unsignals a binary semaphore.
    void consume() {
        if (!isTimeline_) --value_;
    }

private:
    bool isTimeline_;
    std::atomic<uint64_t> ownValue_ = 0;
    std::atomic<uint64_t>& value_;
};

struct SemaphoreValue {
    SemaphoreState* semaphore = nullptr;
    uint64_t value = 0;
    std::shared_ptr<const void> owner;  // of a state that was imported for this one wait
};

}  // namespace frisket
