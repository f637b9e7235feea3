// A primitive after set-up: what the geometry stage leaves in bin memory for the tiles.
#pragma once

#include <bit>
#include <cstdint>

namespace frisket {

constexpr int kSubpixelBits = 8;
constexpr int kSubpixels = 1 << kSubpixelBits;

// Conservative rasterization moves each edge out by this much, which makes up for the snapping of its ends.
constexpr int kOverestimateSubpixels = 1;

// Corners lie within the guard band, so that an edge function changes by less than 2^30 across a tile.
constexpr int kGuardBandMinPixels = -8191;
constexpr int kGuardBandMaxPixels = 24575;

// A byte offset from the start of bin memory: half the size of a pointer, and a vector lane can hold it.
using BinOffset = uint32_t;

// A value that is linear on the screen: fma(dy, y - originY, fma(dx, x - originX, atOrigin)), in pixels, where the
// origin is the primitive's first corner.
struct Plane {
    float atOrigin;
    float dx;
    float dy;
};

// What coverage and the depth-stencil test need. Points and lines arrive as convex quadrilaterals.
struct alignas(64) Primitive {
    static constexpr uint32_t kBackFacing = 1U << 0;
    static constexpr uint32_t kFourCorners = 1U << 1;
    // Coverage is decided at the pixel's centre for all its samples, as for Bresenham lines.
    static constexpr uint32_t kWholePixels = 1U << 2;
    static constexpr uint32_t kViewportShift = 8;  // the viewport index is the second byte
    static constexpr uint32_t kLayerShift = 16;    // the layer, or the view under multiview, is the top half

    // Snapped framebuffer coordinates, clockwise on a screen whose y points down, whichever face is seen:
    // (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0) > 0. The top-left rule decides samples on an edge.
    // A triangle repeats its first corner as the fourth.
    int32_t xSubpixels[4];
    int32_t ySubpixels[4];
    // Window depth with the bias applied, neither clamped nor converted to the attachment's format.
    Plane depth;
    uint32_t flags;
    // Inclusive pixel bounds, never empty, already cut to the scissor and the render area (and, for polygons, to the
    // viewport). Nothing outside them is covered.
    uint16_t minX, minY, maxX, maxY;
    float originX;  // xSubpixels[0] in pixels
    float originY;
};

// Follows its Primitive in memory when the draw has a fragment routine.
//
// Attributes are never set up or clipped. The fragment routine weighs the three vertices of the original primitive:
// v0 + b1 * (v1 - v0) + b2 * (v2 - v0), where b = weight / inverseW. A line has no weight2. A point has
// one vertex three times, and (b1, b2) is its PointCoord.
struct alignas(64) Interpolants {
    Plane inverseW;
    uint32_t primitiveId;
    Plane weight1;  // b1 / w
    uint32_t unused1;
    Plane weight2;  // b2 / w
    uint32_t unused2;
    BinOffset vertices[3];
    BinOffset provokingVertex;
};

// How the vertices of Interpolants relate to those that a fragment shader numbers 0, 1 and 2.
enum class VertexOrder : uint32_t {
    Triangle,               // 0, 1, 2
    TriangleLastProvoking,  // 2, 0, 1
    Line,                   // 0, 1; the shader's vertex 2 is its vertex 1
    Point,
};

// A vertex in bin memory is an array of 16-byte slots that holds only what the fragment shader reads.
struct VaryingLayout {
    uint32_t locations = 0;       // a bit for each location; each takes one slot of four 32-bit components
    uint8_t clipDistances = 0;    // how many the fragment shader reads
    uint8_t cullDistances = 0;    // they follow the clip distances, in the same slots
    uint8_t hasPosition = 0;      // the clip-space position, whose w undoes perspective for NoPerspective inputs
    uint8_t hasInterpolants = 0;  // whether the draw has a fragment routine at all
    uint8_t hasShadingRate = 0;   // PrimitiveShadingRateKHR, in a last slot that only the tile itself reads

    static constexpr uint32_t kSlotBytes = 16;

    uint32_t slotOfLocation(uint32_t location) const { return std::popcount(locations & ((1U << location) - 1)); }
    uint32_t firstDistanceSlot() const { return std::popcount(locations); }
    uint32_t positionSlot() const { return firstDistanceSlot() + (clipDistances + cullDistances + 3) / 4; }
    uint32_t shadingRateSlot() const { return positionSlot() + hasPosition; }
    uint32_t slotCount() const { return shadingRateSlot() + hasShadingRate; }
};

}  // namespace frisket
