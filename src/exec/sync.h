// What fences, events and semaphores are underneath. After changing one, call `Monitor::notify`.
#pragma once

#include <atomic>
#include <cstdint>

namespace frisket {

// The state of a fence or an event.
class Flag {
public:
    explicit Flag(bool isSet = false) : isSet_(isSet) {}

    bool isSet() const { return isSet_.load(); }
    void set() { isSet_.store(true); }
    void reset() { isSet_.store(false); }

private:
    std::atomic<bool> isSet_;
};

// The state of a semaphore. A binary one counts to 1 and ignores the values it is given.
class SemaphoreState {
public:
    SemaphoreState(bool isTimeline, uint64_t value) : isTimeline_(isTimeline), value_(value) {}

    uint64_t value() const { return value_.load(); }
    bool hasReached(uint64_t value) const { return value_.load() >= (isTimeline_ ? value : 1); }
    void signal(uint64_t value = 1) { value_.store(isTimeline_ ? value : 1); }

    // A completed wait unsignals a binary semaphore.
    void consume() {
        if (!isTimeline_) value_.store(0);
    }

private:
    bool isTimeline_;
    std::atomic<uint64_t> value_;
};

struct SemaphoreValue {
    SemaphoreState* semaphore = nullptr;
    uint64_t value = 0;
};

}  // namespace frisket
