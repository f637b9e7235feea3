// What follows the last shader before rasterization: projection, culling and clipping, on the way to set-up.
#pragma once

#include <array>
#include <span>

#include "render/description/draw_piece.h"
#include "render/setup/primitive_writer.h"

namespace frisket {

// Primitives of one draw and view, whose vertices have been shaded.
struct ShadedPiece {
    const GeometryDraw& draw;
    uint32_t drawNumber;
    uint32_t view;
    uint32_t vertexCount;
    VaryingStore varyings;
    std::span<AssembledPrimitive> primitives;  // overwritten
    const bool* continuesStrip = nullptr;      // for each primitive; only stippled lines need it
};

class PrimitiveStage {
public:
    PrimitiveStage(const VertexArrays& vertices, BinArena& records, Binner& binner)
        : vertices_(vertices), writer_(context_, records, binner) {}

    void begin(const VkRect2D& renderArea, uint32_t layers);
    // Returns whether any primitive came out, and so whether the varyings are needed.
    bool run(const ShadedPiece& piece);
    double& stippleCounter() { return writer_.stippleCounter(); }

private:
    void adopt(const GeometryDraw& draw);
    void aimAt(uint32_t viewportIndex, uint32_t layer);
    uint32_t viewportOf(uint32_t shadedIndex) const;
    bool projectVertices(uint32_t count);
    void markDistances(uint32_t count);
    void runForTarget(std::span<AssembledPrimitive> primitives, const bool* continuesStrip);
    void drawSingly(const AssembledPrimitive& primitive, uint32_t outcodes);
    void drawPoint(uint32_t shadedIndex, Facing facing, const AssembledPrimitive& source);
    ClippedShape shapeOf(const AssembledPrimitive& primitive, uint32_t outcodes) const;
    bool fillsTriangles() const;
    uint32_t clippedOutcodes() const;

    const VertexArrays& vertices_;
    VkRect2D renderArea_{};
    uint32_t layers_ = 0;
    const GeometryDraw* draw_ = nullptr;  // that the context was made for
    SetupContext context_;
    PrimitiveWriter writer_;
    VertexArrays::Row<uint32_t> outcodes_;
    alignas(64) VertexArrays::Row<ScreenVertex> screen_;
};

}  // namespace frisket
