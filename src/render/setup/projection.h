// From clip coordinates to snapped framebuffer coordinates, with a note of the planes that each vertex lies outside.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

#include "routine/primitive.h"

namespace frisket {

// A bit is set for each half-space that a vertex is outside of.
struct Outcode {
    static constexpr uint32_t kLeft = 1U << 0;
    static constexpr uint32_t kRight = 1U << 1;
    static constexpr uint32_t kTop = 1U << 2;
    static constexpr uint32_t kBottom = 1U << 3;
    static constexpr uint32_t kSides = kLeft | kRight | kTop | kBottom;
    static constexpr uint32_t kNear = 1U << 4;
    static constexpr uint32_t kFar = 1U << 5;
    static constexpr uint32_t kFirstClipDistance = 1U << 8;
    static constexpr uint32_t kClipDistances = 0xFFU << 8;
    static constexpr uint32_t kFirstCullDistance = 1U << 16;
    static constexpr uint32_t kCullDistances = 0xFFU << 16;
    static constexpr uint32_t kHalfSpaces = kSides | kNear | kFar | kClipDistances | kCullDistances;

    // These two are not half-spaces: a primitive is not rejected because all its vertices have one.
    static constexpr uint32_t kNotProjectable = 1U << 6;  // near or beyond the guard band, or w is not positive
    static constexpr uint32_t kNotFinite = 1U << 7;
};

// Where the clipper cuts: far enough inside the guard band to leave room for wide lines and large points.
constexpr int kClipMinPixels = kGuardBandMinPixels / 2;
constexpr int kClipMaxPixels = kGuardBandMaxPixels + kGuardBandMinPixels / 2;

// Framebuffer coordinates are scale * (clip / w) + offset: x and y in subpixels, then depth.
struct ViewportTransform {
    std::array<float, 3> scale;
    std::array<float, 3> offset;
    float nearZ;  // the near plane is z = nearZ * w

    static ViewportTransform of(const VkViewport& viewport, bool negativeOneToOne) {
        const float depthScale = (viewport.maxDepth - viewport.minDepth) * (negativeOneToOne ? 0.5F : 1);
        const float depthOffset = negativeOneToOne ? (viewport.minDepth + viewport.maxDepth) / 2 : viewport.minDepth;
        const float halfWidth = viewport.width / 2;
        const float halfHeight = viewport.height / 2;
        return {{halfWidth * kSubpixels, halfHeight * kSubpixels, depthScale},
                {(viewport.x + halfWidth) * kSubpixels, (viewport.y + halfHeight) * kSubpixels, depthOffset},
                negativeOneToOne ? -1.0F : 0.0F};
    }
};

struct alignas(16) ScreenVertex {
    int32_t xSubpixels;
    int32_t ySubpixels;
    float depth;
    float inverseW;
};

// All arrays are read and written in whole vectors, and need room for that.
struct Projection {
    std::array<const float*, 4> clipPositions;
    ScreenVertex* screen;
    uint32_t* outcodes;
    uint32_t count;
};

// Returns whether any vertex has one of the `watched` outcodes.
bool project(const ViewportTransform& transform, const Projection& vertices, uint32_t watched);

}  // namespace frisket
