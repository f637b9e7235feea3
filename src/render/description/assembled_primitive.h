// A primitive as assembly hands it to set-up: the indices of its shaded vertices.
#pragma once

#include <array>
#include <cstdint>

namespace frisket {

// A triangle's provoking vertex comes first. A point or line, which must keep its direction, repeats it as the third.
struct alignas(16) AssembledPrimitive {
    std::array<uint32_t, 3> vertices;  // shaded indices: where they are in VertexArrays
    uint32_t id;

    uint32_t provokingVertex(uint32_t corners) const { return vertices[corners == 3 ? 0 : 2]; }
};

// Puts corners that are in the order of listElements into the order above. A triangle keeps its winding.
template <typename Index>
constexpr std::array<Index, 3> inSetupOrder(std::array<Index, 3> listed, uint32_t corners, bool lastProvokes) {
    if (corners < 3) return {listed[0], listed[corners - 1], listed[lastProvokes ? corners - 1 : 0]};
    return lastProvokes ? std::array{listed[2], listed[0], listed[1]} : listed;
}

}  // namespace frisket
