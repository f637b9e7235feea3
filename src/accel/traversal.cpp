// The rules of "Ray Traversal": instances, culling, opacity, and what becomes of a hit.
#include "accel/traversal.h"

#include <vulkan/vulkan_core.h>

#include <utility>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "accel/traversal.cpp"
#include <hwy/foreach_target.h>

#include "accel/tree_walk_inl.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {
namespace {

using accel::Hit;
using accel::kNoIndex;
using accel::Lanes;
using accel::Progress;
using accel::Row;
using RayWords = hn::Vec<decltype(kRayWords)>;

alignas(64) constexpr uint32_t kLaneBits[] = {1,   2,   4,    8,    16,   32,   64,    128,
                                              256, 512, 1024, 2048, 4096, 8192, 16384, 32768};

HWY_INLINE RayWords splatWord(uint32_t word) { return hn::Set(kRayWords, word); }
HWY_INLINE auto maskOf(Lanes lanes) { return hn::TestBit(splatWord(lanes), hn::Load(kRayWords, kLaneBits)); }
HWY_INLINE Lanes lanesWithAny(RayWords words, uint32_t bits) {
    return static_cast<Lanes>(bitsOf(kRayWords, hn::Ne(hn::And(words, splatWord(bits)), hn::Zero(kRayWords))));
}

HWY_INLINE RayVector transformDirection(const accel::Transform& matrix, const RayVector& v) {
    const auto times = [&](const std::array<float, 4>& row) FRISKET_SIMD_LAMBDA {
        return hn::Add(hn::Add(hn::Mul(splat(row[0]), v.x), hn::Mul(splat(row[1]), v.y)), hn::Mul(splat(row[2]), v.z));
    };
    return {times(matrix[0]), times(matrix[1]), times(matrix[2])};
}

HWY_INLINE RayVector transformPoint(const accel::Transform& matrix, const RayVector& point) {
    const RayVector v = transformDirection(matrix, point);
    return {hn::Add(v.x, splat(matrix[0][3])), hn::Add(v.y, splat(matrix[1][3])), hn::Add(v.z, splat(matrix[2][3]))};
}

// What the flags of the rays and of one instance make of its primitives.
struct Culling {
    HWY_INLINE Culling(RayWords rayFlags, uint32_t instanceFlags) {
        const auto with = [&](uint32_t flag) FRISKET_SIMD_LAMBDA { return lanesWithAny(rayFlags, flag); };
        for (const bool isGeometryOpaque : {false, true}) {
            const bool isOpaque = (isGeometryOpaque || (instanceFlags & VK_GEOMETRY_INSTANCE_FORCE_OPAQUE_BIT_KHR)) &&
                                  !(instanceFlags & VK_GEOMETRY_INSTANCE_FORCE_NO_OPAQUE_BIT_KHR);
            const Lanes lanes = isOpaque ? ~with(accel::kRayNoOpaque) : with(accel::kRayOpaque);
            opaque[isGeometryOpaque] = lanes;
            kept[isGeometryOpaque] =
                ~((lanes & with(accel::kRayCullsOpaque)) | (~lanes & with(accel::kRayCullsNoOpaque)));
        }
        if (instanceFlags & VK_GEOMETRY_INSTANCE_TRIANGLE_FLIP_FACING_BIT_KHR) flipsFacing = ~Lanes{0};
        if (instanceFlags & VK_GEOMETRY_INSTANCE_TRIANGLE_FACING_CULL_DISABLE_BIT_KHR) return;
        cullsFront = with(accel::kRayCullsFrontFaces);
        cullsBack = with(accel::kRayCullsBackFaces);
    }

    Lanes opaque[2];  // These two are by whether the primitive's geometry is opaque.
    Lanes kept[2];
    Lanes flipsFacing = 0;
    Lanes cullsFront = 0;
    Lanes cullsBack = 0;
};

// As many lanes of a packet as a vector has.
class Traversal {
public:
    HWY_INLINE Traversal(accel::RayPacket& rays, uint32_t firstLane, uint32_t extraFlags)
        : rays_(rays), firstLane_(firstLane), spans_{&rays.tMin[firstLane], &rays.committed.t[firstLane], 0} {
        flags_ = hn::Or(words(rays.flags), splatWord(extraFlags));
        endAtFirstHit_ = lanesWithAny(flags_, accel::kRayTerminatesOnFirstHit);
    }

