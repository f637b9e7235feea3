#include "base/jobs/job_queue.h"

#include <array>
#include <atomic>
#include <bit>
#include <exception>
#include <vector>

#include "base/error.h"
#include "base/float_mode.h"
#include "base/jobs/job_trace.h"
#include "base/jobs/thread_pool.h"
#include "base/jobs/workers.h"

namespace frisket {
namespace {

// A bit for each slot of a queue's window. The queue's thread runs at most that many jobs ahead.
using JobSet = uint32_t;
constexpr size_t kWindowJobs = 32;
constexpr JobSet kAllJobs = ~JobSet{0};

// Shared by all queues, so that the oldest work of any of them is taken first.
constinit std::atomic<JobQueue::JobId> latestId = 0;

}  // namespace

class JobQueue::Impl {
public:
    explicit Impl(const JobQueue& queue)
        : queue_(queue), workers_(queue.threads().workers()), trace_(queue.threads().trace()), idler_{&queue} {}

    // A null footprint waits for all.
    JobId add(const char* kind, const MemoryFootprint* footprint, std::function<void()> body) {
        if (pending() == kAllJobs) finish(oldest());
        const JobSet before = footprint ? conflicting(*footprint) : held_;
        const int slot = std::countr_one(held_);
        Job& job = jobs_[slot];
        job.footprint.clear();
        if (footprint) job.footprint = *footprint;
        job.name = nameOf(kind);
        job.owner = this;
        job.queue = &queue_;
        job.order = ++latestId;
        job.seats = 1;
        job.bit = JobSet{1} << slot;
        const TraceSlice slice(trace_, TraceSlice::Kind::Add, job.name, job.order, idsForTrace(before));
        job.body = std::move(body);
        held_ |= job.bit;

        WorkersLock lock(workers_);
        job.waitsFor = before & unfinished_;
        unfinished_ |= job.bit;
        if (job.waitsFor != 0) return job.order;
        workers_.post(job);
        // Shuffled jobs pile up until something waits, so that there are many to choose from.
        if (!workers_.shuffles()) workers_.callHelp(lock);
        return job.order;
    }

    void runHere(const char* kind, FunctionRef<void()> body, bool isBrief) {
        const char* name = nameOf(kind);
        const TraceSlice slice(trace_, TraceSlice::Kind::Step, name);
        const WorkContext context{&workers_, 0, &queue_, latestId + 1, name, isBrief};
        const WorkScope scope(context);
        body();
    }

    // A trace must show the same waits and dependencies however soon jobs happen to finish. So there a job counts as
    // pending until it has been waited for.
    JobSet pending() {
        if (held_ != 0 && !trace_) retire(~unfinished_);
        return held_;
    }

    JobSet withId(JobId id) {
        return where([id](const Job& job) { return job.order == id; });
    }

    JobSet oldest() {
        const Job* found = nullptr;
        forEach(pending(), [&](const Job& job) { found = !found || job.order < found->order ? &job : found; });
        return found ? found->bit : 0;
    }

    JobSet conflicting(const MemoryFootprint& footprint) {
        return where([&](const Job& job) { return job.footprint.conflictsWith(footprint); });
    }

    void finish(JobSet jobs) {
        if (jobs != 0) {
            const TraceSlice slice(trace_, TraceSlice::Kind::Wait, "wait", 0, idsForTrace(jobs));
            await(jobs);
        }
        if (hasFailed_ && failure_) std::rethrow_exception(failure_);
    }

    void abandon() noexcept {
        hasFailed_ = true;
        await(held_);
    }

    std::string label;
    MemoryFootprint probe;  // kept for its memory

private:
    struct Job final : Offer {
        uint32_t tasksLeft() const override { return 1; }
        void work(uint32_t workerIndex) noexcept override { owner->run(*this, workerIndex); }
        void noteLeft(WorkersLock& lock) override { owner->noteFinished(*this, lock); }

        Impl* owner = nullptr;
        JobSet bit = 0;
        JobSet waitsFor = 0;
        const char* name = nullptr;
        MemoryFootprint footprint;
        std::function<void()> body;
        std::exception_ptr failure;
    };

    template <typename Visit>
    void forEach(JobSet jobs, Visit visit) {
        for (; jobs != 0; jobs &= jobs - 1) visit(jobs_[std::countr_zero(jobs)]);
    }

    template <typename Predicate>
    JobSet where(Predicate predicate) {
        JobSet found = 0;
        forEach(pending(), [&](const Job& job) { found |= predicate(job) ? job.bit : 0; });
        return found;
    }

