// What one thread waits on until another rings it.
#pragma once

#include <atomic>
#include <cstdint>

namespace frisket {

// The waiter spins for a moment before it sleeps, and ringing takes a system call only if it has gone to sleep.
class Bell {
public:
    // A thread that gives way lets any other that wants its core run while it spins. It may then be late itself.
    enum class Manner : uint8_t { KeepsCore, GivesWay };

    // Returns once it has been rung, and leaves it ready for the next time.
    void wait(Manner manner = Manner::KeepsCore);

    // Ringing has two steps, so that the slow one can come after a lock is released. If the first returns true, the
    // waiter sleeps and needs the second. By then it may have woken by chance and destroyed the bell, which is
    // harmless.
    bool ring() { return state_.exchange(kRung) == kSleeping; }
    static void wakeSleeper(const Bell* bell);

private:
    enum State : uint32_t { kQuiet, kSleeping, kRung };

    std::atomic<uint32_t> state_ = kQuiet;
};

// For the body of a loop that spins.
inline void relaxCpu() {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    // "yield" does nothing on a core without hardware threads. This waits for the pipeline to drain.
    asm volatile("isb");
#endif
}

}  // namespace frisket
