// A draw's rasterization state, in the form that clipping and set-up use.
#pragma once

#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <cstdint>

#include "render/bin/bins.h"
#include "render/description/geometry_draw.h"
#include "render/setup/projection.h"
#include "routine/primitive.h"
#include "state/state_snapshot.h"

namespace frisket {

// Inclusive.
struct PixelBounds {
    int32_t minX, minY, maxX, maxY;

    bool isEmpty() const { return minX > maxX || minY > maxY; }
    PixelBounds cutTo(const PixelBounds& other) const {
        return {std::max(minX, other.minX), std::max(minY, other.minY), std::min(maxX, other.maxX),
                std::min(maxY, other.maxY)};
    }
};

// What depends on the viewport and the layer that a primitive goes to.
struct RasterTarget {
    RasterTarget() = default;
    RasterTarget(const StateSnapshot& state, const VkRect2D& renderArea, uint32_t viewportIndex, uint32_t layer);

    ViewportTransform transform;
    PixelBounds scissor;  // cut to the render area
    // Cut to the viewport as well. Scissoring to this is cheaper than clipping polygons at the viewport's sides.
    PixelBounds polygonScissor;
    // A side of the viewport runs through pixels. No scissor can express that, so polygons are clipped after all.
    bool hasFractionalSides;
    uint32_t flags;  // the viewport and the layer, as in Primitive::flags
};

// Of the primitives that reach the rasterizer.
uint32_t cornersOf(const GeometryDraw& draw);

struct RasterState {
    RasterState() = default;
    explicit RasterState(const GeometryDraw& draw);

    // `isClockwise` as Primitive defines it.
    bool isBackFacing(bool isClockwise) const { return isClockwise == clockwiseIsBack; }
    bool isCulled(bool isBack) const { return isBack ? cullsBack : cullsFront; }
    // For a polygon whose depth changes by these slopes from pixel to pixel, and has this greatest magnitude.
    float depthBiasOf(float slopeX, float slopeY, float maxDepth) const;

    uint32_t corners;
    VkPolygonMode polygonMode;
    bool clockwiseIsBack;
    bool cullsFront;
    bool cullsBack;
    bool hasDepthBias;
    bool hasInterpolants;
    bool keepsDegenerates;  // conservative rasterization draws the pixels that a triangle without area touches
    uint32_t recordBytes;
    uint32_t outcodes;  // those that the state does not switch off
    // No sample is nearer than this to the border of its pixel. Negative where coverage reaches beyond the pixel.
    int32_t sampleInsetSubpixels;
    float lineWidth;
    VkLineRasterizationModeEXT lineMode;
    LineStipple stipple;  // solid unless it is enabled
    DepthBias depthBias;
    VkFormat depthFormat;
};

}  // namespace frisket
