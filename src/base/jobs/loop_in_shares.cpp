#include "base/jobs/loop_in_shares.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <optional>

#include "base/cpu.h"
#include "base/jobs/thread_pool.h"
#include "base/jobs/workers.h"

namespace frisket {
namespace {

// Beyond this many threads, several have the same share.
constexpr uint32_t kMaxShares = 64;

class alignas(kCacheLineBytes) Share {
public:
    void assign(uint32_t first, uint32_t end) { left_ = pack(first, end); }

    std::optional<uint32_t> take(bool isFromFront) {
        const std::atomic_ref left(left_);
        for (uint64_t seen = left.load(std::memory_order_relaxed);;) {
            const auto first = static_cast<uint32_t>(seen), end = static_cast<uint32_t>(seen >> 32);
            if (first == end) return std::nullopt;
            const uint64_t rest = isFromFront ? pack(first + 1, end) : pack(first, end - 1);
            if (left.compare_exchange_weak(seen, rest, std::memory_order_relaxed)) return isFromFront ? first : end - 1;
        }
    }

private:
    static uint64_t pack(uint32_t first, uint32_t end) { return first | uint64_t{end} << 32; }

    uint64_t left_;
};

}  // namespace

void parallelForInShares(ThreadPool& threads, uint32_t count, FunctionRef<void(uint32_t, uint32_t)> task,
                         uint32_t urgentCount) {
    const uint32_t sharedCount = count - urgentCount;
    const uint32_t shareCount = std::min({threads.workerCount(), sharedCount, kMaxShares});
    // Brief work is likely to stay on this thread.
    if (shareCount <= 1 || threads.workers().context().isBrief) return threads.parallelFor(count, task);

    std::array<Share, kMaxShares> shares;
    const auto startOf = [&](uint64_t share) {
        return static_cast<uint32_t>(urgentCount + share * sharedCount / shareCount);
    };
    for (uint32_t share = 0; share < shareCount; ++share) shares[share].assign(startOf(share), startOf(share + 1));
    // There are as many turns as indices, so each turn finds one.
    threads.parallelFor(count, [&](uint32_t turn, uint32_t worker) {
        if (turn < urgentCount) return task(turn, worker);
        for (uint32_t step = 0; step < shareCount; ++step) {
            if (const auto index = shares[(worker + step) % shareCount].take(step == 0)) return task(*index, worker);
        }
    });
}

}  // namespace frisket