    HWY_INLINE Lanes proceed(Lanes lanes) {
        const Lanes resuming = lanes & having(rays_.progress, Progress::AtCandidate);
        const Lanes unfinished = resuming | (lanes & having(rays_.progress, Progress::AtStart));
        // Lanes go together if they are at the same place in the same structure.
        for (Lanes left = unfinished; left != 0;) {
            const uint32_t lane = std::countr_zero(left), leader = firstLane_ + lane;
            const auto like = [&](const Row<uint32_t>& row) FRISKET_SIMD_LAMBDA { return having(row, row[leader]); };
            const Hit& place = rays_.candidate;
            const bool resumes = (resuming >> lane & 1) != 0;
            const Lanes alike = left & like(rays_.structure[0]) & like(rays_.structure[1]) &
                                (resumes ? resuming & like(place.instanceItem) & like(place.primitiveItem) : ~resuming);
            left &= ~alike;
            walkInstances(accel::Structure(rays_.structureOf(leader)), alike,
                          resumes ? place.instanceItem[leader] : kNoIndex, place.primitiveItem[leader]);
        }
        put(rays_.progress, unfinished, splatWord(static_cast<uint32_t>(Progress::Finished)));
        put(rays_.progress, stopped_, splatWord(static_cast<uint32_t>(Progress::AtCandidate)));
        return stopped_;
    }

private:
    template <typename T>
    HWY_INLINE RayWords words(const Row<T>& row) const {
        RayWords result;
        std::memcpy(static_cast<void*>(&result), &row[firstLane_], sizeof result);
        return result;
    }
    HWY_INLINE RayFloats floats(const Row<float>& row) const { return hn::Load(kRayFloats, &row[firstLane_]); }
    HWY_INLINE RayVector vector(const std::array<Row<float>, 3>& rows) const {
        return {floats(rows[0]), floats(rows[1]), floats(rows[2])};
    }
    template <typename T>
    HWY_INLINE Lanes having(const Row<T>& row, T value) const {
        return static_cast<Lanes>(bitsOf(kRayWords, hn::Eq(words(row), splatWord(static_cast<uint32_t>(value)))));
    }
    template <typename T, typename Vector>
    HWY_INLINE void put(Row<T>& row, Lanes lanes, Vector values) const {
        const RayWords merged = hn::IfThenElse(maskOf(lanes), hn::BitCast(kRayWords, values), words(row));
        std::memcpy(&row[firstLane_], &merged, sizeof merged);
    }

    HWY_INLINE void walkInstances(accel::Structure top, Lanes lanes, uint32_t fromInstance, uint32_t fromPrimitive) {
        if (!top.hasItems() || top.kind() != accel::ItemKind::Instances) return;
        spans_.going = lanes;
        TreeWalk(top, spans_, vector(rays_.origin), vector(rays_.direction))
            .run(lanes, fromInstance, [&](uint32_t item, Lanes entering) FRISKET_SIMD_LAMBDA {
                const accel::Instance& instance = top.instances()[item];
                entering &= lanesWithAny(words(rays_.cullMask), instance.mask());
                instanceItem_ = item;
                return entering != 0 &&
                       walkPrimitives(instance, entering, item == fromInstance ? fromPrimitive : kNoIndex);
            });
    }

    // `lastItem` was the lanes' candidate, unless it is kNoIndex. Returns whether a hit has lowered the tMax of a lane
    // that goes on.
    HWY_NOINLINE bool walkPrimitives(const accel::Instance& instance, Lanes lanes, uint32_t lastItem) {
        const accel::Structure bottom(instance.structure);
        if (!bottom.hasItems() || bottom.kind() == accel::ItemKind::Instances) return false;
        const bool hasBoxes = bottom.kind() == accel::ItemKind::Boxes;
        lanes &= ~lanesWithAny(flags_, hasBoxes ? accel::kRaySkipsBoxes : accel::kRaySkipsTriangles);
        const Culling culling(flags_, instance.flags());
        const RayVector origin = transformPoint(instance.worldToObject, vector(rays_.origin));
        const RayVector direction = transformDirection(instance.worldToObject, vector(rays_.direction));
        const ShearedRays sheared(origin, direction);
        TreeWalk walk(bottom, spans_, origin, direction);
        bool hasShortened = false;
        walk.run(lanes, lastItem, [&](uint32_t item, Lanes entering) FRISKET_SIMD_LAMBDA {
            const accel::Primitive& primitive = bottom.primitives()[item];
            entering &= culling.kept[primitive.isOpaque()];
            if (item == lastItem || entering == 0) return false;
            if (hasBoxes) {
                offerBox(primitive, item, entering & walk.meeting(primitive.corners[0], primitive.corners[1]), culling);
                return false;
            }
            const TriangleHits hits = sheared.intersect(primitive, entering);
            const bool shortens = hits.lanes != 0 && offerTriangle(primitive, item, hits, culling);
            hasShortened |= shortens;
            return shortens;
        });
        return hasShortened;
    }

