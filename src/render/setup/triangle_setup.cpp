#include "render/setup/triangle_setup.h"

#include <bit>
#include <cstring>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/setup/triangle_setup.cpp"
#include <hwy/foreach_target.h>

#include "base/simd_inl.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {
namespace {

constexpr hn::ScalableTag<int32_t> kInts;
constexpr hn::ScalableTag<float> kFloats;
constexpr hn::ScalableTag<double> kDoubles;
constexpr uint32_t kLanes = hn::MaxLanes(kInts);
using Ints = hn::Vec<decltype(kInts)>;
using Floats = hn::Vec<decltype(kFloats)>;
using Mask = hn::Mask<decltype(kInts)>;

HWY_INLINE Ints splat(int32_t value) { return hn::Set(kInts, value); }
HWY_INLINE Ints wordsOf(Floats value) { return hn::BitCast(kInts, value); }

// As many doubles as there are lanes. Products of coordinates have 48 bits, and in a sliver they nearly cancel.
struct Doubles {
    hn::Vec<decltype(kDoubles)> low, high;
};

template <typename Tag>
HWY_INLINE Doubles widen(Tag tag, hn::Vec<Tag> value) {
    const hn::Half<decltype(tag)> half;
    return {hn::PromoteTo(kDoubles, hn::LowerHalf(half, value)), hn::PromoteTo(kDoubles, hn::UpperHalf(half, value))};
}

HWY_INLINE Floats narrow(const Doubles& value) {
    const hn::Half<decltype(kFloats)> half;
    return hn::Combine(kFloats, hn::DemoteTo(half, value.high), hn::DemoteTo(half, value.low));
}

HWY_INLINE Doubles operator-(const Doubles& a, const Doubles& b) { return {a.low - b.low, a.high - b.high}; }
HWY_INLINE Doubles operator*(const Doubles& a, const Doubles& b) { return {a.low * b.low, a.high * b.high}; }

HWY_INLINE Doubles quotientOrZero(double dividend, const Doubles& divisor) {
    const auto divide = [&](hn::Vec<decltype(kDoubles)> by) FRISKET_SIMD_LAMBDA {
        return hn::IfThenZeroElse(by == hn::Zero(kDoubles), hn::Set(kDoubles, dividend) / by);
    };
    return {divide(divisor.low), divide(divisor.high)};
}

// Four words for each lane.
struct FourWords {
    Ints a, b, c, d;
};

// Transposes within each 128-bit block: lane 4i + j of the four vectors trades places with block i of vector j.
HWY_INLINE FourWords transpose(const FourWords& in) {
    const hn::Repartition<int64_t, decltype(kInts)> pairs;
    const auto abLow = hn::BitCast(pairs, hn::InterleaveLower(kInts, in.a, in.b));
    const auto abHigh = hn::BitCast(pairs, hn::InterleaveUpper(kInts, in.a, in.b));
    const auto cdLow = hn::BitCast(pairs, hn::InterleaveLower(kInts, in.c, in.d));
    const auto cdHigh = hn::BitCast(pairs, hn::InterleaveUpper(kInts, in.c, in.d));
    return {hn::BitCast(kInts, hn::InterleaveLower(pairs, abLow, cdLow)),
            hn::BitCast(kInts, hn::InterleaveUpper(pairs, abLow, cdLow)),
            hn::BitCast(kInts, hn::InterleaveLower(pairs, abHigh, cdHigh)),
            hn::BitCast(kInts, hn::InterleaveUpper(pairs, abHigh, cdHigh))};
}

// The i-th 128 bits of the result are the vertex at one corner of triangle 4i. Loading whole vertices and transposing
// them is faster than gathering words.
template <typename Tag>
HWY_INLINE hn::Vec<Tag> loadBlocks(Tag tag, const ScreenVertex* vertices, const AssembledPrimitive* triangles,
                                   uint32_t corner) {
    if constexpr (hn::MaxLanes(Tag()) == 4) {
        return hn::Load(tag, &vertices[triangles->vertices[corner]].xSubpixels);
    } else {
        const hn::Half<Tag> half;
        return hn::Combine(tag, loadBlocks(half, vertices, triangles + hn::MaxLanes(half), corner),
                           loadBlocks(half, vertices, triangles, corner));
    }
}

struct Corner {
    Ints x, y;
    Floats depth, inverseW;
};

HWY_INLINE Corner loadCorner(const ScreenVertex* vertices, const AssembledPrimitive* triangles, uint32_t corner) {
    const FourWords words = transpose(
        {loadBlocks(kInts, vertices, triangles, corner), loadBlocks(kInts, vertices, triangles + 1, corner),
         loadBlocks(kInts, vertices, triangles + 2, corner), loadBlocks(kInts, vertices, triangles + 3, corner)});
    return {words.a, words.b, hn::BitCast(kFloats, words.c), hn::BitCast(kFloats, words.d)};
}

// The pixels along one axis that have a sample within a triangle's extent. The far end is open: the top-left rule gives
// no sample there to the triangle.
struct PixelSpan {
    Ints first, last;
};

HWY_INLINE PixelSpan pixelSpan(Ints a, Ints b, Ints c, int32_t insetSubpixels) {
    return {hn::ShiftRight<kSubpixelBits>(hn::Min(a, hn::Min(b, c)) + splat(insetSubpixels - 1)),
            hn::ShiftRight<kSubpixelBits>(hn::Max(a, hn::Max(b, c)) - splat(insetSubpixels + 1))};
}

HWY_INLINE PixelSpan cutSpan(const PixelSpan& span, int32_t first, int32_t last) {
    return {hn::Max(span.first, splat(first)), hn::Min(span.last, splat(last))};
}

// For the four pixel centres from the origin on: negative where the centre is outside an edge.
HWY_INLINE void excludeByEdge(Ints fromX, Ints fromY, Ints toX, Ints toY, FourWords& outside) {
    const Ints dx = toX - fromX;
    const Ints dy = toY - fromY;
    const Mask isTopLeft = hn::Or(dy < splat(0), hn::And(dy == splat(0), dx > splat(0)));
    const Ints atOrigin = fromX * dy - fromY * dx + hn::VecFromMask(kInts, hn::Not(isTopLeft));
    const Ints stepRight = hn::ShiftLeft<kSubpixelBits>(dy);
    const Ints below = atOrigin + hn::ShiftLeft<kSubpixelBits>(dx);
    outside = {outside.a | atOrigin, outside.b | (atOrigin - stepRight), outside.c | below,
               outside.d | (below - stepRight)};
}

// Whether a clockwise triangle within 2x2 pixels misses their centres, as many in a dense mesh do.
HWY_INLINE Mask missesCentres(const FourWords& x, const FourWords& y, const PixelSpan& columns, const PixelSpan& rows) {
    const Mask isSmall = hn::Max(columns.last - columns.first, rows.last - rows.first) < splat(2);
    if (hn::AllFalse(kInts, isSmall)) return isSmall;
    const Ints originX = hn::ShiftLeft<kSubpixelBits>(columns.first) + splat(kSubpixels / 2);
    const Ints originY = hn::ShiftLeft<kSubpixelBits>(rows.first) + splat(kSubpixels / 2);
    FourWords outside{splat(0), splat(0), splat(0), splat(0)};
    excludeByEdge(x.a - originX, y.a - originY, x.b - originX, y.b - originY, outside);
    excludeByEdge(x.b - originX, y.b - originY, x.c - originX, y.c - originY, outside);
    excludeByEdge(x.c - originX, y.c - originY, x.a - originX, y.a - originY, outside);
    return hn::And(isSmall, (outside.a & outside.b & outside.c & outside.d) < splat(0));
}

// The edges from the first corner to the other two.
struct Edges {
    Doubles x1, y1, x2, y2;
};

// How the screen-space barycentric coordinates b1 and b2 change from one pixel to the next, along x and y.
struct Gradients {
    Doubles b1X, minusB1Y, minusB2X, b2Y;
};

// They are zero for a triangle without area, so its fragments get the values of the first corner, the provoking vertex.
HWY_INLINE Gradients gradientsOf(const Edges& edges, const Doubles& doubleArea) {
    const Doubles scale = quotientOrZero(kSubpixels, doubleArea);
    return {edges.y2 * scale, edges.x2 * scale, edges.y1 * scale, edges.x1 * scale};
}

// A Plane through three values, and the word that follows it in the record.
HWY_INLINE FourWords planeThrough(Floats v0, Floats v1, Floats v2, const Gradients& gradients, Ints nextWord) {
    const Doubles origin = widen(kFloats, v0);
    const Doubles rise1 = widen(kFloats, v1) - origin;
    const Doubles rise2 = widen(kFloats, v2) - origin;
    return {wordsOf(v0), wordsOf(narrow(rise1 * gradients.b1X - rise2 * gradients.minusB2X)),
            wordsOf(narrow(rise2 * gradients.b2Y - rise1 * gradients.minusB1Y)), nextWord};
}

// The records of a vector of triangles, as 16-byte parts in the order of Primitive and Interpolants.
class Records {
public:
    enum Part { kX, kY, kDepth, kBounds, kInverseW, kWeight1, kWeight2, kVertices, kPartCount };

