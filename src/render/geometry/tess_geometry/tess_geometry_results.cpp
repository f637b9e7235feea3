#include "render/geometry/tess_geometry/tess_geometry_results.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "render/geometry/vertices/stream_outputs.h"
#include "render/setup/raster_state.h"

namespace frisket {

void TessGeometryResults::begin(const GeometryDraw& draw) {
    const RasterizationState& rasterization = draw.call.state->rasterization;
    draw_ = &draw;
    corners_ = cornersOf(draw);
    varyingSlots_ = draw.vertexRoutine->varyings.slotCount();
    rasterizedStream_ = draw.rasterizes ? rasterization.rasterizationStream : kMaxVertexStreams;
    lastVertexProvokes_ = frisket::lastVertexProvokes(rasterization);
    captures_ = draw.call.streams != nullptr && draw.call.streams->buffers != nullptr;
    primitiveCounts_ = {};
    for (std::vector<uint32_t>& words : capturedWords_) words.clear();
    vertexCount_ = 0;
}

uint32_t TessGeometryResults::addVertex(uint32_t stream, const VertexSlot* record) {
    if (stream != rasterizedStream_) return 0;
    const uint32_t shadedIndex = vertexCount_++;
    const size_t firstSlot = size_t{shadedIndex} * varyingSlots_;
    if (varyings_.size() < firstSlot + varyingSlots_) varyings_.resize(2 * firstSlot + varyingSlots_);
    for (size_t slot = 0; slot < varyingSlots_; ++slot) varyings_[firstSlot + slot] = slotOf(record, slot);

    size_t slot = varyingSlots_;
    const VertexSlot position = slotOf(record, slot++);
    for (size_t i = 0; i < 4; ++i) vertices_.position[i][shadedIndex] = std::bit_cast<float>(position.words[i]);
    if (draw_->tessGeometry->hasExtras) {
        const VertexSlot extras = slotOf(record, slot++);
        vertices_.pointSize[shadedIndex] = std::bit_cast<float>(extras.words[TessGeometryRoutines::kPointSize]);
        vertices_.layer[shadedIndex] = extras.words[TessGeometryRoutines::kLayer];
        vertices_.viewportIndex[shadedIndex] = extras.words[TessGeometryRoutines::kViewportIndex];
    }
    size_t word = slot * 4;
    for (size_t i = 0; i < draw_->vertexRoutine->clipDistanceCount; ++i) {
        vertices_.clipDistances[i][shadedIndex] = std::bit_cast<float>(wordOf(record, word++));
    }
    for (size_t i = 0; i < draw_->vertexRoutine->cullDistanceCount; ++i) {
        vertices_.cullDistances[i][shadedIndex] = std::bit_cast<float>(wordOf(record, word++));
    }
    return shadedIndex;
}

void TessGeometryResults::addPrimitive(uint32_t stream, const Corners& vertices, WholePrimitives::Label label) {
    const TessGeometryRoutines& routines = *draw_->tessGeometry;
    const uint32_t number = primitiveCounts_[stream]++;
    for (uint32_t corner = 0; captures_ && corner < corners_; ++corner) {
        for (const TessGeometryRoutines::Capture& capture : routines.captures[stream]) {
            capturedWords_[stream].push_back(wordOf(vertices[corner].record, capture.word));
        }
    }
    if (stream != rasterizedStream_) return;

    const Vertex& provoking = vertices[lastVertexProvokes_ ? corners_ - 1 : 0];
    AssembledPrimitive& primitive = primitives_[number];
    primitive.vertices = inSetupOrder<uint32_t>(
        {vertices[0].shadedIndex, vertices[1].shadedIndex, vertices[2].shadedIndex}, corners_, lastVertexProvokes_);
    primitive.id = routines.writesPrimitiveId
                       ? slotOf(provoking.record, varyingSlots_ + 1).words[TessGeometryRoutines::kPrimitiveId]
                       : label.id;
    continuesStrip_[number] = label.continuesStrip;
}

uint32_t TessGeometryResults::primitivesInAllStreams() const {
    return std::accumulate(primitiveCounts_.begin(), primitiveCounts_.end(), 0U);
}

std::span<AssembledPrimitive> TessGeometryResults::primitives() {
    const uint32_t count = rasterizedStream_ < kMaxVertexStreams ? primitiveCounts_[rasterizedStream_] : 0;
    std::fill_n(&primitives_[count], kMaxLanes, AssembledPrimitive{});
    return {primitives_.data(), count};
}

}  // namespace frisket
