// Clips one line or triangle in homogeneous coordinates. Few need it: the guard band takes care of most.
#pragma once

#include <array>
#include <cstdint>

#include "base/settings.h"
#include "render/description/assembled_primitive.h"
#include "render/setup/projection.h"
#include "routine/vertex_routine.h"

namespace frisket {

// A point's barycentric weights for the second and third vertex of the original primitive.
struct VertexWeights {
    float b1;
    float b2;
};

// A convex polygon in the winding of its triangle, or the two ends of a line.
struct ClippedShape {
    // Each of at most 18 planes adds a corner. The rest is room for a whole vector.
    static constexpr uint32_t kMaxCorners = 32;

    uint32_t count = 0;  // zero if nothing is left
    std::array<ScreenVertex, kMaxCorners> corners;
    std::array<VertexWeights, kMaxCorners> weights;
};

struct ClipVolume {
    const ViewportTransform& transform;
    uint32_t planes;  // outcodes of the view volume; the guard band always clips
    uint32_t clipDistanceCount;
};

// An edge is cut at the same points whichever primitive it belongs to, so clipping opens no cracks in a mesh.
ClippedShape clip(const ClipVolume& volume, const VertexArrays& vertices, const AssembledPrimitive& primitive,
                  uint32_t corners);

}  // namespace frisket
