// Which samples a triangle covers: the specification's rules, in exact integer arithmetic.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace frisket::test {

constexpr int64_t kSubpixelsPerPixel = 256;

// Framebuffer coordinates, y downwards.
struct Point {
    int64_t xSubpixels;
    int64_t ySubpixels;
};
using Corners = std::array<Point, 3>;

// "Standard Sample Locations", for 1, 2, 4 or 8 samples.
Point samplePosition(int64_t x, int64_t y, uint32_t sample, uint32_t sampleCount);

// Twice the area `a` of "Basic Polygon Rasterization": positive for a counter-clockwise triangle.
int64_t doubledArea(const Corners& corners);

// A point on an edge belongs to the triangle if that is a top edge or a left edge.
bool covers(const Corners& corners, Point point);

}  // namespace frisket::test
