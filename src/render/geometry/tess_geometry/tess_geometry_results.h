// Collects the output of the last shader for one batch, in the forms that the rasterizer and transform feedback use.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "render/geometry/vertices/assembler.h"
#include "routine/tess_geometry_routines.h"

namespace frisket {

class TessGeometryResults {
public:
    struct Vertex {
        const VertexSlot* record;
        uint32_t shadedIndex;
    };
    using Corners = std::array<Vertex, 3>;  // in the order of listElements

    // Fills the built-in outputs of `vertices`.
    explicit TessGeometryResults(VertexArrays& vertices) : vertices_(vertices) {}

    void begin(const GeometryDraw& draw);
    uint32_t corners() const { return corners_; }
    bool lastVertexProvokes() const { return lastVertexProvokes_; }

    // Returns the vertex's shaded index, which means nothing unless its stream is rasterized.
    uint32_t addVertex(uint32_t stream, const VertexSlot* record);
    void addPrimitive(uint32_t stream, const Corners& vertices, WholePrimitives::Label label);

    uint32_t primitivesIn(uint32_t stream) const { return primitiveCounts_[stream]; }
    uint32_t primitivesInAllStreams() const;
    std::span<const uint32_t> capturedWords(uint32_t stream) const { return capturedWords_[stream]; }

    // Of the rasterized stream. Set-up reads whole vectors, so the span is followed by primitives that name vertex 0.
    std::span<AssembledPrimitive> primitives();
    const bool* continuesStrip() const { return continuesStrip_.data(); }
    uint32_t vertexCount() const { return vertexCount_; }
    std::span<const VertexSlot> varyings() const { return {varyings_.data(), size_t{vertexCount_} * varyingSlots_}; }

private:
    VertexArrays& vertices_;
    const GeometryDraw* draw_ = nullptr;
    uint32_t corners_ = 0;
    uint32_t varyingSlots_ = 0;
    uint32_t rasterizedStream_ = 0;  // kMaxVertexStreams for none
    bool lastVertexProvokes_ = false;
    bool captures_ = false;

    std::array<uint32_t, kMaxVertexStreams> primitiveCounts_{};
    std::array<std::vector<uint32_t>, kMaxVertexStreams> capturedWords_;
    uint32_t vertexCount_ = 0;
    std::vector<VertexSlot> varyings_;  // grows and never shrinks
    std::array<AssembledPrimitive, kMaxPieceElements + kMaxLanes> primitives_;
    std::array<bool, kMaxPieceElements> continuesStrip_;
};

}  // namespace frisket
