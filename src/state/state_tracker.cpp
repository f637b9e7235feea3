#include "state/state_tracker.h"

#include <cstring>

namespace frisket {

PipelineState::PipelineState(const GraphicsState& values, const StateSet& dynamicStates)
    : values(values),
      dynamicStates(dynamicStates),
      hashes(StateSnapshot::hashGroups(values)),
      codeHash(StateSnapshot::combine(hashes)) {
    allDynamic.set();
    for (size_t state = 0; state < kStateCount; ++state) {
        const size_t group = kStateTable.states[state].group;
        if (dynamicStates[state]) {
            anyDynamic.set(group);
        } else {
            allDynamic.reset(group);
        }
    }
}

void StateTracker::bindPipeline(const PipelineState& pipeline) {
    // Static state makes the dynamic value invalid. A program must set any other piece again before it has an effect,
    // but this one only for a draw with a geometry shader. Other draws feed stream zero.
    if (dynamic_.rasterization.rasterizationStream != 0 && !has(pipeline.dynamicStates, State::rasterizationStream)) {
        constexpr StateRow kRow = kStateTable.states[static_cast<size_t>(State::rasterizationStream)];
        set(kRow.group, kRow.offsetBytes, std::array<std::byte, kRow.sizeBytes>{});
    }
    if (&pipeline == pipeline_) return;
    // A copy that holds any of the old pipeline's values, or would need the new one's, is out of date.
    if (pipeline_) isCopyCurrent_ &= pipeline_->allDynamic & pipeline.allDynamic;
    pipeline_ = &pipeline;
    snapshot_ = recentSnapshots_.find(pipeline_);
}

void StateTracker::set(uint8_t group, size_t offsetBytes, std::span<const std::byte> value) {
    std::byte* const destination = groupIn(dynamic_, group) + offsetBytes;
    if (std::memcmp(destination, value.data(), value.size()) == 0) return;
    std::memcpy(destination, value.data(), value.size());
    isCopyCurrent_.reset(group);
    recentSnapshots_.clear();
    if (pipeline_ && pipeline_->anyDynamic[group]) snapshot_ = nullptr;
}

void StateTracker::forgetSnapshots() {
    isCopyCurrent_.reset();
    recentSnapshots_.clear();
    snapshot_ = nullptr;
}

const StateSnapshot* StateTracker::makeSnapshot(Arena& arena) {
    StateSnapshot::Groups groups;
    StateSnapshot::GroupHashes hashes = pipeline_->hashes;
    bool changesCode = false;
    for (size_t group = 0; group < kStateGroupCount; ++group) {
        groups[group] = groupIn(pipeline_->values, group);
        if (!pipeline_->anyDynamic[group]) continue;
        if (!isCopyCurrent_[group]) {
            const StateGroupRow& row = kStateTable.groups[group];
            auto* const copy = static_cast<std::byte*>(arena.allocate(row.sizeBytes));
            if (!pipeline_->allDynamic[group]) std::memcpy(copy, groups[group], row.sizeBytes);
            mergeGroup(group, copy, groupIn(dynamic_, group), pipeline_->dynamicStates);
            copies_[group] = copy;
            hashesOfCopies_[group] = hashGroup(group, copy);
            isCopyCurrent_.set(group);
        }
        groups[group] = copies_[group];
        changesCode |= hashes[group] != hashesOfCopies_[group];
        hashes[group] = hashesOfCopies_[group];
    }
    const Hash128 codeHash = changesCode ? StateSnapshot::combine(hashes) : pipeline_->codeHash;
    snapshot_ = arena.make<StateSnapshot>(StateSnapshot::of(groups, codeHash));
    recentSnapshots_.add(pipeline_, snapshot_);
    return snapshot_;
}

}  // namespace frisket
