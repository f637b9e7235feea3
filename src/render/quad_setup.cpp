#include "render/quad_setup.h"

#include <algorithm>
#include <cmath>

namespace frisket {
namespace {

using Coordinates = std::array<int32_t, 4>;

static_assert(kClipMinPixels - std::max(kMaxPointSize, kMaxLineWidth) / 2 > kGuardBandMinPixels);

// Fills in all but the depth.
bool placeQuad(const SetupContext& context, const Coordinates& x, const Coordinates& y, Facing facing,
               Primitive& primitive) {
    const int32_t inset = context.state.sampleInsetSubpixels;
    const auto [minX, maxX] = std::ranges::minmax(x);
    const auto [minY, maxY] = std::ranges::minmax(y);
    const PixelBounds bounds =
        context.scissorOfQuads().cutTo({(minX + inset - 1) >> kSubpixelBits, (minY + inset - 1) >> kSubpixelBits,
                                        (maxX - inset - 1) >> kSubpixelBits, (maxY - inset - 1) >> kSubpixelBits});
    const int64_t area = int64_t{x[1] - x[0]} * (y[2] - y[0]) - int64_t{x[2] - x[0]} * (y[1] - y[0]);
    if (bounds.isEmpty() || area <= 0) return false;
    std::ranges::copy(x, primitive.xSubpixels);
    std::ranges::copy(y, primitive.ySubpixels);
    primitive.flags = context.target.flags | Primitive::kFourCorners | (facing.isBack ? Primitive::kBackFacing : 0);
    primitive.minX = bounds.minX;
    primitive.minY = bounds.minY;
    primitive.maxX = bounds.maxX;
    primitive.maxY = bounds.maxY;
    primitive.originX = static_cast<float>(x[0]) / kSubpixels;
    primitive.originY = static_cast<float>(y[0]) / kSubpixels;
    return true;
}

// NaN becomes `least` too.
float bounded(float size, float least, float most) { return size > least ? std::min(size, most) : least; }

int32_t roundSubpixels(double subpixels) { return static_cast<int32_t>(std::lrint(subpixels)); }

// The specification's t: 0 at the start of a line, 1 at its end, and constant across it.
struct LineParameter {
    double atOrigin, dx, dy;

    Plane between(double start, double end) const {
        const double rise = end - start;
        return {static_cast<float>(start + rise * atOrigin), static_cast<float>(rise * dx),
                static_cast<float>(rise * dy)};
    }
};

}  // namespace

bool setUpPoint(const SetupContext& context, const ScreenVertex& centre, float size, Facing facing, std::byte* out) {
    size = bounded(size, 1, kMaxPointSize);
    const int32_t half = roundSubpixels(size * (kSubpixels / 2.0));
    const int32_t left = centre.xSubpixels - half;
    const int32_t right = centre.xSubpixels + half;
    const int32_t top = centre.ySubpixels - half;
    const int32_t bottom = centre.ySubpixels + half;
    auto& primitive = *reinterpret_cast<Primitive*>(out);
    if (!placeQuad(context, {left, right, right, left}, {top, top, bottom, bottom}, facing, primitive)) return false;
    primitive.depth = {centre.depth + facing.depthBias, 0, 0};
    if (context.state.hasInterpolants) {
        const float step = centre.inverseW / size;
        const float atCorner = centre.inverseW / 2 - step * static_cast<float>(half) / kSubpixels;
        *reinterpret_cast<Interpolants*>(out + sizeof(Primitive)) = {
            .inverseW = {centre.inverseW, 0, 0}, .weight1 = {atCorner, step, 0}, .weight2 = {atCorner, 0, step}};
    }
    return true;
}

// The rectangle of strict lines. Its long sides are snapped alike, so that it stays a parallelogram.
bool setUpLine(const SetupContext& context, const ClippedShape& shape, uint32_t from, uint32_t to, Facing facing,
               std::byte* out) {
    const ScreenVertex& a = shape.corners[from];
    const ScreenVertex& b = shape.corners[to];
    const double dx = b.xSubpixels - a.xSubpixels;
    const double dy = b.ySubpixels - a.ySubpixels;
    const double lengthSquared = dx * dx + dy * dy;
    if (lengthSquared == 0) return false;
    const double reach =
        bounded(context.state.lineWidth, 1, kMaxLineWidth) * (kSubpixels / 2.0) / std::sqrt(lengthSquared);
    const int32_t sideX = roundSubpixels(dy * reach);
    const int32_t sideY = roundSubpixels(-dx * reach);
    const Coordinates x{a.xSubpixels + sideX, b.xSubpixels + sideX, b.xSubpixels - sideX, a.xSubpixels - sideX};
    const Coordinates y{a.ySubpixels + sideY, b.ySubpixels + sideY, b.ySubpixels - sideY, a.ySubpixels - sideY};
    auto& primitive = *reinterpret_cast<Primitive*>(out);
    if (!placeQuad(context, x, y, facing, primitive)) return false;

    const double scale = 1 / lengthSquared;
    const LineParameter t{(sideX * dx + sideY * dy) * scale, dx * scale * kSubpixels, dy * scale * kSubpixels};
    primitive.depth = t.between(a.depth, b.depth);
    primitive.depth.atOrigin += facing.depthBias;
    if (context.state.hasInterpolants) {
        *reinterpret_cast<Interpolants*>(out + sizeof(Primitive)) = {
            .inverseW = t.between(a.inverseW, b.inverseW),
            .weight1 = t.between(shape.weights[from].b1 * a.inverseW, shape.weights[to].b1 * b.inverseW),
            .weight2 = t.between(shape.weights[from].b2 * a.inverseW, shape.weights[to].b2 * b.inverseW)};
    }
    return true;
}

}  // namespace frisket
