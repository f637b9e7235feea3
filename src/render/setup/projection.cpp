#include "render/setup/projection.h"

#include <algorithm>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/setup/projection.cpp"
#include <hwy/foreach_target.h>

#include "base/simd_inl.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {
namespace {

constexpr hn::ScalableTag<float> kFloats;
constexpr hn::ScalableTag<uint32_t> kWords;
using Floats = hn::Vec<decltype(kFloats)>;
using Words = hn::Vec<decltype(kWords)>;
using FloatMask = hn::Mask<decltype(kFloats)>;

// A vertex that is not marked for clipping must be inside the clipper's planes whatever the rounding. Otherwise one of
// the two triangles on an edge might cut that edge and the other not, which would open a crack.
constexpr int kMarginPixels = 16;

HWY_INLINE Floats splat(float value) { return hn::Set(kFloats, value); }

HWY_INLINE Words outcodeIf(FloatMask condition, uint32_t outcode) {
    return hn::IfThenElseZero(hn::RebindMask(kWords, condition), hn::Set(kWords, outcode));
}

HWY_INLINE Words viewVolumeOutcodes(Floats x, Floats y, Floats z, Floats w, float nearZ) {
    const FloatMask finite =
        hn::And(hn::And(hn::IsFinite(x), hn::IsFinite(y)), hn::And(hn::IsFinite(z), hn::IsFinite(w)));
    return outcodeIf(x < hn::Neg(w), Outcode::kLeft) | outcodeIf(x > w, Outcode::kRight) |
           outcodeIf(y < hn::Neg(w), Outcode::kTop) | outcodeIf(y > w, Outcode::kBottom) |
           outcodeIf(z < w * splat(nearZ), Outcode::kNear) | outcodeIf(z > w, Outcode::kFar) |
           outcodeIf(hn::Not(finite), Outcode::kNotFinite);
}

HWY_INLINE FloatMask isWellInside(Floats subpixels) {
    return hn::And(subpixels > splat((kClipMinPixels + kMarginPixels) * kSubpixels),
                   subpixels < splat((kClipMaxPixels - kMarginPixels) * kSubpixels));
}

// Whatever comes in, NaN too, the result is within the guard band.
HWY_INLINE Floats snap(Floats subpixels) {
    const Floats low = splat(kClipMinPixels * kSubpixels);
    const Floats bounded = hn::Min(hn::IfThenElse(subpixels > low, subpixels, low), splat(kClipMaxPixels * kSubpixels));
    return hn::BitCast(kFloats, hn::NearestInt(bounded));
}

}  // namespace

bool projectVectors(const ViewportTransform& viewport, const Projection& projection, uint32_t watched) {
    const ViewportTransform transform = viewport;
    const Projection vertices = projection;
    Words seen = hn::Zero(kWords);
    for (uint32_t i = 0; i < vertices.count; i += hn::Lanes(kFloats)) {
        const Floats x = hn::LoadU(kFloats, vertices.clipPositions[0] + i);
        const Floats y = hn::LoadU(kFloats, vertices.clipPositions[1] + i);
        const Floats z = hn::LoadU(kFloats, vertices.clipPositions[2] + i);
        const Floats w = hn::LoadU(kFloats, vertices.clipPositions[3] + i);
        const Floats inverseW = splat(1) / w;
        const Floats screenX = x * inverseW * splat(transform.scale[0]) + splat(transform.offset[0]);
        const Floats screenY = y * inverseW * splat(transform.scale[1]) + splat(transform.offset[1]);
        // A true division, so that z = w lies exactly on the far plane.
        const Floats depth = z / w * splat(transform.scale[2]) + splat(transform.offset[2]);
        hn::StoreInterleaved4(snap(screenX), snap(screenY), depth, inverseW, kFloats,
                              reinterpret_cast<float*>(vertices.screen + i));

        const FloatMask projectable =
            hn::And(w > hn::Zero(kFloats), hn::And(isWellInside(screenX), isWellInside(screenY)));
        const Words outcodes =
            viewVolumeOutcodes(x, y, z, w, transform.nearZ) | outcodeIf(hn::Not(projectable), Outcode::kNotProjectable);
        hn::StoreU(outcodes, kWords, vertices.outcodes + i);
        seen =
            seen | hn::IfThenElseZero(hn::FirstN(kWords, std::min<uint32_t>(vertices.count - i, kMaxLanes)), outcodes);
    }
    return !hn::AllTrue(kWords, (seen & hn::Set(kWords, watched)) == hn::Zero(kWords));
}

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace frisket {

bool project(const ViewportTransform& transform, const Projection& vertices, uint32_t watched) {
    static const auto kVariant = FRISKET_SIMD_VARIANT(projectVectors);
    return kVariant(transform, vertices, watched);
}

}  // namespace frisket
#endif
