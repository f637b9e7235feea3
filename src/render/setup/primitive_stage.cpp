#include "render/setup/primitive_stage.h"

#include <algorithm>

namespace frisket {

void PrimitiveStage::begin(const VkRect2D& renderArea, uint32_t layers) {
    renderArea_ = renderArea;
    layers_ = layers;
    draw_ = nullptr;
}

void PrimitiveStage::adopt(const GeometryDraw& draw) {
    const bool isAlike = draw_ != nullptr && draw_->call.state == draw.call.state &&
                         draw_->vertexRoutine == draw.vertexRoutine && draw_->samples == draw.samples &&
                         draw_->depthFormat == draw.depthFormat;
    draw_ = &draw;
    if (isAlike) return;
    context_.state = RasterState(draw);
    context_.target = RasterTarget(*draw.call.state, renderArea_, 0, 0);
}

void PrimitiveStage::aimAt(uint32_t viewportIndex, uint32_t layer) {
    if (context_.target.flags == (viewportIndex << Primitive::kViewportShift | layer << Primitive::kLayerShift)) return;
    context_.target = RasterTarget(*draw_->call.state, renderArea_, viewportIndex, layer);
}

// The specification leaves an index beyond the last viewport undefined.
uint32_t PrimitiveStage::viewportOf(uint32_t shadedIndex) const {
    if (!draw_->vertexRoutine->writesViewportIndex) return 0;
    const uint32_t index = vertices_.viewportIndex[shadedIndex];
    return index < std::min(draw_->call.state->rasterization.viewportCount, kMaxViewports) ? index : 0;
}

bool PrimitiveStage::fillsTriangles() const {
    return context_.state.corners == 3 && context_.state.polygonMode == VK_POLYGON_MODE_FILL;
}

// Wide lines reach beyond the viewport, so no scissor can stand in for its sides.
uint32_t PrimitiveStage::clippedOutcodes() const {
    const bool clipsSides = !fillsTriangles() || context_.target.hasFractionalSides;
    return context_.state.outcodes & ((clipsSides ? Outcode::kSides : 0) | Outcode::kNear | Outcode::kFar |
                                      Outcode::kClipDistances | Outcode::kNotProjectable);
}

bool PrimitiveStage::run(const ShadedPiece& piece) {
    adopt(piece.draw);
    const VertexRoutine& routine = *piece.draw.vertexRoutine;
    // Vulkan leaves a layer beyond the last undefined. OpenGL ignores the layer where there is only one.
    const bool writesLayer = routine.writesLayer && piece.draw.viewMask == 0 && layers_ > 1;
    if (piece.view >= layers_) return false;
    aimAt(0, piece.view);
    context_.varyings = piece.varyings;
    writer_.beginDraw(piece.drawNumber);

    const bool mayClip = projectVertices(piece.vertexCount);
    const bool hasDistances = routine.clipDistanceCount + routine.cullDistanceCount != 0;
    if (!mayClip && !hasDistances && !writesLayer && !routine.writesViewportIndex && fillsTriangles()) {
        writer_.fillTriangles(screen_.data(), piece.primitives);
        return writer_.hasWritten();
    }

    markDistances(piece.vertexCount);
    const auto targetOf = [&](const AssembledPrimitive& primitive) {
        const uint32_t shadedIndex = primitive.provokingVertex(context_.state.corners);
        return std::pair(viewportOf(shadedIndex), writesLayer ? vertices_.layer[shadedIndex] : piece.view);
    };
    for (auto first = piece.primitives.begin(); first != piece.primitives.end();) {
        const auto target = targetOf(*first);
        const auto last = !writesLayer && !routine.writesViewportIndex
                              ? piece.primitives.end()
                              : std::find_if(first, piece.primitives.end(),
                                             [&](const auto& primitive) { return targetOf(primitive) != target; });
        if (target.second < layers_) {
            aimAt(target.first, target.second);
            runForTarget({first, last},
                         piece.continuesStrip ? piece.continuesStrip + (first - piece.primitives.begin()) : nullptr);
        }
        first = last;
    }
    return writer_.hasWritten();
}

// All vertices of a primitive must name the same viewport, so each can be projected by its own.
bool PrimitiveStage::projectVertices(uint32_t count) {
    const uint32_t watched = clippedOutcodes() | Outcode::kNotFinite;
    const auto& rows = vertices_.position;
    const StateSnapshot& state = *draw_->call.state;
    bool mayClip = false;
    for (uint32_t first = 0; first < count;) {
        const uint32_t viewportIndex = viewportOf(first);
        uint32_t end = draw_->vertexRoutine->writesViewportIndex ? first + 1 : count;
        while (end < count && viewportOf(end) == viewportIndex) ++end;
        mayClip |= project(
            ViewportTransform::of(state.viewport.viewports[viewportIndex], state.rasterization.negativeOneToOne),
            {{&rows[0][first], &rows[1][first], &rows[2][first], &rows[3][first]},
             &screen_[first],
             &outcodes_[first],
             end - first},
            watched);
        first = end;
    }
    return mayClip;
}

void PrimitiveStage::markDistances(uint32_t count) {
    const auto mark = [&](const VertexArrays::Row<float>& distances, uint32_t outcode) {
        for (uint32_t i = 0; i < count; ++i) outcodes_[i] |= distances[i] >= 0 ? 0 : outcode;
    };
    for (uint32_t i = 0; i < draw_->vertexRoutine->clipDistanceCount; ++i) {
        mark(vertices_.clipDistances[i], Outcode::kFirstClipDistance << i);
    }
    for (uint32_t i = 0; i < draw_->vertexRoutine->cullDistanceCount; ++i) {
        mark(vertices_.cullDistances[i], Outcode::kFirstCullDistance << i);
    }
}

// Triangles that need no clipping gather at the front, to be set up together before the next one that does.
void PrimitiveStage::runForTarget(std::span<AssembledPrimitive> primitives, const bool* continuesStrip) {
    const uint32_t rejected = context_.state.outcodes & Outcode::kHalfSpaces;
    const uint32_t clipped = clippedOutcodes();
    const bool fills = fillsTriangles();
    size_t gathered = 0;
    for (const AssembledPrimitive primitive : primitives) {
        if (continuesStrip != nullptr && !*continuesStrip++) writer_.stippleCounter() = 0;
        const auto [a, b, c] = primitive.vertices;
        const uint32_t inAny = outcodes_[a] | outcodes_[b] | outcodes_[c];
        const uint32_t inAll = outcodes_[a] & outcodes_[b] & outcodes_[c];
        if (((inAll & rejected) | (inAny & Outcode::kNotFinite)) != 0) continue;
        if (fills && (inAny & clipped) == 0) {
            primitives[gathered++] = primitive;
            continue;
        }
        writer_.fillTriangles(screen_.data(), primitives.first(gathered));
        gathered = 0;
        drawSingly(primitive, inAny & clipped);
    }
    writer_.fillTriangles(screen_.data(), primitives.first(gathered));
}

ClippedShape PrimitiveStage::shapeOf(const AssembledPrimitive& primitive, uint32_t outcodes) const {
    const uint32_t corners = context_.state.corners;
    if (outcodes != 0) {
        const ClipVolume volume{context_.target.transform, clippedOutcodes(), draw_->vertexRoutine->clipDistanceCount};
        return clip(volume, vertices_, primitive, corners);
    }
    ClippedShape shape;
    shape.count = corners;
    for (uint32_t i = 0; i < corners; ++i) {
        shape.corners[i] = screen_[primitive.vertices[i]];
        shape.weights[i] = {i == 1 ? 1.0F : 0.0F, i == 2 ? 1.0F : 0.0F};
    }
    return shape;
}

void PrimitiveStage::drawSingly(const AssembledPrimitive& primitive, uint32_t outcodes) {
    const RasterState& state = context_.state;
    if (state.corners == 1) return drawPoint(primitive.vertices[0], {}, primitive);
    const ClippedShape shape = shapeOf(primitive, outcodes);
    if (shape.count == 0) return;
    if (state.corners == 2) return writer_.drawLine(shape, primitive);
    if (fillsTriangles()) return writer_.fillPolygon(shape, primitive);

    const Facing facing = facingOf(state, shape);
    if (state.isCulled(facing.isBack)) return;
    if (state.polygonMode == VK_POLYGON_MODE_LINE) return writer_.outlinePolygon(shape, facing, primitive);
    for (const uint32_t shadedIndex : primitive.vertices) drawPoint(shadedIndex, facing, primitive);
}

void PrimitiveStage::drawPoint(uint32_t shadedIndex, Facing facing, const AssembledPrimitive& source) {
    if ((outcodes_[shadedIndex] & clippedOutcodes()) != 0) return;
    const float size = draw_->vertexRoutine->writesPointSize ? vertices_.pointSize[shadedIndex] : 1;
    // What a point from outside would cover beyond the viewport may belong to another view of the same target.
    const bool isOutside = (outcodes_[shadedIndex] & Outcode::kSides) != 0;
    const PixelBounds& scissor = isOutside ? context_.target.polygonScissor : context_.target.scissor;
    writer_.drawPoint({screen_[shadedIndex], size, scissor}, facing, shadedIndex, source);
}

}  // namespace frisket
