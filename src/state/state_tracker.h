// Joins the state of the bound pipeline with the dynamic state, while commands are replayed.
#pragma once

#include <span>

#include "base/arena.h"
#include "base/recent_items.h"
#include "state/state_snapshot.h"

namespace frisket {

// What a pipeline contributes to the state of a draw, with all that can be worked out once.
struct PipelineState {
    using GroupSet = std::bitset<kStateGroupCount>;

    PipelineState(const GraphicsState& values, const StateSet& dynamicStates);

    GraphicsState values;
    StateSet dynamicStates;
    GroupSet anyDynamic;  // the groups that have a dynamic piece
    GroupSet allDynamic;  // and those that have no other
    StateSnapshot::GroupHashes hashes;
    Hash128 codeHash;
};

// A group without dynamic pieces is read straight from the pipeline. Any other is copied when a draw follows a change
// to it, so a new scissor costs a copy of the scissors and nothing else.
class StateTracker {
public:
    // The pipeline outlives the snapshots.
    void bindPipeline(const PipelineState& pipeline);
    // Writes dynamic state. Writing the bytes that are there already costs the next draw nothing.
    void set(uint8_t group, size_t offsetBytes, std::span<const std::byte> value);

    // A pipeline must be bound. The result lasts until `arena` is reset, after which `forgetSnapshots` must be called.
    const StateSnapshot* snapshot(Arena& arena) { return snapshot_ ? snapshot_ : makeSnapshot(arena); }
    void forgetSnapshots();

private:
    const StateSnapshot* makeSnapshot(Arena& arena);

    const PipelineState* pipeline_ = nullptr;
    GraphicsState dynamic_;

    // The last copy of each group that had dynamic pieces, and whether it still holds.
    StateSnapshot::Groups copies_{};
    StateSnapshot::GroupHashes hashesOfCopies_{};
    PipelineState::GroupSet isCopyCurrent_;
    const StateSnapshot* snapshot_ = nullptr;
    // Since dynamic state last changed. Stencil-then-cover goes back and forth between two pipelines.
    RecentItems<const PipelineState*, StateSnapshot> recentSnapshots_;
};

}  // namespace frisket
