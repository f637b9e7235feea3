#include "base/thread_pool.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <mutex>
#include <vector>

#include "base/cpu.h"
#include "base/error.h"
#include "base/float_mode.h"
#include "base/settings.h"
#include "base/thread.h"

namespace frisket {
namespace {

// The steps of a frame follow each other within microseconds, and sleeping between them would cost about this long.
constexpr std::chrono::microseconds kSpinTime(30);

constinit thread_local ThreadPool::Progress ownProgress;
constinit std::atomic<uint64_t> jobCount = 0;

void relaxCpu() {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#endif
}

// A state that one thread waits on. Changing it takes a system call only if that thread has gone to sleep.
class Signal {
public:
    uint32_t load() const { return value_.load(); }

    void store(uint32_t value) {
        value_.store(value);
        if (sleeping_.load()) futex(FUTEX_WAKE_PRIVATE, 1);
    }

    bool replace(uint32_t expected, uint32_t value) { return value_.compare_exchange_strong(expected, value); }

    void waitWhile(uint32_t value) {
        const auto deadline = std::chrono::steady_clock::now() + kSpinTime;
        while (load() == value && std::chrono::steady_clock::now() < deadline) relaxCpu();
        while (load() == value) {
            sleeping_.store(true);
            futex(FUTEX_WAIT_PRIVATE, value);
            sleeping_.store(false);
        }
    }

private:
    void futex(int operation, uint32_t argument) {
        syscall(SYS_futex, &value_, operation, argument, nullptr, nullptr, 0);
    }

    std::atomic<uint32_t> value_ = 0;
    std::atomic<bool> sleeping_ = false;
};

}  // namespace

class ThreadPool::Workers {
public:
    ~Workers() {
        for (auto& helper : helpers_) helper->order.store(kQuit);
        helpers_.clear();
    }

    // The caller runs job(0), and each helper that wakes before that returns runs job(workerIndex).
    void run(FunctionRef<void(uint32_t)> job, uint32_t workerCount) {
        const std::lock_guard turn(turn_);
        const uint32_t helperCount = workerCount - 1;
        while (helpers_.size() < helperCount) startHelper();

        job_ = &job;
        unfinished_.store(workerCount);
        finished_.store(false);
        for (uint32_t i = 0; i < helperCount; ++i) helpers_[i]->order.store(kWork);
        runJob(0);
        // An order that can still be taken back was never begun, and counts as done.
        uint32_t done = 1;
        for (uint32_t i = 0; i < helperCount; ++i) done += helpers_[i]->order.replace(kWork, kRest);
        if (unfinished_.fetch_sub(done) != done) finished_.waitWhile(false);
        if (failed_.exchange(false)) std::rethrow_exception(std::exchange(failure_, nullptr));
    }

private:
    enum Order : uint32_t { kRest, kWork, kQuit };

    struct alignas(kCacheLineBytes) Helper {
        Helper(Workers& workers, uint32_t workerIndex)
            : thread("frisket-worker", [this, &workers, workerIndex] { workers.serve(order, workerIndex); }) {}

        Signal order;
        Thread thread;
    };

    void startHelper() {
        helpers_.reserve(helpers_.size() + 1);
        helpers_.push_back(std::make_unique<Helper>(*this, helpers_.size() + 1));
    }

    void serve(Signal& order, uint32_t workerIndex) {
        while (order.load() != kQuit) {
            order.waitWhile(kRest);
            if (!order.replace(kWork, kRest)) continue;
            runJob(workerIndex);
            if (unfinished_.fetch_sub(1) == 1) finished_.store(true);
        }
    }

    void runJob(uint32_t workerIndex) {
        const FloatModeGuard floatMode;
        try {
            (*job_)(workerIndex);
            throwDeferredFailure();
        } catch (...) {
            if (!failed_.exchange(true)) failure_ = std::current_exception();
        }
    }

    std::mutex turn_;
    std::vector<std::unique_ptr<Helper>> helpers_;
    const FunctionRef<void(uint32_t)>* job_ = nullptr;
    std::atomic<uint32_t> unfinished_ = 0;
    Signal finished_;
    std::atomic<bool> failed_ = false;
    std::exception_ptr failure_;
};

ThreadPool::ThreadPool() : ThreadPool(settings().threads) {}

ThreadPool::ThreadPool(uint32_t workerCount)
    : workerCount_(std::max(workerCount, 1u)), workers_(std::make_unique<Workers>()) {}

ThreadPool::~ThreadPool() = default;

const ThreadPool::Progress& ThreadPool::progress() { return ownProgress; }

void ThreadPool::parallelFor(uint32_t count, FunctionRef<void(uint32_t, uint32_t)> job) {
    if (count == 0) return;
    alignas(kCacheLineBytes) std::atomic<uint64_t> next = 0;
    const uint64_t jobNumber = jobCount.fetch_add(1, std::memory_order_relaxed) + 1;
    const auto takeIndices = [&](uint32_t workerIndex) {
        Progress& progress = ownProgress;
        for (uint64_t index; (index = next.fetch_add(1, std::memory_order_relaxed)) < count;) {
            progress = {jobNumber, static_cast<uint32_t>(index + 1), count};
            job(static_cast<uint32_t>(index), workerIndex);
            throwDeferredFailure();
        }
    };
    workers_->run(takeIndices, std::min(count, workerCount_));
}

}  // namespace frisket
