#include "render/round_pool.h"

#include <algorithm>

#include "base/jobs/thread_pool.h"

namespace frisket {
namespace {

constexpr size_t kMaxRounds = 16;
constexpr uint32_t kWorkersForTwoMemories = 8;

}  // namespace

TileRound& RoundPool::take(const TileGrid& grid) {
    while (true) {
        freeFinished();
        Slot* slot = findSlot();
        if (BinMemory* memory = slot ? findMemory() : nullptr) {
            slot->memory = memory;
            slot->round.bins.reset(grid, *memory);
            taken_ = slot;
            return slot->round;
        }
        const auto age = [](const Slot& busy) { return busy.job != 0 ? busy.job : UINT64_MAX; };
        jobs_.finish(std::ranges::min_element(slots_, {}, age)->job);
    }
}

bool RoundPool::areAllFinished() {
    freeFinished();
    return std::ranges::all_of(slots_, [](const Slot& slot) { return slot.job == 0; });
}

void RoundPool::finishAll() {
    for (const Slot& slot : slots_) jobs_.finish(slot.job);
}

void RoundPool::freeFinished() {
    for (Slot& slot : slots_) {
        if (slot.job != 0 && jobs_.hasFinished(slot.job)) slot.job = 0;
    }
}

RoundPool::Slot* RoundPool::findSlot() {
    const auto free = std::ranges::find(slots_, 0U, &Slot::job);
    return free != slots_.end() ? &*free : slots_.size() < kMaxRounds ? &slots_.emplace_back() : nullptr;
}

BinMemory* RoundPool::findMemory() {
    for (BinMemory& memory : memories_) {
        if (std::ranges::none_of(slots_, [&](const Slot& slot) { return slot.job != 0 && slot.memory == &memory; }))
            memory.reset();
        if (memory.hasRoomForRound()) return &memory;
    }
    const uint32_t workers = jobs_.threads().workerCount();
    return memories_.size() < (workers < kWorkersForTwoMemories ? 1 : 2) ? &memories_.emplace_back(workers) : nullptr;
}

}  // namespace frisket
