// Sets up primitives that have passed clipping, as the polygon mode says, and hands their records to the binner.
#pragma once

#include <span>

#include "render/bin/binner.h"
#include "render/setup/point_line_setup.h"

namespace frisket {

class PrimitiveWriter {
public:
    // The context may change between calls. Records go to `arena`.
    PrimitiveWriter(const SetupContext& context, BinArena& arena, Binner& binner)
        : context_(context), arena_(arena), binner_(binner) {}

    void beginDraw(uint32_t draw) {
        draw_ = draw;
        hasWritten_ = false;
    }
    bool hasWritten() const { return hasWritten_; }
    // How far into the stipple pattern the next line starts.
    double& stippleCounter() { return stippleCounter_; }

    void fillTriangles(const ScreenVertex* vertices, std::span<const AssembledPrimitive> triangles);
    void fillPolygon(const ClippedShape& polygon, const AssembledPrimitive& source);
    void outlinePolygon(const ClippedShape& polygon, Facing facing, const AssembledPrimitive& source);
    void drawLine(const ClippedShape& line, const AssembledPrimitive& source) { drawEdge(line, 0, 1, {}, source); }
    // `shadedIndex` is that of the point's own vertex.
    void drawPoint(const ScreenPoint& point, Facing facing, uint32_t shadedIndex, const AssembledPrimitive& source);

private:
    std::byte* reserve(uint32_t records);
    void commit(uint32_t records);
    uint32_t setUpBiased(const ScreenVertex* vertices, std::span<const AssembledPrimitive> triangles,
                         std::byte* out) const;
    void drawEdge(const ClippedShape& shape, uint32_t from, uint32_t to, Facing facing,
                  const AssembledPrimitive& source);
    void drawDash(const LineSetup& line, double begin, double end, const AssembledPrimitive& source);
    void nameVertices(std::byte* record, const std::array<uint32_t, 3>& shadedIndices,
                      const AssembledPrimitive& source) const;

    const SetupContext& context_;
    BinArena& arena_;
    Binner& binner_;
    uint32_t draw_ = 0;
    bool hasWritten_ = false;
    double stippleCounter_ = 0;
};

// Which way a polygon faces, and its depth bias.
Facing facingOf(const RasterState& state, const ClippedShape& polygon);

}  // namespace frisket
