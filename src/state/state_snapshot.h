// The graphics state as one draw sees it.
#pragma once

#include "state/state_table.h"

namespace frisket {

// It reads like a GraphicsState, but only refers to its groups, so that draws share all that did not change between
// them.
struct StateSnapshot {
    using Groups = std::array<const std::byte*, kStateGroupCount>;
    using GroupHashes = std::array<Hash128, kStateGroupCount>;

    static GroupHashes hashGroups(const GraphicsState& state);
    static Hash128 combine(const GroupHashes& hashes);
    static StateSnapshot of(const Groups& groups, Hash128 codeHash);
    // Refers to `state`, which must outlive it.
    static StateSnapshot of(const GraphicsState& state);

    Hash128 codeHash;  // of all that selects code
#define GROUP(Struct, member, kind) const Struct& member;
#include "state/table.inc"
};

}  // namespace frisket
