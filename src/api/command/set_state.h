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

// Sets the part of a piece that starts `offsetBytes` into it.
template <State kState, class Value>
[[gnu::always_inline]] inline void setPart(VkCommandBuffer buffer, size_t offsetBytes, const Value& value) {
    constexpr StateRow kRow = kStateTable.states[static_cast<size_t>(kState)];
    commandsOf(buffer).add(
        SetStateValueCommand<Value>{static_cast<uint16_t>(kRow.offsetBytes + offsetBytes), kRow.group, value});
}

template <State kState>
[[gnu::always_inline]] inline void set(VkCommandBuffer buffer, const StateValue<kState>& value) {
    setPart<kState>(buffer, 0, value);
}

// Sets `count` elements of an array from `first` on, to convert(values[i]). `limitName` is that of the array's length.
template <State kState, class Given, class Convert = std::identity>
void setElements(VkCommandBuffer buffer, uint32_t first, uint32_t count, const Given* values, const char* limitName,
                 Convert convert = {}) {
    using Element = typename StateValue<kState>::value_type;
    requireWithinLimit(uint64_t{first} + count, std::tuple_size_v<StateValue<kState>>, limitName);
    for (size_t i = 0; i < count; ++i) {
        Given given;
        copyJustWritten(reinterpret_cast<std::byte*>(&given), reinterpret_cast<const std::byte*>(&values[i]),
                        sizeof(given));
        setPart<kState>(buffer, (first + i) * sizeof(Element), static_cast<Element>(convert(given)));
    }
}

}  // namespace frisket::api
