// Fetches the attributes of assembled vertices, runs the vertex routine, and keeps the varyings in bin memory.
#pragma once

#include <array>
#include <cstdint>

#include "render/bin/bins.h"
#include "render/description/geometry_draw.h"
#include "render/geometry/vertices/vertex_records.h"
#include "routine/primitive.h"
#include "routine/vertex_routine.h"

namespace frisket {

// Fetching is plain copying, done here and not in generated code: that keeps gathers out of the routine, and lets one
// routine serve any arrangement of buffers.
class VertexStage {
public:
    explicit VertexStage(VertexArrays& vertices) : vertices_(vertices) {}

    // Shades the first `count` of the vertices. Their varyings go to `out`, one vertex after the other.
    void shade(const GeometryDraw& draw, uint32_t view, uint32_t count, VertexSlot* out);
    // The same for a draw with TessGeometryRoutines.
    void shade(const GeometryDraw& draw, uint32_t view, uint32_t count, const VertexRecords& out);

private:
    // Calls shaded(first, count) after each group, whose outputs have gone to rowsOf(first).
    template <typename RowsOf, typename Shaded>
    void shadeGroups(const GeometryDraw& draw, uint32_t view, uint32_t count, RowsOf rowsOf, Shaded shaded);
    void prefetchAttributes(const GeometryDraw& draw, uint32_t first, uint32_t count) const;
    void fetchGroup(const GeometryDraw& draw, uint32_t first, uint32_t count);
    const uint32_t* bufferIndices(const DrawCall& call, uint32_t binding, uint32_t first, uint32_t count);

    VertexArrays& vertices_;
    std::array<uint32_t, kVertexGroup> dividedIndices_;
    alignas(64) std::array<SlotRow, kVertexInputLocations> attributes_;
    alignas(64) std::array<SlotRow, kMaxInterfaceLocations> varyings_;
};

}  // namespace frisket
