// Sets up points and lines, each as a quadrilateral with planes of its own.
#pragma once

#include <cstddef>

#include "render/setup/clipper.h"
#include "render/setup/triangle_setup.h"

namespace frisket {

// What a point or line takes over from the polygon that it outlines.
struct Facing {
    bool isBack = false;
    float depthBias = 0;
    bool hasArea = true;
};

struct ScreenPoint {
    ScreenVertex centre;
    float sizePixels;
    PixelBounds scissor;
};

// Writes one record, less the vertices and the primitive ID, and returns whether it may cover a sample.
bool setUpPoint(const SetupContext& context, const ScreenPoint& point, Facing facing, std::byte* out);

// A quadrilateral's corners, in the order of Primitive.
struct QuadCorners {
    std::array<int32_t, 4> xSubpixels;
    std::array<int32_t, 4> ySubpixels;
};

// The line from one corner of `shape` to another.
class LineSetup {
public:
    LineSetup(const SetupContext& context, const ClippedShape& shape, uint32_t from, uint32_t to, Facing facing);

    // In the units of stipple: pixels, or the steps of a Bresenham line. Nothing is drawn unless it is positive.
    double length() const { return length_; }
    // Like setUpPoint, for a part of the length.
    bool setUp(double begin, double end, std::byte* out) const;

private:
    void findSteps();
    QuadCorners rectangle(double begin, double end) const;
    QuadCorners parallelogram(double begin, double end) const;

    const SetupContext& context_;
    const ScreenVertex& a_;
    const ScreenVertex& b_;
    VertexWeights weightsA_;
    VertexWeights weightsB_;
    Facing facing_;
    double dx_;  // in subpixels
    double dy_;
    double width_;  // in pixels
    double length_;
    // Of a Bresenham line: its major axis, and the border between pixels on that axis where the first step begins.
    bool isXMajor_ = false;
    int32_t startSubpixels_ = 0;
};

}  // namespace frisket
