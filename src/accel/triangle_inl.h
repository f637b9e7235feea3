// The watertight test of a vector of rays against one triangle. It is compiled once for each target of Highway's.
//
// The idea is that of Woop, Benthin and Wald (2013). The corners are moved and sheared so that the ray becomes the z
// axis. What is left is whether a triangle in the plane covers (0, 0), which three edge functions tell, as in a
// rasteriser. Two triangles compute the function of a shared edge from the same numbers, so no ray slips between them.
#if defined(FRISKET_ACCEL_TRIANGLE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FRISKET_ACCEL_TRIANGLE_INL_H
#undef FRISKET_ACCEL_TRIANGLE_INL_H
#else
#define FRISKET_ACCEL_TRIANGLE_INL_H
#endif

#include <limits>

#include "accel/ray_packet.h"
#include "accel/structure.h"
#include "base/simd_inl.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {

constexpr hn::CappedTag<float, accel::kPacketLanes> kRayFloats;
constexpr hn::CappedTag<uint32_t, accel::kPacketLanes> kRayWords;
constexpr uint32_t kRayLanes = hn::MaxLanes(kRayFloats);
using RayFloats = hn::Vec<decltype(kRayFloats)>;
using RayMask = hn::Mask<decltype(kRayFloats)>;

HWY_INLINE accel::Lanes lanesOf(RayMask mask) { return static_cast<accel::Lanes>(bitsOf(kRayFloats, mask)); }
HWY_INLINE RayFloats splat(float value) { return hn::Set(kRayFloats, value); }

struct RayVector {
    RayFloats x, y, z;
};

struct TriangleHits {
    accel::Lanes lanes;  // Those whose line passes through the triangle, at any t. The rest is for them alone.
    accel::Lanes frontLanes;
    RayFloats t;
    RayFloats barycentrics[2];
};

// The edge functions of one lane, exactly, scaled to add up to 1 or -1. False if the ray misses.
//
// A ray that is right on an edge counts as moved by a tiny step in x and a far tinier one in y. Like a rasteriser's
// fill rule, that gives it to exactly one of the triangles around an edge or a corner.
HWY_INLINE bool findExactEdges(const double (&x)[3], const double (&y)[3], float (&edges)[3]) {
    double exact[3];
    int positiveCount = 0, negativeCount = 0;
    for (size_t i = 0; i < 3; ++i) {
        const size_t from = (i + 1) % 3, to = (i + 2) % 3;
        exact[i] = x[from] * y[to] - y[from] * x[to];
        const double side = exact[i] != 0 ? exact[i] : y[from] != y[to] ? y[from] - y[to] : x[to] - x[from];
        positiveCount += side > 0 ? 1 : 0;
        negativeCount += side < 0 ? 1 : 0;
    }
    const double area = exact[0] + exact[1] + exact[2];
    if ((positiveCount != 3 && negativeCount != 3) || area == 0) return false;
    for (size_t i = 0; i < 3; ++i) edges[i] = static_cast<float>(exact[i] / (area < 0 ? -area : area));
    return true;
}

class ShearedRays {
public:
    HWY_INLINE ShearedRays(const RayVector& origin, const RayVector& direction) : origin_(origin) {
        const RayFloats x = hn::Abs(direction.x), y = hn::Abs(direction.y), z = hn::Abs(direction.z);
        isAlongX_ = hn::And(hn::Gt(x, z), hn::Ge(x, y));
        isAlongY_ = hn::And(hn::Gt(y, z), hn::Gt(y, x));
        const RayVector turned = turn(direction);
        slopeX_ = hn::Div(turned.x, turned.z);
        slopeY_ = hn::Div(turned.y, turned.z);
        speed_ = turned.z;
    }

