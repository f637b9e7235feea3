// Two more fragment routines, with more lanes, for a shader that has proved busy: one for any quads, one for bands.
//
// A shader is mostly one long chain of dependent instructions, and several chains side by side keep the CPU's units
// busier. This is the step after the optimised narrow routine, and is earned in the same way: LLVM compiles them in the
// background once the shader's time has paid for that, and no draw waits. All three routines give the same bits.
#pragma once

#include <atomic>
#include <chrono>
#include <optional>

#include "routine/fragment_routine.h"

namespace frisket {

// Null until the shader has proved busy and they are compiled.
struct WideEntries {
    uint32_t lanes = 0;
    FragmentFn* loose = nullptr;
    FragmentFn* bands = nullptr;
    QuadTestFn* lateTestOfBands = nullptr;
};

class WideShading {
public:
    // Shorter lists would leave too many lanes idle.
    static constexpr uint32_t kMinBlocks = 4;

    // Without this call there is never a wide routine, nor for a shader that could tell the difference.
    void allow(jit::RoutinePtr narrow, const ShaderProgram& shader, const ResourceLayout& layout,
               const FragmentKey& narrowKey, const TestKey& lateTest);

    // For the workers: runs shading that a wide routine could have done, and adds up its time until that is enough.
    template <typename Shade>
    void measure(Shade shade) {
        if (isBusy()) return shade();
        const auto start = std::chrono::steady_clock::now();
        shade();
        nanoseconds_.fetch_add(std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count(),
                               std::memory_order_relaxed);
    }

    // For the queue's thread.
    WideEntries entries();

private:
    struct Recipe {
        const ShaderProgram& shader;
        const ResourceLayout& layout;
        FragmentKey key;
        TestKey lateTest;
    };

    bool isBusy() const { return nanoseconds_.load(std::memory_order_relaxed) >= busyNanoseconds_; }
    bool isEarned(const Recipe& recipe);
    void generate(Recipe recipe);

    std::optional<Recipe> recipe_;  // until they are generated
    int64_t busyNanoseconds_ = 0;
    std::atomic<int64_t> nanoseconds_ = 0;
    bool hasOptimizedNarrow_ = false;
    jit::RoutinePtr narrow_;
    jit::RoutinePtr loose_;
    jit::RoutinePtr bands_;
    jit::RoutinePtr lateTestOfBands_;
    uint32_t lanes_ = 0;
};

}  // namespace frisket
