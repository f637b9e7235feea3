#include "render/geometry/tess_geometry/tess_geometry_queue.h"

#include <algorithm>

#include "routine/tess_geometry_routines.h"

namespace frisket {
namespace {

// A stippled line can become thousands of dashes.
constexpr uint32_t kMaxStippledPrimitives = 16;

// The vertices of a job must fit VertexArrays.
uint32_t unitsOfJob(const GeometryDraw& draw, uint32_t maxPrimitives) {
    if (draw.call.state->primitives.stippledLineEnable) maxPrimitives = std::min(maxPrimitives, kMaxStippledPrimitives);
    const uint32_t units =
        std::clamp(maxPrimitives / std::max(draw.stages->maxEmittedVertices, 1U), 1U, kMaxPieceElements / 3);
    return units > kMaxLanes ? units / kMaxLanes * kMaxLanes : units;
}

}  // namespace

void TessGeometryQueue::clear() {
    waiting_.clear();
    for (const auto& piece : pieces_) piece->users = 0;
}

TessGeometryPiece& TessGeometryQueue::add(const DrawPiece& piece) {
    const auto unused = std::ranges::find(pieces_, 0U, &TessGeometryPiece::users);
    TessGeometryPiece& prepared =
        unused != pieces_.end() ? **unused : *pieces_.emplace_back(std::make_unique<TessGeometryPiece>());
    waiting_.push_back(&prepared);
    prepared.piece = piece;
    prepared.isPrepared = false;
    prepared.nextUnit = 0;
    prepared.users = 1;
    return prepared;
}

void TessGeometryQueue::markPrepared(TessGeometryPiece& piece) {
    piece.isPrepared = true;
    dropExhausted();
}

TessGeometryJob TessGeometryQueue::takeJob(std::span<const GeometryDraw> draws, uint32_t maxPrimitives) {
    TessGeometryPiece& piece = *waiting_.front();
    const uint32_t units = unitsOfJob(draws[piece.piece.draw], maxPrimitives);
    const TessGeometryJob job{piece, piece.nextUnit, std::min(piece.nextUnit + units, piece.unitCount)};
    piece.nextUnit = job.endUnit;
    ++piece.users;
    dropExhausted();
    return job;
}

void TessGeometryQueue::dropExhausted() {
    while (hasJob() && waiting_.front()->nextUnit == waiting_.front()->unitCount) {
        --waiting_.front()->users;
        waiting_.pop_front();
    }
}

}  // namespace frisket
