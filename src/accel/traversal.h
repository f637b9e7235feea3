// Takes rays through a structure, a vector of them at a time.
//
// A ray meets the boxes and primitives in an order that depends only on the structure and on the signs of the ray's
// direction, and does the same arithmetic in any company. So its hits, and the order of its candidates, are the same
// with any lane count and instruction set, and whatever the other lanes hold.
#pragma once

#include "accel/ray_packet.h"

namespace frisket::accel {

// Takes each of the lanes to its next candidate, or to its end, and commits opaque triangles on the way. Returns the
// lanes that have a candidate: a box, or a triangle that is not opaque. All rays count as having `extraFlags` too.
Lanes proceed(RayPacket& rays, Lanes lanes, uint32_t extraFlags) noexcept;

}  // namespace frisket::accel
