// Culls and sets up triangles, one in each lane of a vector.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "render/description/assembled_primitive.h"
#include "render/setup/raster_state.h"
#include "routine/vertex_routine.h"

namespace frisket {

// Where the varyings of the vertices in flight lie in bin memory.
struct VaryingStore {
    BinOffset first;
    uint32_t strideBytes;

    BinOffset offsetOf(uint32_t shadedIndex) const { return first + shadedIndex * strideBytes; }
};

// What every kind of set-up reads.
struct SetupContext {
    RasterState state;
    RasterTarget target;
    VaryingStore varyings;
};

constexpr uint32_t kMaxSetupTriangles = 64;

// Writes consecutive records to `out` for the triangles that may cover a sample, and returns how many there are. The
// depth bias is not applied. `sources` gets the number of each record's triangle. A whole vector of `triangles` is
// read, so what follows the span must name readable vertices.
uint32_t setUpTriangles(const SetupContext& context, const ScreenVertex* vertices,
                        std::span<const AssembledPrimitive> triangles, std::byte* out, uint8_t* sources);

}  // namespace frisket