    HWY_INLINE void set(Part part, const FourWords& words) {
        const FourWords blocks = transpose(words);
        hn::Store(blocks.a, kInts, words_[part][0]);
        hn::Store(blocks.b, kInts, words_[part][1]);
        hn::Store(blocks.c, kInts, words_[part][2]);
        hn::Store(blocks.d, kInts, words_[part][3]);
    }

    template <uint32_t kParts>
    HWY_INLINE void copyOut(uint32_t lane, std::byte* out) const {
        for (size_t part = 0; part < kParts; ++part)
            std::memcpy(out + part * 16, &words_[part][lane % 4][lane & ~3U], 16);
    }

private:
    HWY_ALIGN int32_t words_[kPartCount][4][kLanes];
};

static_assert(offsetof(Primitive, depth) == Records::kDepth * 16 && offsetof(Primitive, minX) == Records::kBounds * 16);
static_assert(sizeof(Primitive) + offsetof(Interpolants, vertices) == Records::kVertices * 16);

HWY_INLINE void setInterpolants(const VaryingStore& varyings, const AssembledPrimitive* triangles, Floats inverseW0,
                                Floats inverseW1, Floats inverseW2, const Gradients& gradients, Records& records) {
    Ints a, b, c, id;
    hn::LoadInterleaved4(kInts, reinterpret_cast<const int32_t*>(triangles), a, b, c, id);
    const Ints first = splat(static_cast<int32_t>(varyings.first));
    const Ints stride = splat(static_cast<int32_t>(varyings.strideBytes));
    const Ints zero = splat(0);
    records.set(Records::kInverseW, planeThrough(inverseW0, inverseW1, inverseW2, gradients, id));
    records.set(Records::kWeight1, {zero, wordsOf(inverseW1 * narrow(gradients.b1X)),
                                    wordsOf(hn::Neg(inverseW1) * narrow(gradients.minusB1Y)), zero});
    records.set(Records::kWeight2, {zero, wordsOf(hn::Neg(inverseW2) * narrow(gradients.minusB2X)),
                                    wordsOf(inverseW2 * narrow(gradients.b2Y)), zero});
    records.set(Records::kVertices, {first + a * stride, first + b * stride, first + c * stride, first + a * stride});
}

HWY_INLINE FourWords boundsAndOrigin(const PixelSpan& columns, const PixelSpan& rows, const Corner& origin) {
    const Floats toPixels = hn::Set(kFloats, 1.0F / kSubpixels);
    return {columns.first | hn::ShiftLeft<16>(rows.first), columns.last | hn::ShiftLeft<16>(rows.last),
            wordsOf(hn::ConvertTo(kFloats, origin.x) * toPixels), wordsOf(hn::ConvertTo(kFloats, origin.y) * toPixels)};
}

// Returns a bit for each lane whose record is worth keeping.
template <bool kHasInterpolants>
HWY_INLINE uint32_t setUpVector(const SetupContext& context, const ScreenVertex* vertices,
                                const AssembledPrimitive* triangles, uint32_t count, Records& records) {
    const RasterState& state = context.state;
    const Corner v0 = loadCorner(vertices, triangles, 0);
    const Corner v1 = loadCorner(vertices, triangles, 1);
    const Corner v2 = loadCorner(vertices, triangles, 2);

    const PixelBounds& scissor = context.target.polygonScissor;
    const PixelSpan allColumns = pixelSpan(v0.x, v1.x, v2.x, state.sampleInsetSubpixels);
    const PixelSpan allRows = pixelSpan(v0.y, v1.y, v2.y, state.sampleInsetSubpixels);
    const PixelSpan columns = cutSpan(allColumns, scissor.minX, scissor.maxX);
    const PixelSpan rows = cutSpan(allRows, scissor.minY, scissor.maxY);
    Mask keep = hn::AndNot(hn::Or(columns.first > columns.last, rows.first > rows.last), hn::FirstN(kInts, count));

    const Edges edges{widen(kInts, v1.x - v0.x), widen(kInts, v1.y - v0.y), widen(kInts, v2.x - v0.x),
                      widen(kInts, v2.y - v0.y)};
    const Doubles doubleArea = edges.x1 * edges.y2 - edges.x2 * edges.y1;
    const Floats area = narrow(doubleArea);
    const Mask isClockwise = hn::RebindMask(kInts, area > hn::Zero(kFloats));
    const Mask isDegenerate = hn::RebindMask(kInts, area == hn::Zero(kFloats));
    const Mask isBack = hn::Or(isDegenerate, state.clockwiseIsBack ? isClockwise : hn::Not(isClockwise));
    if (!state.keepsDegenerates) keep = hn::AndNot(isDegenerate, keep);
    if (state.cullsBack) keep = hn::AndNot(isBack, keep);
    if (state.cullsFront) keep = hn::And(isBack, keep);
    if (hn::AllFalse(kInts, keep)) return 0;

    const FourWords x{v0.x, hn::IfThenElse(isClockwise, v1.x, v2.x), hn::IfThenElse(isClockwise, v2.x, v1.x), v0.x};
    const FourWords y{v0.y, hn::IfThenElse(isClockwise, v1.y, v2.y), hn::IfThenElse(isClockwise, v2.y, v1.y), v0.y};
    if (state.sampleInsetSubpixels == kSubpixels / 2) keep = hn::AndNot(missesCentres(x, y, allColumns, allRows), keep);

    const Gradients gradients = gradientsOf(edges, doubleArea);
    const Ints flags =
        splat(static_cast<int32_t>(context.target.flags)) | hn::IfThenElseZero(isBack, splat(Primitive::kBackFacing));
    records.set(Records::kX, x);
    records.set(Records::kY, y);
    records.set(Records::kDepth, planeThrough(v0.depth, v1.depth, v2.depth, gradients, flags));
    records.set(Records::kBounds, boundsAndOrigin(columns, rows, v0));
    if constexpr (kHasInterpolants) {
        setInterpolants(context.varyings, triangles, v0.inverseW, v1.inverseW, v2.inverseW, gradients, records);
    }
    return bitsOf(kInts, keep);
}

template <bool kHasInterpolants>
uint32_t setUpAll(const SetupContext& context, const ScreenVertex* vertices,
                  std::span<const AssembledPrimitive> triangles, std::byte* out, uint8_t* sources) {
    constexpr uint32_t kParts = kHasInterpolants ? Records::kPartCount : Records::kInverseW;
    Records records;
    size_t kept = 0;
    for (uint32_t first = 0; first < triangles.size(); first += kLanes) {
        const uint32_t count = std::min<uint32_t>(triangles.size() - first, kLanes);
        uint32_t lanes = setUpVector<kHasInterpolants>(context, vertices, &triangles[first], count, records);
        for (; lanes != 0; lanes &= lanes - 1, ++kept) {
            const uint32_t lane = std::countr_zero(lanes);
            records.copyOut<kParts>(lane, out + kept * kParts * 16);
            sources[kept] = first + lane;
        }
    }
    return kept;
}

}  // namespace

uint32_t setUpVectors(const SetupContext& context, const ScreenVertex* vertices,
                      std::span<const AssembledPrimitive> triangles, std::byte* out, uint8_t* sources) {
    return context.state.hasInterpolants ? setUpAll<true>(context, vertices, triangles, out, sources)
                                         : setUpAll<false>(context, vertices, triangles, out, sources);
}

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace frisket {

uint32_t setUpTriangles(const SetupContext& context, const ScreenVertex* vertices,
                        std::span<const AssembledPrimitive> triangles, std::byte* out, uint8_t* sources) {
    static const auto kVariant = FRISKET_SIMD_VARIANT(setUpVectors);
    return kVariant(context, vertices, triangles, out, sources);
}

}  // namespace frisket
#endif
