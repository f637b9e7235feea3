// Sets up points and lines, each as a quadrilateral with planes of its own.
#pragma once

#include <cstddef>

#include "render/clipper.h"
#include "render/triangle_setup.h"

namespace frisket {

// What a point or line takes over from the polygon that it outlines.
struct Facing {
    bool isBack = false;
    float depthBias = 0;
};

// Both write one record, less the vertices and the primitive ID, and return whether it may cover a sample.
bool setUpPoint(const SetupContext& context, const ScreenVertex& centre, float size, Facing facing, std::byte* out);
// From one corner of `shape` to another.
bool setUpLine(const SetupContext& context, const ClippedShape& shape, uint32_t from, uint32_t to, Facing facing,
               std::byte* out);

}  // namespace frisket
