#include "render/description/topology.h"

#include <algorithm>
#include <numeric>

#include "base/error.h"
#include "render/description/assembled_primitive.h"
#include "state/state_snapshot.h"

namespace frisket {
namespace {

// The specification's "Primitive Topologies". See listElements.
constexpr void listElementsOf(VkPrimitiveTopology topology, bool lastProvokes, uint32_t k, bool isLastOfStrip,
                              std::span<uint32_t> elements) {
    const bool isOdd = k % 2 != 0;
    // Some triangles are listed with their last vertex as the second corner. If that vertex provokes, the list is
    // rotated by one corner to make it the third.
    const auto list = [&](std::initializer_list<uint32_t> listed, bool hasLastInMiddle) {
        const size_t turn = hasLastInMiddle && lastProvokes ? listed.size() / 3 : 0;
        std::rotate_copy(listed.begin(), listed.end() - turn, listed.end(), elements.begin());
    };
    switch (topology) {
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

// Corners, elements and step, in the order of VkPrimitiveTopology.
constexpr std::array<Topology, 10> kShapes{{
    {1, 1, 1},  // point list
    {2, 2, 2},  // line list
    {2, 2, 1},  // line strip
    {3, 3, 3},  // triangle list
    {3, 3, 1},  // triangle strip
    {3, 3, 1},  // triangle fan
    {2, 4, 4},  // line list with adjacency
    {2, 4, 1},  // line strip with adjacency
    {3, 6, 6},  // triangle list with adjacency
    {3, 6, 2},  // triangle strip with adjacency
}};

// Reads the corners off primitives 2 and 3 of a strip. There only the hub of a fan lies before the primitive's own
// elements.
constexpr Topology withCorners(VkPrimitiveTopology kind, bool lastProvokes) {
    Topology topology = kShapes[kind];
    for (const uint32_t k : {2U, 3U}) {
        std::array<uint32_t, 6> listed{};
        listElementsOf(kind, lastProvokes, k, false, std::span(listed).first(topology.elements));
        std::array<uint32_t, 3> corners{};
        for (uint32_t corner = 0; corner < topology.corners; ++corner)
            corners[corner] = listed[positionOfCorner(corner, topology.corners, topology.elements)];
        corners = inSetupOrder(corners, topology.corners, lastProvokes);
        for (uint32_t corner = 0; corner < 3; ++corner) {
            if (corners[corner] >= k * topology.step) {
                topology.cornerElements[k % 2][corner] = corners[corner] - k * topology.step;
            } else {
                topology.isFan = true;
                topology.hubCorner = corner;
            }
        }
    }
    return topology;
}

constexpr auto allTopologies(bool lastProvokes) {
    auto topologies = kShapes;
    for (size_t i = 0; i < topologies.size(); ++i)
        topologies[i] = withCorners(static_cast<VkPrimitiveTopology>(i), lastProvokes);
    return topologies;
}

constexpr auto kFirstProvokes = allTopologies(false);
constexpr auto kLastProvokes = allTopologies(true);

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
    return {1, static_cast<uint8_t>(points), static_cast<uint8_t>(points)};
}

void listElements(const StateSnapshot& state, uint32_t k, bool isLastOfStrip, std::span<uint32_t> elements) {
    listElementsOf(state.primitives.topology, lastVertexProvokes(state.rasterization), k, isLastOfStrip, elements);
}

}  // namespace frisket