    std::vector<uint64_t> idsForTrace(JobSet jobs) {
        std::vector<uint64_t> ids;
        if (trace_) forEach(jobs, [&](const Job& job) { ids.push_back(job.order); });
        return ids;
    }

    const char* nameOf(const char* kind) const { return label.empty() ? kind : trace_->keep(label + ": " + kind); }

    void run(Job& job, uint32_t workerIndex) noexcept {
        if (hasFailed_) return;
        const TraceSlice slice(trace_, TraceSlice::Kind::Job, job.name, job.order);
        const WorkContext context{&workers_, workerIndex, &queue_, job.order, job.name};
        const WorkScope scope(context);
        try {
            job.body();
            throwDeferredFailure();
        } catch (...) {
            job.failure = std::current_exception();
        }
    }

    // The thread goes back to the board next, where it takes one of the jobs that this frees and calls help for more.
    void noteFinished(const Job& finished, WorkersLock& lock) {
        if (finished.failure && !hasFailed_) {
            failure_ = finished.failure;
            hasFailed_ = true;
        }
        const JobSet bit = finished.bit;
        forEach(unfinished_, [&](Job& job) {
            if ((job.waitsFor & bit) != 0 && (job.waitsFor &= ~bit) == 0) workers_.post(job);
        });
        const JobSet left = unfinished_ &= ~bit;
        if ((left & awaited_) == 0) workers_.alert(lock, idler_);
    }

    void await(JobSet jobs) noexcept {
        const FloatModeGuard floatMode;
        {
            WorkersLock lock(workers_);
            awaited_ = jobs;
            workers_.workUntil(lock, idler_, 0, [&] { return (unfinished_ & jobs) == 0; });
        }
        retire(jobs);
    }

    void retire(JobSet jobs) {
        forEach(held_ & jobs, [](Job& job) { job.body = nullptr; });
        held_ &= ~jobs;
    }

    const JobQueue& queue_;
    Workers& workers_;
    JobTrace* const trace_;
    std::array<Job, kWindowJobs> jobs_;
    JobSet held_ = 0;  // the slots in use, as far as the queue's thread knows

    // These change under the lock.
    std::atomic<JobSet> unfinished_ = 0;
    JobSet awaited_ = 0;
    Workers::Idler idler_;
    std::atomic<bool> hasFailed_ = false;
    std::exception_ptr failure_;  // never changes once `hasFailed_` is set
};

JobQueue::JobQueue(ThreadPool& threads)
    : threads_(threads),
      overlaps_(threads.workerCount() > 1 || threads.workers().shuffles()),
      impl_(std::make_unique<Impl>(*this)) {
    threads.workers().queues().addQueue();
}

JobQueue::~JobQueue() { abandon(); }

bool JobQueue::shuffles() const { return threads_.workers().shuffles(); }

JobQueue::JobId JobQueue::add(const char* kind, const MemoryFootprint& footprint, std::function<void()> body) {
    if (overlaps_) return impl_->add(kind, &footprint, std::move(body));
    runHere(kind, body);
    return 0;
}

void JobQueue::addAfterAll(const char* kind, std::function<void()> body) {
    if (!isIdle()) {
        impl_->add(kind, nullptr, std::move(body));
        return;
    }
    finish();
    runHere(kind, body);
}

void JobQueue::runHere(const char* kind, FunctionRef<void()> body, bool isBrief) {
    impl_->runHere(kind, body, isBrief);
}

bool JobQueue::isIdle() { return impl_->pending() == 0; }

bool JobQueue::hasFinished(JobId job) { return impl_->withId(job) == 0; }

void JobQueue::finish(JobId job) { impl_->finish(impl_->withId(job)); }

void JobQueue::finishOldest() { impl_->finish(impl_->oldest()); }

void JobQueue::finishConflicting(const MemoryFootprint& footprint) { impl_->finish(impl_->conflicting(footprint)); }

void JobQueue::finishWriters(const void* data, size_t sizeBytes) {
    impl_->probe.clear();
    impl_->probe.reads.add(data, sizeBytes);
    finishConflicting(impl_->probe);
}

void JobQueue::finish() { impl_->finish(impl_->pending()); }

void JobQueue::abandon() noexcept { impl_->abandon(); }

void JobQueue::setLabel(std::string label) {
    if (threads_.trace()) impl_->label = std::move(label);
}

}  // namespace frisket
