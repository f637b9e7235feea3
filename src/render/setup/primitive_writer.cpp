#include "render/setup/primitive_writer.h"

#include <algorithm>
#include <cmath>

namespace frisket {
namespace {

Interpolants& interpolantsOf(std::byte* record) { return *reinterpret_cast<Interpolants*>(record + sizeof(Primitive)); }

// A clipped triangle is set up in parts, whose weights refer to their own corners. This makes them refer to the
// vertices of the original triangle, which hold the attributes.
void weighOriginalVertices(Interpolants& planes, VertexWeights c0, VertexWeights c1, VertexWeights c2) {
    const Interpolants part = planes;
    const auto combine = [&](double at0, double at1, double at2) {
        const auto term = [&](float Plane::* field) {
            return static_cast<float>(at0 * part.inverseW.*field + (at1 - at0) * part.weight1.*field +
                                      (at2 - at0) * part.weight2.*field);
        };
        return Plane{term(&Plane::atOrigin), term(&Plane::dx), term(&Plane::dy)};
    };
    planes.weight1 = combine(c0.b1, c1.b1, c2.b1);
    planes.weight2 = combine(c0.b2, c1.b2, c2.b2);
}

// The triangles of a fan around corner 0, and a vector's worth of spare ones.
constexpr auto kFan = [] {
    std::array<AssembledPrimitive, ClippedShape::kMaxCorners + kMaxLanes> fan{};
    for (uint32_t i = 0; i + 2 < ClippedShape::kMaxCorners; ++i) fan[i].vertices = {0, i + 1, i + 2};
    return fan;
}();

}  // namespace

std::byte* PrimitiveWriter::reserve(uint32_t records) {
    return arena_.base() + arena_.reserve(size_t{records} * context_.state.recordBytes);
}

void PrimitiveWriter::commit(uint32_t records) {
    const uint32_t recordBytes = context_.state.recordBytes;
    binner_.add(arena_.allocate(size_t{records} * recordBytes), records, recordBytes);
    if (binner_.isFull()) binner_.endDraw(draw_);
    hasWritten_ |= records != 0;
}

uint32_t PrimitiveWriter::setUpBiased(const ScreenVertex* vertices, std::span<const AssembledPrimitive> triangles,
                                      std::byte* out) const {
    const RasterState& state = context_.state;
    std::array<uint8_t, kMaxSetupTriangles> sources;
    const uint32_t count = setUpTriangles(context_, vertices, triangles, out, sources.data());
    if (!state.hasDepthBias) return count;
    for (size_t i = 0; i < count; ++i) {
        float maxDepth = 0;
        for (const uint32_t shadedIndex : triangles[sources[i]].vertices) {
            maxDepth = std::max(maxDepth, std::abs(vertices[shadedIndex].depth));
        }
        Plane& depth = reinterpret_cast<Primitive*>(out + i * state.recordBytes)->depth;
        depth.atOrigin += state.depthBiasOf(depth.dx, depth.dy, maxDepth);
    }
    return count;
}

void PrimitiveWriter::fillTriangles(const ScreenVertex* vertices, std::span<const AssembledPrimitive> triangles) {
    while (!triangles.empty()) {
        const uint32_t count = std::min<size_t>(triangles.size(), kMaxSetupTriangles);
        commit(setUpBiased(vertices, triangles.first(count), reserve(count)));
        triangles = triangles.subspan(count);
    }
}

void PrimitiveWriter::fillPolygon(const ClippedShape& polygon, const AssembledPrimitive& source) {
    const std::span<const AssembledPrimitive> fan(kFan.data(), polygon.count - 2);
    std::array<uint8_t, kMaxSetupTriangles> sources;
    std::byte* out = reserve(fan.size());
    // A triangle of the fan may have no area though the polygon has. It must not be drawn as a back face.
    SetupContext context = context_;
    context.state.keepsDegenerates = context_.state.keepsDegenerates && !facingOf(context_.state, polygon).hasArea;
    const uint32_t count = setUpTriangles(context, polygon.corners.data(), fan, out, sources.data());
    // A polygon has one bias, however many triangles fill it.
    const float depthBias = context_.state.hasDepthBias ? facingOf(context_.state, polygon).depthBias : 0;
    for (size_t i = 0; i < count; ++i) {
        std::byte* record = out + i * context_.state.recordBytes;
        if (context_.state.hasDepthBias) reinterpret_cast<Primitive*>(record)->depth.atOrigin += depthBias;
        if (!context_.state.hasInterpolants) continue;
        const auto [a, b, c] = fan[sources[i]].vertices;
        weighOriginalVertices(interpolantsOf(record), polygon.weights[a], polygon.weights[b], polygon.weights[c]);
        nameVertices(record, source.vertices, source);
    }
    commit(count);
}

void PrimitiveWriter::outlinePolygon(const ClippedShape& polygon, Facing facing, const AssembledPrimitive& source) {
    stippleCounter_ = 0;
    for (uint32_t i = 0; i < polygon.count; ++i) drawEdge(polygon, i, (i + 1) % polygon.count, facing, source);
}

void PrimitiveWriter::drawEdge(const ClippedShape& shape, uint32_t from, uint32_t to, Facing facing,
                               const AssembledPrimitive& source) {
    const LineSetup line(context_, shape, from, to, facing);
    const LineStipple stipple = context_.state.stipple;
    if (line.length() <= 0) return;
    if (stipple.pattern == LineStipple{}.pattern) return drawDash(line, 0, line.length(), source);

    // Each run of set bits is a primitive of its own, so the tiles know nothing of stipple.
    constexpr uint32_t kPatternBits = 16;
    const double factor = std::max<double>(stipple.factor, 1);
    const auto isSet = [&](uint32_t bit) { return (stipple.pattern >> bit % kPatternBits & 1) != 0; };
    const auto startOf = [&](uint32_t bit) { return std::clamp(bit * factor - stippleCounter_, 0.0, line.length()); };
    for (auto bit = static_cast<uint32_t>(stippleCounter_ / factor); startOf(bit) < line.length(); ++bit) {
        if (!isSet(bit)) continue;
        const double begin = startOf(bit);
        while (isSet(bit)) ++bit;
        drawDash(line, begin, startOf(bit), source);
    }
    stippleCounter_ = std::fmod(stippleCounter_ + line.length(), kPatternBits * factor);
}

void PrimitiveWriter::drawDash(const LineSetup& line, double begin, double end, const AssembledPrimitive& source) {
    std::byte* record = reserve(1);
    if (!line.setUp(begin, end, record)) return;
    nameVertices(record, source.vertices, source);
    commit(1);
}

void PrimitiveWriter::drawPoint(const ScreenPoint& point, Facing facing, uint32_t shadedIndex,
                                const AssembledPrimitive& source) {
    std::byte* record = reserve(1);
    if (!setUpPoint(context_, point, facing, record)) return;
    nameVertices(record, {shadedIndex, shadedIndex, shadedIndex}, source);
    commit(1);
}

void PrimitiveWriter::nameVertices(std::byte* record, const std::array<uint32_t, 3>& shadedIndices,
                                   const AssembledPrimitive& source) const {
    if (!context_.state.hasInterpolants) return;
    Interpolants& interpolants = interpolantsOf(record);
    for (uint32_t i = 0; i < 3; ++i) interpolants.vertices[i] = context_.varyings.offsetOf(shadedIndices[i]);
    interpolants.provokingVertex = context_.varyings.offsetOf(source.provokingVertex(context_.state.corners));
    interpolants.primitiveId = source.id;
}

Facing facingOf(const RasterState& state, const ClippedShape& polygon) {
    // The polygon's normal in (x, y, depth), summed over a fan. Its last component is twice the signed area.
    std::array<double, 3> normal{};
    const ScreenVertex& origin = polygon.corners[0];
    const auto edgeTo = [&](const ScreenVertex& corner) {
        return std::array{static_cast<double>(corner.xSubpixels - origin.xSubpixels),
                          static_cast<double>(corner.ySubpixels - origin.ySubpixels),
                          static_cast<double>(corner.depth) - origin.depth};
    };
    for (uint32_t i = 2; i < polygon.count; ++i) {
        const auto [ax, ay, az] = edgeTo(polygon.corners[i - 1]);
        const auto [bx, by, bz] = edgeTo(polygon.corners[i]);
        normal = {normal[0] + (ay * bz - az * by), normal[1] + (az * bx - ax * bz), normal[2] + (ax * by - ay * bx)};
    }
    // The specification counts a polygon without area as back-facing.
    Facing facing{.isBack = normal[2] == 0 || state.isBackFacing(normal[2] > 0), .hasArea = normal[2] != 0};
    if (state.hasDepthBias) {
        float maxDepth = 0;
        for (uint32_t i = 0; i < polygon.count; ++i) maxDepth = std::max(maxDepth, std::abs(polygon.corners[i].depth));
        const double scale = normal[2] == 0 ? 0 : kSubpixels / normal[2];
        facing.depthBias =
            state.depthBiasOf(static_cast<float>(normal[0] * scale), static_cast<float>(normal[1] * scale), maxDepth);
    }
    return facing;
}

}  // namespace frisket
