// Recording a change of dynamic state.
#pragma once

#include <functional>

#include "api/command/command_buffer.h"
#include "exec/state_commands.h"
#include "state/state_table.h"

namespace frisket::api {

// Sets `items.size()` elements of a piece from `first` on. A piece that is no array counts as one of a single element.
// The command points at the items.
template <State kState, class Item>
SetStateCommand setItemsCommand(size_t first, std::span<const Item> items) {
    constexpr StateRow kRow = kStateTable.states[static_cast<size_t>(kState)];
    return {std::as_bytes(items).data(), static_cast<uint16_t>(items.size_bytes()),
            static_cast<uint16_t>(kRow.offsetBytes + first * sizeof(Item)), kRow.group};
}

// Records that command, with a copy of the items. Inline, so that a copy of a known size is no call.
template <State kState, class Item>
[[gnu::always_inline]] inline void setItems(VkCommandBuffer buffer, size_t first, std::span<const Item> items) {
    if (items.empty()) return;
    CommandList& commands = commandsOf(buffer);
    commands.add(setItemsCommand<kState, Item>(first, commands.keepAll(items)));
}

template <State kState>
void set(VkCommandBuffer buffer, const StateValue<kState>& value) {
    setItems<kState>(buffer, 0, std::span(&value, 1));
}

// Sets `count` elements of an array from `first` on, to convert(values[i]). `limitName` is that of the array's length.
template <State kState, class Given, class Convert = std::identity>
void setElements(VkCommandBuffer buffer, uint32_t first, uint32_t count, const Given* values, const char* limitName,
                 Convert convert = {}) {
    using Element = typename StateValue<kState>::value_type;
    requireWithinLimit(uint64_t{first} + count, std::tuple_size_v<StateValue<kState>>, limitName);
    if (count == 1) {
        const auto element = static_cast<Element>(convert(*values));
        return setItems<kState>(buffer, first, std::span(&element, 1));
    }
    StateValue<kState> elements;
    for (uint32_t i = 0; i < count; ++i) elements[i] = static_cast<Element>(convert(values[i]));
    setItems<kState>(buffer, first, std::span<const Element>(elements.data(), count));
}

}  // namespace frisket::api
