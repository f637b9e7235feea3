// A second fragment routine, of twice the lanes, for a shader that has proved busy.
//
// A shader is mostly one long chain of dependent instructions, and two chains side by side keep the CPU's units busier.
// That takes longer to compile, so it is done in the background and no draw waits for it. Both routines give the same
// bits.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>

#include "routine/fragment_routine.h"

namespace frisket {

class WideShading {
public:
    // Shorter lists would leave too many lanes idle.
    static constexpr uint32_t kMinBlocks = 4;

    // Without this call there is never a wide routine.
    void allow(std::function<jit::RoutinePtr()> generate) { generate_ = std::move(generate); }

    // For the workers: runs shading that a wide routine could have done, and adds up its time until that is enough.
    template <typename Shade>
    void measure(Shade shade) {
        if (isBusy()) return shade();
        const auto start = std::chrono::steady_clock::now();
        shade();
        nanoseconds_.fetch_add(std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count(),
                               std::memory_order_relaxed);
    }

    // For the queue's thread. Null until the routine has been earned and compiled.
    FragmentFn* entry();

private:
    bool isBusy() const { return nanoseconds_.load(std::memory_order_relaxed) >= kBusyNanoseconds; }

    // About what compiling a small shader takes.
    static constexpr int64_t kBusyNanoseconds = 8'000'000;

    std::function<jit::RoutinePtr()> generate_;
    std::atomic<int64_t> nanoseconds_ = 0;
    jit::RoutinePtr routine_;
};

// Whether no program could tell how many invocations share a vector.
bool ignoresWidth(const Reflection& shader);

}  // namespace frisket
