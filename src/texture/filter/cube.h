// Generates the geometry of cube maps: which face a direction meets, and what lies across a face's edges.
#pragma once

#include "jit/builder/value.h"

#include <array>

namespace frisket {

using Vector3 = std::array<jit::F32s, 3>;

class CubeFace {
public:
    explicit CubeFace(const Vector3& direction);

    jit::I32s index() const;
    // (s, t) on the face, each from 0 to 1.
    Vector3 position() const;
    // The change of (s, t) for a small change of the direction.
    Vector3 derivative(const Vector3& change) const;

private:
    // (sc, tc, |rc|) of the specification's table, on this face.
    Vector3 project(const Vector3& vector) const;

    jit::Mask isZ_;
    jit::Mask isY_;  // where not isZ_
    jit::Mask isNegative_;
    Vector3 projected_;
    jit::F32s inverseMajor_;
};

struct CubeTexel {
    jit::I32s face;
    jit::I32s i;
    jit::I32s j;
};

// Moves a texel that lies one beyond an edge of its face to the neighbouring face, and leaves others alone. One that
// lies beyond a corner becomes one of the three texels that meet there.
CubeTexel crossCubeEdge(const CubeTexel& texel, jit::I32s size);

}  // namespace frisket
