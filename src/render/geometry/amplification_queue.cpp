#include "render/geometry/amplification_queue.h"

#include <algorithm>

#include "routine/tess_geometry_routines.h"

namespace frisket {
namespace {

// A stippled line can become thousands of dashes.
constexpr uint32_t kMaxStippledPrimitives = 16;

// The vertices of a batch must fit VertexArrays.
uint32_t itemsOfBatch(const GeometryDraw& draw, uint32_t maxPrimitives) {
    if (draw.mesh) return meshWorkgroupsOfBatch(draw, maxPrimitives);
    if (draw.call.state->primitives.stippledLineEnable) maxPrimitives = std::min(maxPrimitives, kMaxStippledPrimitives);
    const uint32_t invocations =
        std::clamp(maxPrimitives / std::max(draw.tessGeometry->maxEmittedVertices, 1U), 1U, kMaxPieceElements / 3);
    return invocations > kMaxLanes ? invocations / kMaxLanes * kMaxLanes : invocations;
}

}  // namespace

void AmplificationQueue::clear() {
    waiting_.clear();
    for (const auto& piece : pieces_) piece->users = 0;
}

AmplifiedPiece& AmplificationQueue::add(const DrawPiece& piece) {
    const auto unused = std::ranges::find(pieces_, 0U, &AmplifiedPiece::users);
    AmplifiedPiece& prepared =
        unused != pieces_.end() ? **unused : *pieces_.emplace_back(std::make_unique<AmplifiedPiece>());
    waiting_.push_back(&prepared);
    prepared.piece = piece;
    prepared.isPrepared = false;
    prepared.nextItem = 0;
    prepared.users = 1;
    return prepared;
}

void AmplificationQueue::markPrepared(AmplifiedPiece& piece) {
    piece.isPrepared = true;
    dropExhausted();
}

AmplifiedBatch AmplificationQueue::takeBatch(std::span<const GeometryDraw> draws, uint32_t maxPrimitives) {
    AmplifiedPiece& piece = *waiting_.front();
    const uint32_t items = itemsOfBatch(draws[piece.piece.draw], maxPrimitives);
    const AmplifiedBatch batch{piece, piece.nextItem, std::min(piece.nextItem + items, piece.itemCount)};
    piece.nextItem = batch.endItem;
    ++piece.users;
    dropExhausted();
    return batch;
}

void AmplificationQueue::dropExhausted() {
    while (hasBatch() && waiting_.front()->nextItem == waiting_.front()->itemCount) {
        --waiting_.front()->users;
        waiting_.pop_front();
    }
}

}  // namespace frisket