    HWY_INLINE void identify(Hit& hit, Lanes lanes, const accel::Primitive& primitive, uint32_t item) const {
        put(hit.instanceItem, lanes, splatWord(instanceItem_));
        put(hit.primitiveItem, lanes, splatWord(item));
        put(hit.primitiveIndex, lanes, splatWord(primitive.primitiveIndex));
        put(hit.geometryIndex, lanes, splatWord(primitive.geometryIndex()));
    }

    HWY_INLINE void stop(Lanes lanes) {
        stopped_ |= lanes;
        spans_.going &= ~lanes;
    }

    HWY_INLINE void offerBox(const accel::Primitive& box, uint32_t item, Lanes lanes, const Culling& culling) {
        if (lanes == 0) return;
        const RayWords opacity = hn::IfThenElseZero(maskOf(culling.opaque[box.isOpaque()]), splatWord(Hit::kOpaque));
        put(rays_.candidate.traits, lanes, hn::Or(opacity, splatWord(Hit::kBox)));
        identify(rays_.candidate, lanes, box, item);
        stop(lanes);
    }

    HWY_INLINE bool offerTriangle(const accel::Primitive& triangle, uint32_t item, const TriangleHits& hits,
                                  const Culling& culling) {
        const Lanes front = hits.frontLanes ^ culling.flipsFacing;
        const Lanes culled = (front & culling.cullsFront) | (~front & culling.cullsBack);
        const RayMask isInSpan = hn::And(hn::Gt(hits.t, floats(rays_.tMin)), hn::Lt(hits.t, floats(rays_.committed.t)));
        const Lanes hitting = hits.lanes & ~culled & lanesOf(isInSpan);
        if (hitting == 0) return false;
        const auto record = [&](Hit& hit, Lanes lanes) FRISKET_SIMD_LAMBDA {
            if (lanes == 0) return;
            put(hit.traits, lanes,
                hn::IfThenElse(maskOf(front), splatWord(Hit::kTriangle | Hit::kFrontFace << Hit::kKindShift),
                               splatWord(Hit::kTriangle | Hit::kBackFace << Hit::kKindShift)));
            put(hit.t, lanes, hits.t);
            for (size_t i = 0; i < 2; ++i) put(hit.barycentrics[i], lanes, hits.barycentrics[i]);
            identify(hit, lanes, triangle, item);
        };
        const Lanes opaque = hitting & culling.opaque[triangle.isOpaque()];
        record(rays_.committed, opaque);
        record(rays_.candidate, hitting & ~opaque);
        stop(hitting & ~opaque);
        spans_.going &= ~(opaque & endAtFirstHit_);
        return (opaque & spans_.going) != 0;
    }

    RayWords flags_;
    accel::RayPacket& rays_;
    uint32_t firstLane_;
    RaySpans spans_;
    Lanes endAtFirstHit_;
    Lanes stopped_ = 0;  // At a candidate.
    uint32_t instanceItem_ = 0;
};

}  // namespace

Lanes proceed(accel::RayPacket& rays, Lanes lanes, uint32_t extraFlags) {
    Lanes candidates = 0;
    for (uint32_t first = 0; first < accel::kPacketLanes; first += kRayLanes) {
        const Lanes part = lanes >> first & ((1U << kRayLanes) - 1);
        if (part != 0) candidates |= Traversal(rays, first, extraFlags).proceed(part) << first;
    }
    return candidates;
}

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace frisket {

accel::Lanes accel::proceed(RayPacket& rays, Lanes lanes, uint32_t extraFlags) noexcept {
    static auto* const kVariant = FRISKET_SIMD_VARIANT(proceed);
    return kVariant(rays, lanes, extraFlags);
}

}  // namespace frisket
#endif
