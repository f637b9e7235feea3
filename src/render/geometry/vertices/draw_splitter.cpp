#include "render/geometry/vertices/draw_splitter.h"

#include <algorithm>
#include <bit>

#include "routine/mesh_routines.h"
#include "routine/tess_geometry_routines.h"

namespace frisket {
namespace {

// Lists of every topology can be cut at multiples of this without parting a primitive.
constexpr uint32_t kCutElements = 12;
// The work at which a batch is full. A piece of an indexed draw may be larger, so that fewer of its shared vertices
// are shaded again in the next piece.
constexpr uint32_t kBatchElements = 1536;
constexpr uint32_t kDrawOverheadElements = 8;
// Bounds the lists of a batch, even if each of its primitives covers every tile.
constexpr uint32_t kMaxBatchEntries = 1U << 22;

bool hasEffect(const GeometryDraw& draw) {
    return draw.call.count != 0 && draw.call.instanceCount != 0 &&
           (draw.rasterizes || draw.call.statistics != nullptr || draw.call.streams != nullptr ||
            draw.vertexRoutine->hasSideEffects);
}

// With adjacency, each element may add up to four vertices to the piece, and all must fit VertexArrays. Patches are
// limited further, because each is far more work.
uint32_t tessGeometryPieceElements(const GeometryDraw& draw) {
    if (!draw.tessGeometry->control) return 1020;
    const uint32_t points = topologyOf(*draw.call.state).step;
    return points * (points <= 8 ? 128 : 32);
}

// A piece keeps the payloads of all its task workgroups until their meshes have run.
uint32_t taskWorkgroupsOfPiece(const GeometryDraw& draw) {
    constexpr uint32_t kInvocations = 1024;
    constexpr uint32_t kMaxWorkgroups = 64;
    return std::clamp(kInvocations / draw.mesh->taskInvocations, 1U, kMaxWorkgroups);
}

bool isAmplified(const GeometryDraw& draw) { return draw.tessGeometry != nullptr || (draw.mesh && draw.mesh->task); }

}  // namespace

uint32_t meshWorkgroupsOfBatch(const GeometryDraw& draw, uint32_t maxElements) {
    return std::max(maxElements / draw.mesh->elementsPerWorkgroup, 1U);
}

DrawSplitter::DrawSplitter(std::span<const GeometryDraw> draws, GeometryPosition& position, const TileGrid& grid)
    : draws_(draws), position_(position) {
    const uint32_t elements = kMaxBatchEntries / std::max(grid.tilesX * grid.tilesY, 1U);
    maxElements_ = std::clamp(elements / kCutElements * kCutElements, kCutElements, kMaxPieceElements);
}

bool DrawSplitter::isAtAmplifiedDraw() const { return !isDone() && isAmplified(draws_[position_.draw]); }

void DrawSplitter::nextBatch(std::vector<DrawPiece>& pieces) {
    pieces.clear();
    for (uint32_t work = 0; work < std::min(kBatchElements, maxElements_) && !isDone();) {
        const GeometryDraw& draw = draws_[position_.draw];
        if (isAmplified(draw)) return;
        if (!hasEffect(draw)) {
            ++position_.draw;
            continue;
        }
        const DrawPiece& piece = pieces.emplace_back(nextPiece(draw));
        advancePast(draw, piece);
        work += (piece.end - piece.begin) * (draw.mesh ? draw.mesh->elementsPerWorkgroup : piece.instanceCount) +
                kDrawOverheadElements;
    }
}

std::optional<DrawPiece> DrawSplitter::nextSinglePiece() {
    const GeometryDraw& draw = draws_[position_.draw];
    if (!hasEffect(draw)) {
        ++position_.draw;
        return std::nullopt;
    }
    const DrawPiece piece = nextPiece(draw);
    advancePast(draw, piece);
    return piece;
}

DrawPiece DrawSplitter::nextPiece(const GeometryDraw& draw) const {
    const DrawCall& call = draw.call;
    const uint32_t batchLimit =
        draw.tessGeometry ? tessGeometryPieceElements(draw) : std::min(kBatchElements, maxElements_);
    uint32_t limit = call.indices.indexBytes != 0 && !draw.tessGeometry ? maxElements_ : batchLimit;
    if (draw.mesh) limit = draw.mesh->task ? taskWorkgroupsOfPiece(draw) : meshWorkgroupsOfBatch(draw, maxElements_);
    const bool mergesInstances = call.instanceCount > 1 && call.count < batchLimit;
    return {
        .draw = position_.draw,
        .view = draw.viewMask == 0 ? 0 : position_.view + std::countr_zero(draw.viewMask >> position_.view),
        .instance = position_.instance,
        .instanceCount =
            mergesInstances ? std::min(call.instanceCount - position_.instance, batchLimit / call.count) : 1,
        .begin = position_.element,
        .end = position_.element + std::min(call.count - position_.element, limit),
        .strip = {position_.stripStart, position_.primitiveId},
    };
}

void DrawSplitter::advancePast(const GeometryDraw& draw, const DrawPiece& piece) {
    const DrawCall& call = draw.call;
    if (piece.end < call.count && draw.mesh) {
        position_ = {piece.draw, piece.view, piece.instance, piece.end};
    } else if (piece.end < call.count) {
        // Winding, the hub of a fan and the primitive ID depend on all restarts so far, so this scan cannot be shared.
        const RasterizationState& assembly = call.state->rasterization;
        visitElements(call, assembly.primitiveRestartEnable, [&](const auto& elements) {
            const Strip strip = forEachStrip(elements, topologyOf(*call.state), piece.strip, piece.begin, piece.end,
                                             [](Strip, uint32_t, uint32_t) {});
            position_ = {piece.draw, piece.view, piece.instance, piece.end, strip.start, strip.firstPrimitiveId};
        });
    } else if (piece.instanceCount < call.instanceCount - piece.instance) {
        position_ = {piece.draw, piece.view, piece.instance + piece.instanceCount};
    } else if (draw.viewMask >> piece.view > 1) {
        position_ = {piece.draw, piece.view + 1};
    } else {
        position_ = {piece.draw + 1};
    }
}

}  // namespace frisket
