// An axis-aligned box, as the build computes with it.
#pragma once

#include <limits>

#include "accel/structure.h"

namespace frisket::accel {

// x, y, z and a spare lane.
using Float4 = float __attribute__((vector_size(16)));

inline Float4 toFloat4(const Point& point) { return Float4{point[0], point[1], point[2], 0}; }
// With a NaN in `a` these give `b`.
inline Float4 lower(Float4 a, Float4 b) { return a < b ? a : b; }
inline Float4 higher(Float4 a, Float4 b) { return a > b ? a : b; }
inline Float4 magnitude(Float4 a) { return higher(a, -a); }

// The default is empty.
struct Box {
    Float4 min = Float4{} + std::numeric_limits<float>::infinity();
    Float4 max = Float4{} - std::numeric_limits<float>::infinity();

    void add(const Box& other) {
        min = lower(other.min, min);
        max = higher(other.max, max);
    }
    void add(Float4 point) { add(Box{point, point}); }

    Float4 size() const { return max - min; }
    Float4 center() const { return (min + max) * 0.5F; }
    float halfArea() const {
        const Float4 sides = size();
        return sides[0] * sides[1] + sides[1] * sides[2] + sides[2] * sides[0];
    }

    // Without infinities and NaNs, and small enough that the sum of two coordinates is finite.
    Box tamed() const {
        const Float4 limit = Float4{} + 1e37F;
        return {lower(higher(min, -limit), limit), higher(lower(max, limit), -limit)};
    }
};

}  // namespace frisket::accel
