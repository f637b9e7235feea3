#include "base/fork.h"

#include <chrono>
#include <cstdint>
#include <thread>

namespace frisket {
namespace {

// This is a reader-writer lock that never makes a guard wait for a fork that is itself still waiting: the guard's
// thread may hold a lock that another guard's thread needs. Forks are rare, so whoever waits just polls.
constexpr int32_t kForking = -1;
constinit std::atomic<int32_t> guardedThreads = 0;
constinit std::atomic<int32_t> waitingForks = 0;
constinit thread_local uint32_t ownGuards = 0;

void waitBriefly() { std::this_thread::sleep_for(std::chrono::microseconds(100)); }

// A crash handler may fork in a thread that holds a guard. That thread must not wait for itself.
void beforeFork() {
    if (ownGuards++ != 0) return;
    ++waitingForks;
    for (int32_t none = 0; !guardedThreads.compare_exchange_strong(none, kForking); none = 0) waitBriefly();
    --waitingForks;
}

void afterForkInParent() {
    if (--ownGuards == 0) guardedThreads = 0;
}

void afterForkInChild() {
    waitingForks = 0;
    guardedThreads = --ownGuards == 0 ? 0 : 1;
}

// The C library forgets these when the driver is unloaded.
[[gnu::constructor]] void watchForks() { pthread_atfork(beforeFork, afterForkInParent, afterForkInChild); }

}  // namespace

void ForkGuard::enter() noexcept {
    if (ownGuards++ != 0) return;
    for (int32_t count = guardedThreads;; count = guardedThreads) {
        if (count == kForking) {
            waitBriefly();
        } else if (guardedThreads.compare_exchange_weak(count, count + 1)) {
            return;
        }
    }
}

void ForkGuard::leave() noexcept {
    if (--ownGuards == 0) --guardedThreads;
}

void ForkGuard::letForkPass() noexcept {
    while (waitingForks != 0) waitBriefly();
}

}  // namespace frisket
