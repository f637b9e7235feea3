// Decides when a routine's quick code has run for long enough that LLVM should optimise it. Private to jit/.
//
// Work is a count of snippets rather than a time, so that a busy machine optimises nearly the same routines as an idle
// one.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace frisket::jit {

// Thread-safe.
class PromotionPolicy {
public:
    PromotionPolicy(uint32_t instructionCount, bool isOfEarlierRun);

    // See Routine::optimizingPrice.
    std::chrono::nanoseconds price() const { return price_; }
    // 1 when the time lost in quick code has paid for optimising.
    double heat() const;
    bool hasPaid() const { return hasPaid_; }

    // Says whether to offer the routine to LLVM now. That is so each time it has paid again, since there may have been
    // no device to take it before, or a fork since.
    bool addWork(uint64_t work);

private:
    bool willPayInThisJob(uint64_t workBefore, uint64_t workNow);

    const std::chrono::nanoseconds price_;
    const uint64_t payingWork_;
    std::atomic<bool> hasPaid_ = false;
    std::atomic<uint64_t> work_ = 0;
    std::atomic<uint64_t> latestJob_ = 0;  // of a ThreadPool
    std::atomic<uint64_t> workBeforeJob_ = 0;
};

}  // namespace frisket::jit
