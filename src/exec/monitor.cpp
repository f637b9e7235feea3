#include "exec/monitor.h"

#include <algorithm>
#include <chrono>
#include <thread>
#include <utility>

#include "base/log.h"

namespace frisket {
namespace {

using Clock = std::chrono::steady_clock;

// Waking a sleeping thread takes about as long as a tiny frame does, and a frame needs two wake-ups. So a waiter polls
// for this long first, yielding its core to anything that has work.
constexpr uint64_t kPollNs = 100'000;

// How late a change may be seen when nobody announces it.
constexpr std::chrono::microseconds kNap(500);

// A thread spins if its polls follow each other this closely: it can have done next to nothing between them.
constexpr std::chrono::microseconds kSpinGap(2);
constexpr std::chrono::microseconds kSpinBeforeNap(100);

// Ten years: a longer timeout could overflow the clock.
constexpr uint64_t kLongestTimeoutNs = 10ULL * 365 * 24 * 3600 * 1'000'000'000;

}  // namespace

bool Monitor::block(uint64_t timeoutNs, const std::function<bool()>& condition) {
    const Clock::time_point start = Clock::now();
    const auto after = [start](uint64_t durationNs) { return start + std::chrono::nanoseconds(durationNs); };

    const Clock::time_point pollEnd = after(std::min(timeoutNs, kPollNs));
    do {
        std::this_thread::yield();
        if (condition()) return true;
    } while (Clock::now() < pollEnd);

    std::unique_lock lock(mutex_);
    ++sleepers_;
    const Clock::time_point end = after(std::min(timeoutNs, kLongestTimeoutNs));
    bool met = false;
    do {
        met = changed_.wait_until(lock, expectsSilentChanges_ ? std::min(end, Clock::now() + kNap) : end, condition);
    } while (!met && Clock::now() < end);
    --sleepers_;
    return met;
}

void Monitor::notePoll() {
    if (workingQueues_ == 0) return;
    constinit thread_local Clock::time_point spinStart, latestPoll;
    const Clock::time_point now = Clock::now();
    if (now - std::exchange(latestPoll, now) > kSpinGap) spinStart = now;
    if (now - spinStart < kSpinBeforeNap) return;

    // Any notice ends the nap. One that came just before it is seen a nap late.
    std::unique_lock lock(mutex_);
    ++sleepers_;
    changed_.wait_for(lock, kNap);
    --sleepers_;
}

void Monitor::notify() {
    // All the atomics are sequentially consistent: either this sees the sleeper, or the sleeper sees the change.
    if (sleepers_.load() == 0) return;
    {
        // A waiter between its last check and its sleep holds the mutex.
        const std::lock_guard lock(mutex_);
    }
    changed_.notify_all();
}

void Monitor::noteQueueRests() {
    --workingQueues_;
    markLostIfFailedAndAtRest();
}

void Monitor::noteFailure(const std::exception& cause) {
    logMessage(LogLevel::Error, "the device is lost: %s", cause.what());
    hasFailed_ = true;
    markLostIfFailedAndAtRest();
}

// The count is read second, so a queue that it misses will see the failure.
void Monitor::markLostIfFailedAndAtRest() {
    if (hasFailed_ && workingQueues_ == 0) markLost();
}

void Monitor::markLost() {
    lost_.store(true);
    notify();
}

}  // namespace frisket
