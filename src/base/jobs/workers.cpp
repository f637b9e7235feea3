#include "base/jobs/workers.h"

#include <algorithm>
#include <exception>
#include <ranges>
#include <utility>

#include "base/cpu.h"
#include "base/float_mode.h"
#include "base/log.h"
#include "base/thread.h"

namespace frisket {
namespace {

// How many threads one calls. Two steps of this reach 16 threads, and three reach 64.
constexpr uint32_t kCallsAtOnce = 4;
// The lock is free again long before a sleeper would wake, so a thread tries this often before it sleeps.
constexpr int kLockTries = 100;
// More than the queues of a device can have between them, so that nothing is allocated under the lock.
constexpr size_t kMaxOffers = 256;
constexpr size_t kMaxQueues = 8;

constinit thread_local const WorkContext* ownContext = nullptr;

uint32_t openSeats(const Offer& offer) { return std::min(offer.seats, offer.tasksLeft()); }

bool mayJoin(const Workers::Idler& idler, const Offer& offer) {
    return (!idler.onlyQueue || idler.onlyQueue == offer.queue) && openSeats(offer) != 0;
}

}  // namespace

WorkersLock::WorkersLock(Workers& workers) : mutex_(workers.mutex_), sleepers_{} { lock(); }

void WorkersLock::lock() {
    for (int tries = 0; tries < kLockTries; ++tries) {
        if (mutex_.try_lock()) return;
        relaxCpu();
    }
    mutex_.lock();
}

void WorkersLock::unlock() {
    mutex_.unlock();
    for (uint32_t i = 0; i < sleeperCount_; ++i) Bell::wakeSleeper(sleepers_[i]);
    sleeperCount_ = 0;
}

void WorkersLock::ring(Bell& bell) {
    if (!bell.ring()) return;
    if (sleeperCount_ == sleepers_.size()) return Bell::wakeSleeper(&bell);
    sleepers_[sleeperCount_++] = &bell;
}

WorkScope::WorkScope(const WorkContext& context) : own_(ownContext), outer_(std::exchange(own_, &context)) {}

WorkScope::~WorkScope() { own_ = outer_; }

struct alignas(kCacheLineBytes) Workers::Helper {
    Helper(Workers& workers, uint32_t workerIndex)
        : thread("frisket-worker", [this, &workers, workerIndex] { serve(workers, workerIndex); }) {}

    void serve(Workers& workers, uint32_t workerIndex) {
        const FloatModeGuard floatMode;
        WorkersLock lock(workers);
        --workers.comingCount_;
        workers.workUntil(lock, idler, workerIndex, [&] { return workers.isQuitting_; });
    }

    Idler idler;
    Thread thread;
};

Workers::Workers(uint32_t maxHelpers, uint32_t shuffleSeed)
    : hasHelpers_(maxHelpers != 0), shuffles_(shuffleSeed != 0), maxHelpers_(maxHelpers), randomState_(shuffleSeed) {
    offers_.reserve(kMaxOffers);
    idlers_.reserve(maxHelpers + kMaxQueues);
    helpers_.reserve(maxHelpers);
}

Workers::~Workers() {
    {
        WorkersLock lock(*this);
        isQuitting_ = true;
        while (!idlers_.empty()) alert(lock, *idlers_.back());
    }
    helpers_.clear();
}

WorkContext Workers::context() const { return ownContext && ownContext->workers == this ? *ownContext : WorkContext{}; }

void Workers::post(Offer& offer) noexcept { offers_.push_back(&offer); }

void Workers::withdraw(Offer& offer) { std::erase(offers_, &offer); }

void Workers::callHelp(WorkersLock& lock) {
    uint32_t wanted = 0;
    for (const Offer* offer : offers_) wanted += openSeats(*offer);
    for (uint32_t calls = 0; calls < kCallsAtOnce && comingCount_ < wanted; ++calls) {
        if (Idler* idler = findIdler()) {
            alert(lock, *idler);
        } else if (!startHelper()) {
            return;
        }
    }
}

Workers::Idler* Workers::findIdler() const {
    for (Idler* idler : std::views::reverse(idlers_)) {
        if (std::ranges::any_of(offers_, [&](const Offer* offer) { return mayJoin(*idler, *offer); })) return idler;
    }
    return nullptr;
}

void Workers::alert(WorkersLock& lock, Idler& idler) {
    if (std::erase(idlers_, &idler) == 0) return;
    ++comingCount_;
    lock.ring(idler.bell);
}

bool Workers::startHelper() noexcept {
    if (helpers_.size() >= maxHelpers_) return false;
    try {
        helpers_.push_back(std::make_unique<Helper>(*this, helpers_.size() + 1));
        ++comingCount_;
        return true;
    } catch (const std::exception& error) {
        maxHelpers_ = helpers_.size();
        logMessage(LogLevel::Warning, "rendering goes on with %u threads: %s", maxHelpers_ + 1, error.what());
        return false;
    }
}

void Workers::workUntil(WorkersLock& lock, Idler& idler, uint32_t workerIndex, FunctionRef<bool()> isDone) {
    while (!isDone()) {
        if (Offer* offer = choose(idler)) {
            join(lock, *offer, workerIndex);
            continue;
        }
        idlers_.push_back(&idler);
        // This thread may have been counted on for another queue's work.
        if (idler.onlyQueue) callHelp(lock);
        lock.unlock();
        // Nothing waits for an idle helper, whereas the program's thread may need its core to see that a frame is done.
        idler.bell.wait(idler.onlyQueue ? Bell::Manner::KeepsCore : Bell::Manner::GivesWay);
        lock.lock();
        --comingCount_;
    }
    callHelp(lock);
}

Offer* Workers::choose(const Idler& idler) {
    Offer* chosen = nullptr;
    uint32_t candidates = 0;
    for (Offer* offer : offers_) {
        if (!mayJoin(idler, *offer)) continue;
        if (shuffles_) {
            // Knuth's linear congruential generator. Each candidate takes over with a chance of one in their number.
            randomState_ = randomState_ * 6364136223846793005 + 1442695040888963407;
            if ((randomState_ >> 33) % ++candidates == 0) chosen = offer;
        } else if (!chosen || offer->order < chosen->order) {
            chosen = offer;
        }
    }
    return chosen;
}

void Workers::join(WorkersLock& lock, Offer& offer, uint32_t workerIndex) {
    --offer.seats;
    ++offer.present;
    callHelp(lock);
    lock.unlock();
    offer.work(workerIndex);
    lock.lock();
    withdraw(offer);
    --offer.present;
    offer.noteLeft(lock);
}

}  // namespace frisket
