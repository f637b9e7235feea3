#include "state/state_table.h"

#include <algorithm>
#include <cstring>
#include <initializer_list>
#include <type_traits>

namespace frisket {
namespace {

// A piece that selects code is hashed as bytes, so it must have no padding.
#define STATE(Type, name, ...)                                                              \
    static_assert(kStateTable.groups[kStateTable.states[size_t(State::name)].group].kind == \
                      StateGroupRow::Kind::Data ||                                          \
                  std::has_unique_object_representations_v<Type>);
#include "state/table.inc"

bool lists(std::initializer_list<VkDynamicState> states, VkDynamicState state) {
    return std::ranges::find(states, state) != states.end();
}

}  // namespace

StateSet statesOf(VkDynamicState dynamicState) {
    StateSet states;
#define IN_BRACES(...) {__VA_ARGS__}
#define STATE(Type, name, initial, part, dynamicStates, ...) \
    states[static_cast<size_t>(State::name)] = lists(IN_BRACES dynamicStates, dynamicState);
#include "state/table.inc"
#undef IN_BRACES
    return states;
}

StateSet statesOfParts(VkGraphicsPipelineLibraryFlagsEXT parts) {
    StateSet states;
    for (size_t state = 0; state < kStateCount; ++state) states[state] = (kStateTable.states[state].part & parts) != 0;
    return states;
}

void mergeGroup(size_t group, std::byte* to, const std::byte* from, const StateSet& states) {
    for (size_t state = kStateTable.groups[group].firstState; state < kStateTable.groups[group].endState; ++state) {
        const StateRow& row = kStateTable.states[state];
        if (states[state]) std::memcpy(to + row.offsetBytes, from + row.offsetBytes, row.sizeBytes);
    }
}

void merge(GraphicsState& to, const GraphicsState& from, const StateSet& states) {
    for (size_t group = 0; group < kStateGroupCount; ++group) {
        mergeGroup(group, groupIn(to, group), groupIn(from, group), states);
    }
}

Hash128 hashGroup(size_t group, const std::byte* bytes) {
    const StateGroupRow& rows = kStateTable.groups[group];
    if (rows.kind == StateGroupRow::Kind::Data) return {};
    Hasher hasher;
    for (size_t state = rows.firstState; state < rows.endState; ++state) {
        hasher.addBytes(bytes + kStateTable.states[state].offsetBytes, kStateTable.states[state].sizeBytes);
    }
    return hasher.finish();
}

}  // namespace frisket
