#include "base/jobs/thread_pool.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <exception>

#include "base/clock.h"
#include "base/cpu.h"
#include "base/error.h"
#include "base/float_mode.h"
#include "base/jobs/job_trace.h"
#include "base/jobs/workers.h"
#include "base/settings.h"

namespace frisket {
namespace {

constexpr uint32_t kUnknownCount = UINT32_MAX;

constinit thread_local ThreadPool::Progress ownProgress;
constinit std::atomic<uint64_t> loopCount = 0;

class Loop final : public Offer {
public:
    // It returns false if there was nothing left.
    using Task = FunctionRef<bool(uint32_t index, uint32_t workerIndex)>;

    Loop(const ThreadPool& pool, uint32_t count, Task task)
        : workers_(pool.workers()), trace_(pool.trace()), count_(count), task_(task), caller_(workers_.context()) {
        queue = caller_.queue;
        order = caller_.order;
        seats = std::min(count, pool.workerCount()) - 1;
    }

    void run() {
        const TraceSlice slice(trace_, TraceSlice::Kind::Loop, caller_.name, number_);
        const FloatModeGuard floatMode;
        if (caller_.isBrief && seats != 0) workWhileBrief();
        const bool isShared = seats != 0 && tasksLeft() > 1 && workers_.hasHelpers();
        if (isShared) share();
        work(caller_.workerIndex);
        if (isShared) awaitHelpers();
        if (failure_) std::rethrow_exception(failure_);
    }

private:
    uint32_t tasksLeft() const override {
        return count_ - std::min<uint64_t>(next_.load(std::memory_order_relaxed), count_);
    }

    void work(uint32_t workerIndex) noexcept override {
        while (runTask(workerIndex)) {
        }
    }

    void noteLeft(WorkersLock& lock) override {
        if (isAwaited_ && present == 0) lock.ring(helpersLeft_);
    }

    bool runTask(uint32_t workerIndex) noexcept {
        const uint64_t index = next_.fetch_add(1, std::memory_order_relaxed);
        if (index >= count_) return false;
        ownProgress = count_ == kUnknownCount ? ThreadPool::Progress{number_}
                                              : ThreadPool::Progress{number_, static_cast<uint32_t>(index + 1), count_};
        try {
            const TraceSlice slice(trace_, TraceSlice::Kind::Task, caller_.name, number_);
            const bool foundWork = task_(static_cast<uint32_t>(index), workerIndex);
            throwDeferredFailure();
            if (foundWork) return true;
        } catch (...) {
            if (!hasFailed_.exchange(true)) failure_ = std::current_exception();
        }
        next_.store(count_, std::memory_order_relaxed);
        return false;
    }

    // Work that is expected to be brief gets no help until it proves not to be.
    void workWhileBrief() {
        const uint64_t startNs = deviceTimeNs();
        for (uint32_t done = 1; runTask(caller_.workerIndex) && tasksLeft() > 1; ++done) {
            if (std::has_single_bit(done) && deviceTimeNs() - startNs > kBriefWorkNs) return;
        }
    }

    void share() {
        WorkersLock lock(workers_);
        workers_.post(*this);
        workers_.callHelp(lock);
    }

    void awaitHelpers() {
        {
            const WorkersLock lock(workers_);
            workers_.withdraw(*this);
            if (present == 0) return;
            isAwaited_ = true;
        }
        helpersLeft_.wait();
    }

    Workers& workers_;
    JobTrace* const trace_;
    const uint32_t count_;
    const Task task_;
    const WorkContext caller_;
    const uint64_t number_ = loopCount.fetch_add(1, std::memory_order_relaxed) + 1;
    alignas(kCacheLineBytes) std::atomic<uint64_t> next_ = 0;
    alignas(kCacheLineBytes) Bell helpersLeft_;
    bool isAwaited_ = false;
    std::atomic<bool> hasFailed_ = false;
    std::exception_ptr failure_;
};

// Threads beyond the CPUs that they may run on could only take each other's place, in the middle of a task that all
// then wait for. Shuffling is there to find races, and wants just that.
uint32_t usefulThreadCount() {
    return settings().shuffleSeed != 0 ? settings().threads : std::min(settings().threads, affinityCpuCount());
}

}  // namespace

ThreadPool::ThreadPool()
    : workerCount_(settings().threads),
      trace_(JobTrace::open(settings().traceDirectory)),
      workers_(std::make_unique<Workers>(usefulThreadCount() - 1, settings().shuffleSeed)) {}

ThreadPool::ThreadPool(uint32_t workerCount)
    : workerCount_(std::max(workerCount, 1U)), workers_(std::make_unique<Workers>(workerCount_ - 1, 0)) {}

ThreadPool::~ThreadPool() = default;

const ThreadPool::Progress& ThreadPool::progress() { return ownProgress; }

void ThreadPool::parallelFor(uint32_t count, FunctionRef<void(uint32_t, uint32_t)> task) {
    const auto runOne = [task](uint32_t index, uint32_t workerIndex) {
        task(index, workerIndex);
        return true;
    };
    if (count != 0) Loop(*this, count, runOne).run();
}

void ThreadPool::parallelWhile(FunctionRef<bool(uint32_t)> task) {
    Loop(*this, kUnknownCount, [task](uint32_t /*index*/, uint32_t workerIndex) { return task(workerIndex); }).run();
}

}  // namespace frisket
