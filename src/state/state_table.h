// The table of graphics state as data: where each piece lies in a GraphicsState, and sets of pieces.
#pragma once

#include <bitset>
#include <cstddef>

#include "base/hash.h"
#include "state/graphics_state.h"

namespace frisket {

// A piece of state is named like its member, as in State::cullMode. So is a group.
enum class State : uint8_t {
#define STATE(Type, name, ...) name,
#include "state/table.inc"
    Count
};

enum class StateGroup : uint8_t {
#define GROUP(Struct, member, kind) member,
#include "state/table.inc"
    Count
};

constexpr size_t kStateCount = static_cast<size_t>(State::Count);
constexpr size_t kStateGroupCount = static_cast<size_t>(StateGroup::Count);

template <State kState>
struct StateTraits;
#define STATE(Type, name, ...)        \
    template <>                       \
    struct StateTraits<State::name> { \
        using Value = Type;           \
    };
#include "state/table.inc"

template <State kState>
using StateValue = typename StateTraits<kState>::Value;

// The parts that pipeline libraries divide a pipeline into, as bits.
enum PipelinePart : VkGraphicsPipelineLibraryFlagsEXT {
    kVertexInputPart = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT,
    kPreRasterizationPart = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT,
    kFragmentShaderPart = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT,
    kFragmentOutputPart = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT,
};

struct StateRow {
    uint8_t group;
    PipelinePart part;
    uint16_t offsetBytes;  // in its group
    uint16_t sizeBytes;
};

struct StateGroupRow {
    enum class Kind : uint8_t { SelectsCode, Data } kind;
    uint16_t offsetBytes;  // in a GraphicsState
    uint16_t sizeBytes;
    uint8_t firstState;
    uint8_t endState;
};

struct StateTable {
    std::array<StateGroupRow, kStateGroupCount> groups;
    std::array<StateRow, kStateCount> states;
};

constexpr StateTable kStateTable = [] {
    StateTable table{};
    uint8_t group = 0;
    uint8_t state = 0;
#define GROUP(Struct, member, kind) \
    {                               \
        using Group = Struct;       \
        table.groups[group] = {StateGroupRow::Kind::kind, offsetof(GraphicsState, member), sizeof(Group), state};
#define STATE(Type, name, initial, part, ...) \
    table.states[state++] = {group, k##part##Part, offsetof(Group, name), sizeof(Type)};
#define END_GROUP                           \
    table.groups[group++].endState = state; \
    }
#include "state/table.inc"
    return table;
}();

using StateSet = std::bitset<kStateCount>;

inline bool has(const StateSet& states, State state) { return states[static_cast<size_t>(state)]; }

// The pieces that a VkDynamicState leaves to commands, and those that belong to some parts of a pipeline.
StateSet statesOf(VkDynamicState dynamicState);
StateSet statesOfParts(VkGraphicsPipelineLibraryFlagsEXT parts);

inline const std::byte* groupIn(const GraphicsState& state, size_t group) {
    return reinterpret_cast<const std::byte*>(&state) + kStateTable.groups[group].offsetBytes;
}

inline std::byte* groupIn(GraphicsState& state, size_t group) {
    return reinterpret_cast<std::byte*>(&state) + kStateTable.groups[group].offsetBytes;
}

// These copy the pieces in `states`: of one group, whose two copies are given, or of all.
void mergeGroup(size_t group, std::byte* to, const std::byte* from, const StateSet& states);
void merge(GraphicsState& to, const GraphicsState& from, const StateSet& states);

// Zero for a group that selects no code.
Hash128 hashGroup(size_t group, const std::byte* bytes);

}  // namespace frisket
