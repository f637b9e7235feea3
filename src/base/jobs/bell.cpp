#include "base/jobs/bell.h"

#include <linux/futex.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/clock.h"

namespace frisket {
namespace {

// The steps of a frame follow each other within microseconds, and sleeping between them would cost about this long.
constexpr uint64_t kSpinNs = 30'000;
// Most waits are shorter than this, and are spared the system call of giving way.
constexpr uint64_t kKeepCoreNs = 2'000;

void futex(const void* word, int operation, uint32_t argument) {
    syscall(SYS_futex, word, operation, argument, nullptr, nullptr, 0);
}

}  // namespace

void Bell::wait(Manner manner) {
    const uint64_t startNs = deviceTimeNs();
    for (uint64_t spunNs = 0; state_.load() == kQuiet && spunNs < kSpinNs; spunNs = deviceTimeNs() - startNs) {
        if (manner == Manner::GivesWay && spunNs > kKeepCoreNs) {
            sched_yield();
        } else {
            relaxCpu();
        }
    }
    if (uint32_t quiet = kQuiet; state_.compare_exchange_strong(quiet, kSleeping)) {
        while (state_.load() == kSleeping) futex(this, FUTEX_WAIT_PRIVATE, kSleeping);
    }
    state_.store(kQuiet, std::memory_order_relaxed);
}

void Bell::wakeSleeper(const Bell* bell) {
    static_assert(sizeof(Bell) == sizeof(uint32_t));
    futex(bell, FUTEX_WAKE_PRIVATE, 1);
}

}  // namespace frisket
