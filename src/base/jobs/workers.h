// A device's helper threads, and the board on which they find work. ThreadPool and JobQueue are built on it.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "base/function_ref.h"
#include "base/jobs/bell.h"
#include "base/jobs/queue_census.h"

namespace frisket {

class JobQueue;
class Workers;

// Work that takes no longer than this is not worth handing to another thread.
inline constexpr uint64_t kBriefWorkNs = 10'000;

// The one lock of the board, of the offers on it and of the order of jobs. It is held for a few instructions at a time.
class WorkersLock {
public:
    explicit WorkersLock(Workers& workers);
    ~WorkersLock() { unlock(); }
    WorkersLock(const WorkersLock&) = delete;
    WorkersLock& operator=(const WorkersLock&) = delete;

    void lock();
    void unlock();
    // A sleeper is woken when the lock is released.
    void ring(Bell& bell);

private:
    std::mutex& mutex_;
    std::array<const Bell*, 8> sleepers_;
    uint32_t sleeperCount_ = 0;
};

// Work that an idle thread can join: a job that waits for nothing, or a loop.
class Offer {
public:
    virtual uint32_t tasksLeft() const = 0;
    // Without the lock. It returns when nothing is left to begin.
    virtual void work(uint32_t workerIndex) noexcept = 0;
    // With the lock, after `work`. The thread touches the offer no more.
    virtual void noteLeft(WorkersLock& lock) = 0;

    const JobQueue* queue = nullptr;
    uint64_t order = 0;    // the lowest is taken first
    uint32_t seats = 0;    // how many more threads may join
    uint32_t present = 0;  // how many are in `work`, besides the caller of a loop

protected:
    ~Offer() = default;
};

// What a thread is working on. The loops that it starts inherit its queue, its order and its name.
struct WorkContext {
    const Workers* workers = nullptr;
    uint32_t workerIndex = 0;
    const JobQueue* queue = nullptr;
    uint64_t order = 0;
    const char* name = "loop";
    bool isBrief = false;
};

// Sets the thread's context while it lives. The context must outlive it.
class WorkScope {
public:
    explicit WorkScope(const WorkContext& context);
    explicit WorkScope(WorkContext&& context) = delete;
    ~WorkScope();
    WorkScope(const WorkScope&) = delete;
    WorkScope& operator=(const WorkScope&) = delete;

private:
    const WorkContext*& own_;  // the thread's
    const WorkContext* outer_;
};

// Whoever posts or joins an offer calls a few more threads if there is work for them. So a large loop soon has all of
// them, and a small one is over before most are woken. A helper starts when it is first called.
class Workers {
public:
    // With a seed other than zero, offers are taken in a random order.
    Workers(uint32_t maxHelpers, uint32_t shuffleSeed);
    ~Workers();

    bool hasHelpers() const { return hasHelpers_; }
    bool shuffles() const { return shuffles_; }
    // Of the calling thread.
    WorkContext context() const;
    QueueCensus& queues() { return queues_; }

    // All that follows needs the lock.
    void post(Offer& offer) noexcept;
    void withdraw(Offer& offer);
    void callHelp(WorkersLock& lock);

    // A thread that has nothing to do.
    struct Idler {
        const JobQueue* onlyQueue = nullptr;  // null for a helper, which works for any
        Bell bell;
    };
    // Joins offers until `isDone`, which is asked with the lock held. Whoever makes it true must `alert` the idler.
    void workUntil(WorkersLock& lock, Idler& idler, uint32_t workerIndex, FunctionRef<bool()> isDone);
    void alert(WorkersLock& lock, Idler& idler);

private:
    friend class WorkersLock;
    struct Helper;

    Offer* choose(const Idler& idler);
    Idler* findIdler() const;
    void join(WorkersLock& lock, Offer& offer, uint32_t workerIndex);
    bool startHelper() noexcept;

    const bool hasHelpers_;
    const bool shuffles_;
    QueueCensus queues_;
    std::mutex mutex_;
    uint32_t maxHelpers_;
    uint64_t randomState_;
    std::vector<Offer*> offers_;
    std::vector<Idler*> idlers_;  // the last has waited least: it may still be spinning, and its cache is warm
    uint32_t comingCount_ = 0;    // threads that have been called, and have yet to look at the board
    bool isQuitting_ = false;
    std::vector<std::unique_ptr<Helper>> helpers_;
};

}  // namespace frisket
