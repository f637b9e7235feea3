#include "state/state_snapshot.h"

namespace frisket {

StateSnapshot::GroupHashes StateSnapshot::hashGroups(const GraphicsState& state) {
    GroupHashes hashes;
    for (size_t group = 0; group < kStateGroupCount; ++group) hashes[group] = hashGroup(group, groupIn(state, group));
    return hashes;
}

Hash128 StateSnapshot::combine(const GroupHashes& hashes) { return hashBytes(&hashes, sizeof hashes); }

StateSnapshot StateSnapshot::of(const Groups& groups, Hash128 codeHash) {
    return {
        codeHash,
#define GROUP(Struct, member, kind) *reinterpret_cast<const Struct*>(groups[static_cast<size_t>(StateGroup::member)]),
#include "state/table.inc"
    };
}

StateSnapshot StateSnapshot::of(const GraphicsState& state) {
    Groups groups;
    for (size_t group = 0; group < kStateGroupCount; ++group) groups[group] = groupIn(state, group);
    return of(groups, combine(hashGroups(state)));
}

}  // namespace frisket
