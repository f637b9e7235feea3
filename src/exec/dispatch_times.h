// Remembers how long the workgroups of recent dispatches took, since only that tells a brief dispatch from a long one.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>

#include "base/jobs/workers.h"

namespace frisket {

class ComputeRoutine;

// Routines may share an entry. A wrong guess costs a little time, and changes no result.
class DispatchTimes {
public:
    bool isBrief(const ComputeRoutine* routine, uint64_t groups) const {
        return groups <= briefGroups_[entryOf(routine)].load(std::memory_order_relaxed);
    }

    // For any thread.
    void note(const ComputeRoutine* routine, uint64_t groups, uint64_t timeNs) {
        briefGroups_[entryOf(routine)].store(groups * kBriefWorkNs / (timeNs + 1), std::memory_order_relaxed);
    }

private:
    static constexpr int kEntryBits = 8;

    // The top bits of a product with a large odd number depend on all bits of the address.
    static size_t entryOf(const ComputeRoutine* routine) {
        return reinterpret_cast<uintptr_t>(routine) * uint64_t{0x9e3779b97f4a7c15} >> (64 - kEntryBits);
    }

    std::array<std::atomic<uint64_t>, 1 << kEntryBits> briefGroups_{};  // the most workgroups that are brief
};

}  // namespace frisket
