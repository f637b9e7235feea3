// Cuts a span of draws into batches of about equal work. A batch is what a worker takes at once: one piece of a big
// draw, or the pieces of several small ones.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "render/bin/bins.h"
#include "render/description/draw_piece.h"
#include "render/description/geometry_draw.h"
#include "render/description/topology.h"
#include "routine/primitive.h"

namespace frisket {

// How many workgroups of a draw's mesh shader fit into a batch that may have this many elements.
uint32_t meshWorkgroupsOfBatch(const GeometryDraw& draw, uint32_t maxElements);

// Where it cuts depends on the draws and the render area alone, so statistics do not vary with the thread count.
class DrawSplitter {
public:
    DrawSplitter(std::span<const GeometryDraw> draws, GeometryPosition& position, const TileGrid& grid);

    bool isDone() const { return position_.draw >= draws_.size(); }
    // nextBatch stops at a draw with TessGeometryRoutines or a task shader. Its pieces are taken singly, and
    // AmplificationQueue cuts them into batches.
    bool isAtAmplifiedDraw() const;
    void nextBatch(std::vector<DrawPiece>& pieces);
    // Nothing if the draw has no effect.
    std::optional<DrawPiece> nextSinglePiece();
    // How many primitives one batch may send to the rasterizer.
    uint32_t maxPrimitives() const { return maxElements_; }

private:
    DrawPiece nextPiece(const GeometryDraw& draw) const;
    void advancePast(const GeometryDraw& draw, const DrawPiece& piece);

    std::span<const GeometryDraw> draws_;
    GeometryPosition& position_;
    uint32_t maxElements_;
};

}  // namespace frisket
