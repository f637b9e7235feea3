// A routine that does another's work faster, because it is made for one combination of shaders and state.
//
// It is generated only once the general routine is optimised and has gone on to do enough of that work. LLVM then
// compiles it in the background, and no draw waits. FRISKET_WIDE_SHADING can grant it at once, or never.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>

#include "base/function_ref.h"
#include "jit/routine.h"

namespace frisket {

// What to do about a routine that no cache has: generate it, or give null.
enum class OnMiss : uint8_t { Generate, GiveUp };

jit::RoutinePtr lookUpRoutine(Hash128 key, std::string_view name, OnMiss onMiss, FunctionRef<void()> generator);

// Thread-safe, but for allow().
class EarnedRoutine {
public:
    using Compile = FunctionRef<jit::RoutinePtr(OnMiss)>;

    // Without this call it is never earned. `price` is in the unit of addWork. `general` must outlive it.
    void allow(const jit::Routine& general, uint64_t price);

    // Whether it may yet come.
    bool isPending() const { return general_ && !hasFailed_ && !entry_.load(std::memory_order_relaxed); }
    // Whether work counts towards it. What quick code does pays for optimising the general routine instead.
    bool wantsWork() const { return work_.load(std::memory_order_relaxed) < price_ && general_->isOptimized(); }
    void addWork(uint64_t work) {
        if (wantsWork()) work_.fetch_add(work, std::memory_order_relaxed);
    }

    // Null until it is earned and compiled, and for good if that fails.
    template <typename Fn>
    Fn* entry(Compile compile) {
        void* const ready = entry_.load(std::memory_order_acquire);
        return reinterpret_cast<Fn*>(ready || !isDue() ? ready : advance(compile));
    }

private:
    bool isDue() const;
    void* advance(Compile compile);

    const jit::Routine* general_ = nullptr;
    uint64_t price_ = 0;
    std::atomic<uint64_t> work_ = 0;
    std::atomic<void*> entry_ = nullptr;
    std::atomic<bool> hasSearchedCaches_ = false;
    std::atomic<bool> hasFailed_ = false;
    std::mutex mutex_;
    jit::RoutinePtr routine_;
};

}  // namespace frisket
