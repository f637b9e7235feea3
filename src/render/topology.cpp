#include "render/topology.h"

#include "base/error.h"

namespace frisket {

const Topology& topologyOf(VkPrimitiveTopology topology) {
    // In the order of VkPrimitiveTopology. Without a geometry shader, adjacent vertices are shaded and then ignored.
    static constexpr std::array<Topology, 10> kTopologies{{
        {1, 1, 1, {{{0, 0, 0}, {0, 0, 0}}}},        // point list
        {2, 2, 2, {{{0, 1, 0}, {0, 1, 0}}}},        // line list
        {2, 2, 1, {{{0, 1, 0}, {0, 1, 0}}}},        // line strip
        {3, 3, 3, {{{0, 1, 2}, {0, 1, 2}}}},        // triangle list
        {3, 3, 1, {{{0, 1, 2}, {0, 2, 1}}}},        // triangle strip
        {3, 3, 1, {{{1, 2, 0}, {1, 2, 0}}}, true},  // triangle fan
        {2, 4, 4, {{{1, 2, 1}, {1, 2, 1}}}},        // line list with adjacency
        {2, 4, 1, {{{1, 2, 1}, {1, 2, 1}}}},        // line strip with adjacency
        {3, 6, 6, {{{0, 2, 4}, {0, 2, 4}}}},        // triangle list with adjacency
        {3, 6, 2, {{{0, 2, 4}, {0, 4, 2}}}},        // triangle strip with adjacency
    }};
    if (static_cast<size_t>(topology) >= kTopologies.size()) {
        fail(VK_ERROR_FEATURE_NOT_PRESENT, "Primitive topology %d cannot be drawn", static_cast<int>(topology));
    }
    return kTopologies[topology];
}

}  // namespace frisket
