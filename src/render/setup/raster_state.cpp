#include "render/setup/raster_state.h"

#include <bit>
#include <cmath>

#include "format/format_info.h"
#include "render/description/topology.h"
#include "routine/mesh_routines.h"
#include "routine/tess_geometry_routines.h"

namespace frisket {
namespace {

PixelBounds boundsOf(const VkRect2D& rect) {
    const auto last = [](int64_t offset, int64_t extent) {
        return static_cast<int32_t>(std::min<int64_t>(offset + extent - 1, kClipMaxPixels));
    };
    return {rect.offset.x, rect.offset.y, last(rect.offset.x, rect.extent.width),
            last(rect.offset.y, rect.extent.height)};
}

// The pixels that a viewport touches along one axis.
struct ViewportSpan {
    ViewportSpan(float from, float extent) {
        const float low = bounded(std::min(from, from + extent));
        const float high = bounded(std::max(from, from + extent));
        first = static_cast<int32_t>(low);
        const auto end = static_cast<int32_t>(high);
        const bool endsInPixel = static_cast<float>(end) != high;
        last = endsInPixel ? end : end - 1;
        isFractional = endsInPixel || static_cast<float>(first) != low;
    }

    static float bounded(float pixels) { return pixels > 0 ? std::min<float>(pixels, kClipMaxPixels) : 0; }

    int32_t first;
    int32_t last;
    bool isFractional;
};

// The minimum resolvable difference, which the specification's "Depth Bias" calls r.
float minResolvableDifference(const DepthBias& bias, VkFormat format, float maxDepth) {
    if (bias.representation == VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT) return 1;
    const FormatInfo& info = formatInfo(format);
    if (!info.hasDepth()) return 0;
    if (info.isFloat()) {
        // Forced to be like a fixed-point format, a float counts as one of 24 bits.
        if (bias.representation != VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORMAT_EXT) return 0x1p-24F;
        constexpr uint32_t kExponentBits = 0x7F800000;
        return std::bit_cast<float>(std::bit_cast<uint32_t>(maxDepth) & kExponentBits) * 0x1p-23F;
    }
    // One step of the format. Unless that must be exact, enough is added to survive the rounding of a depth plane's
    // floats.
    if (info.channels[kDepthChannel].bits == 16) return bias.isExact ? 0x1p-16F : 0x1p-16F + 0x1p-23F;
    return bias.isExact ? 0x1p-24F : 0x1p-23F;
}

}  // namespace

RasterTarget::RasterTarget(const StateSnapshot& state, const VkRect2D& renderArea, uint32_t viewportIndex,
                           uint32_t layer)
    : transform(ViewportTransform::of(state.viewport.viewports[viewportIndex], state.rasterization.negativeOneToOne)),
      scissor(boundsOf(state.scissor.scissors[viewportIndex]).cutTo(boundsOf(renderArea))),
      flags(viewportIndex << Primitive::kViewportShift | layer << Primitive::kLayerShift) {
    const VkViewport& viewport = state.viewport.viewports[viewportIndex];
    const ViewportSpan columns(viewport.x, viewport.width);
    const ViewportSpan rows(viewport.y, viewport.height);
    polygonScissor = scissor.cutTo({columns.first, rows.first, columns.last, rows.last});
    hasFractionalSides = columns.isFractional || rows.isFractional;
}

uint32_t cornersOf(const GeometryDraw& draw) {
    if (draw.mesh) return draw.mesh->corners;
    return draw.tessGeometry && draw.tessGeometry->corners != 0 ? draw.tessGeometry->corners
                                                                : topologyOf(*draw.call.state).corners;
}

RasterState::RasterState(const GeometryDraw& draw) {
    const StateSnapshot& state = *draw.call.state;
    const RasterizationState& rasterization = state.rasterization;
    corners = cornersOf(draw);
    polygonMode = state.primitives.polygonMode;
    clockwiseIsBack = rasterization.frontFace == VK_FRONT_FACE_COUNTER_CLOCKWISE;
    cullsFront = (rasterization.cullMode & VK_CULL_MODE_FRONT_BIT) != 0;
    cullsBack = (rasterization.cullMode & VK_CULL_MODE_BACK_BIT) != 0;
    hasDepthBias = rasterization.depthBiasEnable;
    hasInterpolants = draw.vertexRoutine->varyings.hasInterpolants != 0;
    recordBytes = sizeof(Primitive) + (hasInterpolants ? sizeof(Interpolants) : 0);
    outcodes = clipsDepth(rasterization) ? ~0U : ~(Outcode::kNear | Outcode::kFar);
    // VK_POINT_CLIPPING_BEHAVIOR_USER_CLIP_PLANES_ONLY: a large point may reach into the viewport from outside.
    if (corners == 1) outcodes &= ~Outcode::kSides;
    sampleInsetSubpixels = kSubpixels / 2 >> std::countr_zero(draw.samples);
    // Two of the 16 standard locations lie on the border of their pixel.
    if (draw.samples == 16 || hasOwnSampleLocations(state.multisample)) sampleInsetSubpixels = 0;
    if (overestimates(state.rasterization)) sampleInsetSubpixels = -kOverestimateSubpixels;
    keepsDegenerates = overestimates(state.rasterization);
    lineWidth = rasterization.lineWidth;
    lineMode = state.primitives.lineRasterizationMode;
    stipple = state.primitives.stippledLineEnable ? rasterization.lineStipple : LineStipple{};
    depthBias = rasterization.depthBias;
    depthFormat = draw.depthFormat;
}

float RasterState::depthBiasOf(float slopeX, float slopeY, float maxDepth) const {
    const float bias = std::max(std::abs(slopeX), std::abs(slopeY)) * depthBias.slopeFactor +
                       minResolvableDifference(depthBias, depthFormat, maxDepth) * depthBias.constantFactor;
    if (depthBias.clamp > 0) return std::min(bias, depthBias.clamp);
    if (depthBias.clamp < 0) return std::max(bias, depthBias.clamp);
    return bias;
}

}  // namespace frisket
