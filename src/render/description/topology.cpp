#include "render/description/topology.h"

#include <algorithm>
#include <numeric>

#include "base/error.h"
#include "state/state_snapshot.h"

namespace frisket {
namespace {

// In the order of VkPrimitiveTopology. Without a geometry shader, adjacent vertices are shaded and then ignored.
constexpr std::array<Topology, 10> kFirstProvokes{{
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

// The last vertex is the corner with the highest element.
constexpr auto kLastProvokes = [] {
    auto topologies = kFirstProvokes;
    for (Topology& topology : topologies) {
        topology.hubCorner = 1;
        for (auto& corners : topology.cornerElements) {
            if (topology.corners == 2) corners[2] = corners[1];
            if (topology.corners == 3) std::ranges::rotate(corners, std::ranges::max_element(corners));
        }
    }
    return topologies;
}();

}  // namespace

Topology topologyOf(const StateSnapshot& state) {
    const VkPrimitiveTopology topology = state.primitives.topology;
    if (static_cast<size_t>(topology) < kFirstProvokes.size()) {
        return (lastVertexProvokes(state.rasterization) ? kLastProvokes : kFirstProvokes)[topology];
    }
    const uint32_t points = state.rasterization.patchControlPoints;
    if (topology != VK_PRIMITIVE_TOPOLOGY_PATCH_LIST) {
        fail(VK_ERROR_FEATURE_NOT_PRESENT, "Primitive topology %d cannot be drawn", static_cast<int>(topology));
    }
    if (points == 0 || points > kMaxPatchVertices) fail(VK_ERROR_UNKNOWN, "A patch cannot have %u points", points);
    return {1, static_cast<uint8_t>(points), static_cast<uint8_t>(points), {}};
}

void listElements(const StateSnapshot& state, uint32_t k, bool isLastOfStrip, std::span<uint32_t> elements) {
    const bool isOdd = k % 2 != 0;
    // `hasLastInMiddle` is for the primitives that the specification lists with their last vertex as second corner.
    const auto list = [&](std::initializer_list<uint32_t> listed, bool hasLastInMiddle) {
        const size_t turn = hasLastInMiddle && lastVertexProvokes(state.rasterization) ? listed.size() / 3 : 0;
        std::rotate_copy(listed.begin(), listed.end() - turn, listed.end(), elements.begin());
    };
    switch (state.primitives.topology) {
        case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP: return list({k, k + 1 + k % 2, k + 2 - k % 2}, isOdd);
        case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN: return list({k + 1, k + 2, 0}, true);
        case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY: {
            const uint32_t first = 2 * k;
            const uint32_t behind = k == 0 ? 1 : first - 2;
            const uint32_t ahead = first + (isLastOfStrip ? 5 : 6);
            if (isOdd) return list({first, first + 3, first + 4, ahead, first + 2, behind}, true);
            return list({first, behind, first + 2, ahead, first + 4, first + 3}, false);
        }
        case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP:
        case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY: return std::iota(elements.begin(), elements.end(), k);
        default: return std::iota(elements.begin(), elements.end(), static_cast<uint32_t>(k * elements.size()));
    }
}

}  // namespace frisket
