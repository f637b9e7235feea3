#include "render/geometry/tess_geometry/tess_geometry_queue.h"

#include <algorithm>

#include "routine/tess_geometry_routines.h"

namespace frisket {
namespace {

// A stippled line can become thousands of dashes.
constexpr uint32_t kMaxStippledPrimitives = 16;

// The vertices of a batch must fit VertexArrays.
uint32_t invocationsOfBatch(const GeometryDraw& draw, uint32_t maxPrimitives) {
    if (draw.call.state->primitives.stippledLineEnable) maxPrimitives = std::min(maxPrimitives, kMaxStippledPrimitives);
    const uint32_t invocations =
        std::clamp(maxPrimitives / std::max(draw.tessGeometry->maxEmittedVertices, 1U), 1U, kMaxPieceElements / 3);
    return invocations > kMaxLanes ? invocations / kMaxLanes * kMaxLanes : invocations;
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
    prepared.nextInvocation = 0;
    prepared.users = 1;
    return prepared;
}

void TessGeometryQueue::markPrepared(TessGeometryPiece& piece) {
    piece.isPrepared = true;
    dropExhausted();
}

TessGeometryBatch TessGeometryQueue::takeBatch(std::span<const GeometryDraw> draws, uint32_t maxPrimitives) {
    TessGeometryPiece& piece = *waiting_.front();
    const uint32_t invocations = invocationsOfBatch(draws[piece.piece.draw], maxPrimitives);
    const TessGeometryBatch batch{piece, piece.nextInvocation,
                                  std::min(piece.nextInvocation + invocations, piece.invocationCount)};
    piece.nextInvocation = batch.endInvocation;
    ++piece.users;
    dropExhausted();
    return batch;
}

void TessGeometryQueue::dropExhausted() {
    while (hasBatch() && waiting_.front()->nextInvocation == waiting_.front()->invocationCount) {
        --waiting_.front()->users;
        waiting_.pop_front();
    }
}

}  // namespace frisket
