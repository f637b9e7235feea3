#include "render/setup/point_line_setup.h"

#include <algorithm>
#include <cmath>

namespace frisket {
namespace {

static_assert(kClipMinPixels - std::max(kMaxPointSize, kMaxLineWidth) / 2 > kGuardBandMinPixels);

// Fills in all but the depth.
bool placeQuad(const SetupContext& context, const QuadCorners& corners, const PixelBounds& scissor, Facing facing,
               Primitive& primitive) {
    const auto& [x, y] = corners;
    const int32_t inset = context.state.sampleInsetSubpixels;
    const auto [minX, maxX] = std::ranges::minmax(x);
    const auto [minY, maxY] = std::ranges::minmax(y);
    const PixelBounds bounds =
        scissor.cutTo({(minX + inset - 1) >> kSubpixelBits, (minY + inset - 1) >> kSubpixelBits,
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

// The diamond-exit rule: along the major axis, the border between the pixels whose diamonds a line has left when it
// comes to a point, and those that it has not. Ties are decided as if the point lay slightly to the left and higher.
int32_t exitBorder(int32_t x, int32_t y, bool isXMajor, bool isRising) {
    const auto fromCentre = [](int32_t subpixels) { return ((subpixels - 1) & (kSubpixels - 1)) + 1 - kSubpixels / 2; };
    const int32_t distance = std::abs(fromCentre(x)) + std::abs(fromCentre(y));
    const bool isInside = distance < kSubpixels / 2 || (distance == kSubpixels / 2 && fromCentre(x) > 0);
    const int32_t major = isXMajor ? x : y;
    const bool isAtHighBorder = isInside ? !isRising : fromCentre(major) > 0;
    return major - fromCentre(major) + (isAtHighBorder ? kSubpixels / 2 : -kSubpixels / 2);
}

}  // namespace

bool setUpPoint(const SetupContext& context, const ScreenPoint& point, Facing facing, std::byte* out) {
    const ScreenVertex& centre = point.centre;
    const float size = bounded(point.sizePixels, 1, kMaxPointSize);
    const int32_t half = roundSubpixels(size * (kSubpixels / 2.0));
    const int32_t left = centre.xSubpixels - half;
    const int32_t right = centre.xSubpixels + half;
    const int32_t top = centre.ySubpixels - half;
    const int32_t bottom = centre.ySubpixels + half;
    auto& primitive = *reinterpret_cast<Primitive*>(out);
    if (!placeQuad(context, {{left, right, right, left}, {top, top, bottom, bottom}}, point.scissor, facing, primitive))
        return false;
    primitive.depth = {centre.depth + facing.depthBias, 0, 0};
    if (context.state.hasInterpolants) {
        const float step = centre.inverseW / size;
        const float atCorner = centre.inverseW / 2 - step * static_cast<float>(half) / kSubpixels;
        *reinterpret_cast<Interpolants*>(out + sizeof(Primitive)) = {
            .inverseW = {centre.inverseW, 0, 0}, .weight1 = {atCorner, step, 0}, .weight2 = {atCorner, 0, step}};
    }
    return true;
}

LineSetup::LineSetup(const SetupContext& context, const ClippedShape& shape, uint32_t from, uint32_t to, Facing facing)
    : context_(context),
      a_(shape.corners[from]),
      b_(shape.corners[to]),
      weightsA_(shape.weights[from]),
      weightsB_(shape.weights[to]),
      facing_(facing),
      dx_(b_.xSubpixels - a_.xSubpixels),
      dy_(b_.ySubpixels - a_.ySubpixels),
      width_(bounded(context.state.lineWidth, 1, kMaxLineWidth)),
      length_(std::sqrt(dx_ * dx_ + dy_ * dy_) / kSubpixels) {
    if (context.state.lineMode == VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT) findSteps();
}

// A wide line has the steps of the thin line along its upper or left edge.
void LineSetup::findSteps() {
    width_ = std::floor(width_ + 0.5);
    isXMajor_ = std::abs(dx_) >= std::abs(dy_);
    const bool isRising = (isXMajor_ ? dx_ : dy_) > 0;
    const int32_t shift = roundSubpixels((width_ - 1) * (kSubpixels / 2.0));
    const auto borderAt = [&](const ScreenVertex& end) {
        return exitBorder(end.xSubpixels - (isXMajor_ ? 0 : shift), end.ySubpixels - (isXMajor_ ? shift : 0), isXMajor_,
                          isRising);
    };
    startSubpixels_ = borderAt(a_);
    length_ = static_cast<double>(borderAt(b_) - startSubpixels_) / (isRising ? kSubpixels : -kSubpixels);
}

// Its long sides are snapped alike, so that it stays a parallelogram. A smooth line is half a pixel larger all round.
QuadCorners LineSetup::rectangle(double begin, double end) const {
    const double margin = context_.state.lineMode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT ? 0.5 : 0;
    const double reach = (width_ / 2 + margin) / length_;
    const int32_t sideX = roundSubpixels(dy_ * reach);
    const int32_t sideY = roundSubpixels(-dx_ * reach);
    const double first = (begin - margin) / length_;
    const double last = (end + margin) / length_;
    const int32_t x0 = a_.xSubpixels + roundSubpixels(dx_ * first);
    const int32_t y0 = a_.ySubpixels + roundSubpixels(dy_ * first);
    const int32_t x1 = a_.xSubpixels + roundSubpixels(dx_ * last);
    const int32_t y1 = a_.ySubpixels + roundSubpixels(dy_ * last);
    return {{x0 + sideX, x1 + sideX, x1 - sideX, x0 - sideX}, {y0 + sideY, y1 + sideY, y1 - sideY, y0 - sideY}};
}

// It ends at borders between pixels, and holds as many centres of each step as the line is wide.
QuadCorners LineSetup::parallelogram(double begin, double end) const {
    const double step = (isXMajor_ ? dx_ : dy_) > 0 ? kSubpixels : -kSubpixels;
    const auto [low, high] =
        std::minmax({startSubpixels_ + roundSubpixels(begin * step), startSubpixels_ + roundSubpixels(end * step)});
    const auto minorAt = [&](int32_t major) {
        return isXMajor_ ? a_.ySubpixels + roundSubpixels((major - a_.xSubpixels) * dy_ / dx_)
                         : a_.xSubpixels + roundSubpixels((major - a_.ySubpixels) * dx_ / dy_);
    };
    const int32_t atLow = minorAt(low);
    const int32_t atHigh = minorAt(high);
    const int32_t half = roundSubpixels(width_ * (kSubpixels / 2.0));
    if (isXMajor_) return {{low, high, high, low}, {atLow - half, atHigh - half, atHigh + half, atLow + half}};
    return {{atLow - half, atLow + half, atHigh + half, atHigh - half}, {low, low, high, high}};
}

bool LineSetup::setUp(double begin, double end, std::byte* out) const {
    const VkLineRasterizationModeEXT mode = context_.state.lineMode;
    const bool isBresenham = mode == VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT;
    const QuadCorners corners = isBresenham ? parallelogram(begin, end) : rectangle(begin, end);
    auto& primitive = *reinterpret_cast<Primitive*>(out);
    // A wide line is cut at the viewport, as the CTS expects.
    if (!placeQuad(context_, corners, context_.target.polygonScissor, facing_, primitive)) return false;
    if (isBresenham || mode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT) {
        primitive.flags |= Primitive::kWholePixels;
    }

    const double scale = 1 / (dx_ * dx_ + dy_ * dy_);
    const double atOrigin =
        (corners.xSubpixels[0] - a_.xSubpixels) * dx_ + (corners.ySubpixels[0] - a_.ySubpixels) * dy_;
    const LineParameter t{atOrigin * scale, dx_ * scale * kSubpixels, dy_ * scale * kSubpixels};
    primitive.depth = t.between(a_.depth, b_.depth);
    primitive.depth.atOrigin += facing_.depthBias;
    if (context_.state.hasInterpolants) {
        *reinterpret_cast<Interpolants*>(out + sizeof(Primitive)) = {
            .inverseW = t.between(a_.inverseW, b_.inverseW),
            .weight1 = t.between(weightsA_.b1 * a_.inverseW, weightsB_.b1 * b_.inverseW),
            .weight2 = t.between(weightsA_.b2 * a_.inverseW, weightsB_.b2 * b_.inverseW)};
    }
    return true;
}

}  // namespace frisket