    HWY_INLINE TriangleHits intersect(const accel::Primitive& triangle, accel::Lanes lanes) const {
        const RayVector corners[3] = {shear(triangle.corners[0]), shear(triangle.corners[1]),
                                      shear(triangle.corners[2])};
        const auto edgeFrom = [&](const RayVector& from, const RayVector& to)
                                  FRISKET_SIMD_LAMBDA { return hn::Sub(hn::Mul(from.x, to.y), hn::Mul(from.y, to.x)); };
        // Each is opposite the corner of its number. Rounding may turn one into zero, but cannot change its sign.
        RayFloats edges[3] = {edgeFrom(corners[1], corners[2]), edgeFrom(corners[2], corners[0]),
                              edgeFrom(corners[0], corners[1])};
        const RayFloats zero = hn::Zero(kRayFloats);
        const auto any = [&](auto holds) FRISKET_SIMD_LAMBDA {
            return hn::Or(hn::Or(holds(edges[0]), holds(edges[1])), holds(edges[2]));
        };
        const RayMask hasNegative = any([&](RayFloats edge) FRISKET_SIMD_LAMBDA { return hn::Lt(edge, zero); });
        const RayMask hasPositive = any([&](RayFloats edge) FRISKET_SIMD_LAMBDA { return hn::Gt(edge, zero); });
        TriangleHits hits;
        hits.lanes = lanes & ~lanesOf(hn::And(hasNegative, hasPositive));
        if (hits.lanes == 0) return hits;

        RayFloats area = hn::Add(hn::Add(edges[0], edges[1]), edges[2]);
        const RayMask hasZero = any([&](RayFloats edge) FRISKET_SIMD_LAMBDA { return hn::Eq(edge, zero); });
        const RayMask isFinite = hn::Le(hn::Abs(area), splat(std::numeric_limits<float>::max()));
        if (const accel::Lanes unsure = hits.lanes & ~lanesOf(hn::AndNot(hasZero, isFinite));
            HWY_UNLIKELY(unsure != 0)) {
            hits.lanes &= ~settle(unsure, corners, edges);
            area = hn::Add(hn::Add(edges[0], edges[1]), edges[2]);
        }
        // "Ray Face Culling": the corners of a front face run counter-clockwise for one who looks along the ray.
        hits.frontLanes = lanesOf(hn::Lt(area, zero)) ^ lanesOf(hn::Lt(speed_, zero));
        RayFloats depth = corners[0].z;
        for (size_t i = 0; i < 2; ++i) {
            hits.barycentrics[i] = hn::Abs(hn::Div(edges[i + 1], area));
            depth = hn::Add(depth, hn::Mul(hits.barycentrics[i], hn::Sub(corners[i + 1].z, corners[0].z)));
        }
        hits.t = hn::Div(depth, speed_);
        return hits;
    }

private:
    // Rotates the axes so that z is the one along which the ray moves fastest.
    HWY_INLINE RayVector turn(const RayVector& v) const {
        return {hn::IfThenElse(isAlongX_, v.y, hn::IfThenElse(isAlongY_, v.z, v.x)),
                hn::IfThenElse(isAlongX_, v.z, hn::IfThenElse(isAlongY_, v.x, v.y)),
                hn::IfThenElse(isAlongX_, v.x, hn::IfThenElse(isAlongY_, v.y, v.z))};
    }

    HWY_INLINE RayVector shear(const accel::Point& corner) const {
        const RayVector v = turn({hn::Sub(splat(corner[0]), origin_.x), hn::Sub(splat(corner[1]), origin_.y),
                                  hn::Sub(splat(corner[2]), origin_.z)});
        return {hn::Sub(v.x, hn::Mul(slopeX_, v.z)), hn::Sub(v.y, hn::Mul(slopeY_, v.z)), v.z};
    }

    // Replaces the edge functions of the lanes by exact ones, and returns the lanes that miss after all.
    HWY_INLINE static accel::Lanes settle(accel::Lanes lanes, const RayVector (&corners)[3], RayFloats (&edges)[3]) {
        alignas(64) float xs[3][kRayLanes], ys[3][kRayLanes], values[3][kRayLanes];
        for (size_t i = 0; i < 3; ++i) {
            hn::Store(corners[i].x, kRayFloats, xs[i]);
            hn::Store(corners[i].y, kRayFloats, ys[i]);
            hn::Store(edges[i], kRayFloats, values[i]);
        }
        accel::Lanes missing = 0;
        for (; lanes != 0; lanes &= lanes - 1) {
            const int lane = std::countr_zero(lanes);
            float exact[3] = {};
            if (!findExactEdges({xs[0][lane], xs[1][lane], xs[2][lane]}, {ys[0][lane], ys[1][lane], ys[2][lane]},
                                exact))
                missing |= 1U << lane;
            for (size_t i = 0; i < 3; ++i) values[i][lane] = exact[i];
        }
        for (size_t i = 0; i < 3; ++i) edges[i] = hn::Load(kRayFloats, values[i]);
        return missing;
    }

    RayVector origin_;
    RayFloats slopeX_, slopeY_, speed_;
    RayMask isAlongX_, isAlongY_;
};

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
