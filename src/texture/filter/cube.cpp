#include "texture/filter/cube.h"

#include "jit/builder/ops.h"

namespace frisket {
namespace {

using namespace jit;

// Directions are numbered like the faces that they point at.
enum Direction : uint32_t { PlusX, MinusX, PlusY, MinusY, PlusZ, MinusZ };

// Where i and j grow on each face.
constexpr uint32_t kFaceAxes[6][2] = {{MinusZ, MinusY}, {PlusZ, MinusY}, {PlusX, PlusZ},
                                      {PlusX, MinusZ},  {PlusX, MinusY}, {MinusX, MinusY}};

// A crossing is a byte: the new face, and how the shared edge lies on it.
constexpr uint32_t kFaceBits = 7;
constexpr uint32_t kEntersAlongJ = 8;
constexpr uint32_t kEntersAtFarEnd = 16;
constexpr uint32_t kEdgeIsReversed = 32;

constexpr uint32_t crossing(uint32_t face, uint32_t axis, bool atFarEnd) {
    const uint32_t newFace = kFaceAxes[face][axis] ^ (atFarEnd ? 0 : 1);
    const uint32_t newAxis = kFaceAxes[newFace][1] / 2 == face / 2 ? 1 : 0;
    return newFace | (newAxis == 1 ? kEntersAlongJ : 0) | (kFaceAxes[newFace][newAxis] == face ? kEntersAtFarEnd : 0) |
           (kFaceAxes[newFace][1 - newAxis] != kFaceAxes[face][1 - axis] ? kEdgeIsReversed : 0);
}

constexpr uint32_t crossingsOf(uint32_t face) {
    return crossing(face, 0, false) | crossing(face, 0, true) << 8 | crossing(face, 1, false) << 16 |
           crossing(face, 1, true) << 24;
}

}  // namespace

CubeFace::CubeFace(const Vector3& direction) {
    const auto& [x, y, z] = direction;
    // Ties go to z, then to y.
    isZ_ = abs(z) >= max(abs(x), abs(y));
    isY_ = abs(y) >= abs(x);
    isNegative_ = select(isZ_, z, select(isY_, y, x)) < 0.0f;
    projected_ = project(direction);
    inverseMajor_ = 1.0f / projected_[2];
}

Vector3 CubeFace::project(const Vector3& vector) const {
    const auto& [x, y, z] = vector;
    const auto flipped = [&](F32s value) { return select(isNegative_, -value, value); };
    return {select(isZ_, flipped(x), select(isY_, x, flipped(-z))), select(isY_ & !isZ_, flipped(z), -y),
            flipped(select(isZ_, z, select(isY_, y, x)))};
}

I32s CubeFace::index() const {
    return select(isZ_, I32s(PlusZ), select(isY_, I32s(PlusY), I32s(PlusX))) + convert(isNegative_, kI32);
}

Vector3 CubeFace::position() const {
    const auto coordinate = [&](F32s along) { return clamp(fma(along * inverseMajor_, 0.5f, 0.5f), 0.0f, 1.0f); };
    return {coordinate(projected_[0]), coordinate(projected_[1]), 0.0f};
}

Vector3 CubeFace::derivative(const Vector3& change) const {
    const Vector3 moved = project(change);
    const auto quotientRule = [&](unsigned axis) {
        return (moved[axis] - projected_[axis] * inverseMajor_ * moved[2]) * (inverseMajor_ * 0.5f);
    };
    return {quotientRule(0), quotientRule(1), 0.0f};
}

CubeTexel crossCubeEdge(const CubeTexel& texel, I32s size) {
    const I32s last = size - 1;
    const Mask leavesAlongJ = U32s(texel.j) > last;
    const Mask leaves = leavesAlongJ | (U32s(texel.i) > last);
    const I32s edge = convert(leavesAlongJ, kI32) * 2 + convert(select(leavesAlongJ, texel.j, texel.i) > 0, kI32);
    const U32s table = makeVector(kU32.withLanes(8), [](unsigned face) { return crossingsOf(face % 6); });
    const U32s way = permute(table, texel.face) >> (edge * 8);

    const I32s before = clamp(select(leavesAlongJ, texel.i, texel.j), 0, last);
    const I32s along = select((way & kEdgeIsReversed) != 0, last - before, before);
    const I32s across = select((way & kEntersAtFarEnd) != 0, last, 0);
    const Mask entersAlongJ = (way & kEntersAlongJ) != 0;
    return {select(leaves, I32s(way & kFaceBits), texel.face),
            select(leaves, select(entersAlongJ, along, across), texel.i),
            select(leaves, select(entersAlongJ, across, along), texel.j)};
}

}  // namespace frisket
