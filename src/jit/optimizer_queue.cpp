#include "jit/optimizer_queue.h"

#include <algorithm>

#include "base/fork.h"
#include "base/settings.h"

namespace frisket::jit {
namespace {

// Each thread keeps a compiler of some megabytes.
constexpr size_t kMaxThreads = 16;

}  // namespace

OptimizerQueue& OptimizerQueue::instance() { return PerProcess<OptimizerQueue>::get(); }

void OptimizerQueue::start() {
    const std::lock_guard lock(mutex_);
    isStarted_ = true;
}

void OptimizerQueue::stop() {
    // Destroying these joins them, which must happen after `lock` is released.
    std::vector<std::unique_ptr<Thread>> joined;
    const std::lock_guard lock(mutex_);
    isStarted_ = false;
    joined.swap(threads_);
    offers_ = std::vector<Offer>();
    changed_.notify_all();
}

void OptimizerQueue::offer(const Routine& routine) noexcept {
    try {
        const std::lock_guard lock(mutex_);
        const auto isKnown = [&](const Offer& offer) { return offer.address == &routine && !offer.routine.expired(); };
        if (!isStarted_ || std::ranges::any_of(offers_, isKnown)) return;
        offers_.push_back({&routine, routine.weak_from_this()});
        changed_.notify_one();
        startThreadIfBusy();
    } catch (const std::exception& error) {
        logMessage(LogLevel::Warning, "routines stay on the quick tier for now: %s", error.what());
    }
}

size_t OptimizerQueue::waitingCount() const { return std::ranges::count(offers_, false, &Offer::isTaken); }

void OptimizerQueue::startThreadIfBusy() {
    const size_t maxThreads = std::min<size_t>(settings().threads, kMaxThreads);
    if (waitingCount() <= idleThreads_ || threads_.size() >= maxThreads) return;
    threads_.reserve(maxThreads);
    threads_.push_back(std::make_unique<Thread>("frisket-compile", [this] { serve(); }));
}

// Null if all that waited are gone.
RoutinePtr OptimizerQueue::takeHottest() {
    RoutinePtr hottest;
    Offer* chosen = nullptr;
    for (Offer& offer : offers_) {
        RoutinePtr routine = offer.isTaken ? nullptr : offer.routine.lock();
        if (!routine || (hottest && routine->heat() <= hottest->heat())) continue;
        hottest = std::move(routine);
        chosen = &offer;
    }
    if (chosen) chosen->isTaken = true;
    return hottest;
}

void OptimizerQueue::serve() {
    std::unique_lock lock(mutex_);
    while (true) {
        ++idleThreads_;
        changed_.wait(lock, [&] { return !isStarted_ || waitingCount() > 0; });
        --idleThreads_;
        if (!isStarted_) return;
        const RoutinePtr routine = takeHottest();
        lock.unlock();
        ForkGuard::letForkPass();
        if (routine) routine->promote();
        lock.lock();
        std::erase_if(offers_,
                      [&](const Offer& offer) { return offer.address == routine.get() || offer.routine.expired(); });
    }
}

}  // namespace frisket::jit
