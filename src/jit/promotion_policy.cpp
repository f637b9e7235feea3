#include "jit/promotion_policy.h"

#include <algorithm>

#include "base/jobs/thread_pool.h"

namespace frisket::jit {
namespace {

// What LLVM takes, as measured on the routines of real programs.
constexpr std::chrono::microseconds kOptimizingTimeOfRoutine(1500), kOptimizingTimeOfInstruction(25);

// A routine has paid once it has run two snippets for each nanosecond of that time. That is early, since what has run
// this long mostly goes on for far longer.
uint64_t payingWorkFor(std::chrono::nanoseconds optimizingTime) { return optimizingTime.count() * 2; }

}  // namespace

PromotionPolicy::PromotionPolicy(uint32_t instructionCount, bool isOfEarlierRun)
    : price_((kOptimizingTimeOfRoutine + instructionCount * kOptimizingTimeOfInstruction) * (isOfEarlierRun ? 2 : 1)),
      payingWork_(payingWorkFor(price_)) {}

double PromotionPolicy::heat() const {
    return static_cast<double>(work_.load(std::memory_order_relaxed)) / static_cast<double>(payingWork_);
}

bool PromotionPolicy::addWork(uint64_t work) {
    const uint64_t before = work_.fetch_add(work, std::memory_order_relaxed);
    const bool paysNow = (before + work) / payingWork_ != before / payingWork_;
    if (!paysNow && (hasPaid_ || !willPayInThisJob(before, before + work))) return false;
    hasPaid_ = true;
    return true;
}

// A pass or a dispatch says how much of it is left. If the rest is like the part so far, there is no need to wait.
bool PromotionPolicy::willPayInThisJob(uint64_t workBefore, uint64_t workNow) {
    const auto [job, begun, count] = ThreadPool::progress();
    if (latestJob_.exchange(job, std::memory_order_relaxed) != job)
        workBeforeJob_.store(workBefore, std::memory_order_relaxed);
    const uint64_t workInJob = workNow - std::min(workNow, workBeforeJob_.load(std::memory_order_relaxed));
    // It takes a fair sample to go by, and a clear margin.
    return workInJob >= payingWork_ / 8 && workInJob / begun * (count - begun) >= 2 * payingWork_;
}

}  // namespace frisket::jit
