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

}  // namespace frisket
