// Vulkan's conventions for passing data: pNext chains, and lists that are asked for twice.
#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <type_traits>

#include "api/structure_types.h"

namespace frisket::api {

// The T in the pNext chain of a structure, or null. It is writable when the structure is an output.
template <class T, class Structure>
auto* findInChain(Structure& structure) {
    constexpr bool kIsInput = std::is_const_v<std::remove_pointer_t<decltype(structure.pNext)>>;
    auto* link = static_cast<VkBaseOutStructure*>(const_cast<void*>(static_cast<const void*>(structure.pNext)));
    while (link && link->sType != kStructureType<T>) link = link->pNext;
    return reinterpret_cast<std::conditional_t<kIsInput, const T, T>*>(link);
}

// Answers a query for a list: its length when out is null, otherwise as many items as fit, through store(out, item).
template <class Items, class Out, class Store>
VkResult enumerate(const Items& items, uint32_t* count, Out* out, Store store) {
    const auto total = static_cast<uint32_t>(std::size(items));
    if (!out) {
        *count = total;
        return VK_SUCCESS;
    }
    *count = std::min(*count, total);
    for (uint32_t i = 0; i < *count; ++i) store(out[i], std::begin(items)[i]);
    return *count < total ? VK_INCOMPLETE : VK_SUCCESS;
}

template <class Items, class Out>
VkResult enumerate(const Items& items, uint32_t* count, Out* out) {
    return enumerate(items, count, out, [](Out& to, const auto& item) { to = item; });
}

}  // namespace frisket::api
