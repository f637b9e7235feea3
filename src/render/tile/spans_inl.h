// Turns the edges of a group of primitives into spans: the covered pixels of each row of a tile, a byte lane a row.
//
// A primitive is convex, so what it covers of a row is one span. That is kept as two insets: how many of the row's 64
// pixels are uncovered at its left end, and how many at its right end. Take the triangle A (4, 0), B (8, 4), C (0, 4):
//
//            x = 0 1 2 3 4 5 6 7      left inset   right inset   width
//     y = 0      . . . # . . . .          3            60          1
//     y = 1      . . # # # . . .          2            59          3
//     y = 2      . # # # # # . .          1            58          5
//     y = 3      # # # # # # # .          0            57          7
//     y = 4      . . . . . . . .         64            56          0
//
// Both slanted edges run through the centres of pixels. The top-left rule gives those to the triangle on CA, and not on
// AB, which is why the picture is not symmetric.
//
// 1. The bounding box, x from 0 to 7 and y from 0 to 3, gives the first insets: 0 and 56, or 64 at the left of a row
//    outside it.
// 2. Each edge is a function a * x + b * y + c of a pixel's integer coordinates, which is negative outside the edge:
//        CA     1024 x + 1024 y - 3072     a > 0, so it bounds the left
//        AB    -1024 x + 1024 y + 4095     a < 0, so it bounds the right; 4096 would let the centres on it in
// 3. Solved for x, that is a line in y whose whole part is the inset: 3.9995 - y for CA, and 60.0005 - y for AB.
// 4. Each row keeps the largest inset that any edge gives it. That takes a multiply-add and a maximum for each edge and
//    row, many rows to a vector, and no work for each pixel.
//
// span_blocks_inl.h then makes the 64-bit mask of a block by comparing its pixels' x with the spans of its eight rows.
//
// Like Highway's own headers, this is compiled once for each target.
#if defined(FRISKET_RENDER_SPANS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FRISKET_RENDER_SPANS_INL_H
#undef FRISKET_RENDER_SPANS_INL_H
#else
#define FRISKET_RENDER_SPANS_INL_H
#endif

#include <bit>

#include "base/simd_inl.h"
#include "render/tile/coverage.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {

// With four edges each, a bit of a 64-bit word stands for every edge of the group.
constexpr size_t kGroupPrimitives = 16;
constexpr size_t kGroupEdges = 4 * kGroupPrimitives;
static_assert(kGroupEdges <= 64);

// A primitive's bounds in its tile. All are inclusive.
struct alignas(16) TileBounds {
    int32_t left, top, right, bottom;
};

// For each of kRows rows, how many pixels are uncovered at its left end and at its right end: from 0 to 64.
template <size_t kRows>
struct alignas(kRows) Insets {
    uint8_t bySide[2][kRows];
};

// Each step is a short loop over the whole group, with no branch that depends on a primitive. So the long chains of
// dependent operations of several primitives overlap.
template <size_t kSamples, size_t kRows>
class SpanFinder {
public:
    using GroupInsets = Insets<kRows>[kGroupPrimitives][kSamples];

    HWY_INLINE SpanFinder(const CoverageContext& context, GroupInsets& insets) : context_(context), insets_(insets) {}

    // Its insets are for the rows of the tile from `firstRow` on, and are right only within `blocks`.
    HWY_INLINE void add(size_t index, const Primitive& primitive, const TileBounds& bounds, int32_t firstRow,
                        uint64_t blocks) {
        constexpr hn::FixedTag<int32_t, 4> kCorners;
        const auto fromCenter = [&](const int32_t* subpixels, int32_t pixel) FRISKET_SIMD_LAMBDA {
            return hn::Sub(hn::Load(kCorners, subpixels), hn::Set(kCorners, pixel * kSubpixels + kSubpixels / 2));
        };
        const auto x = fromCenter(primitive.xSubpixels, context_.tileXPixels);
        const auto y = fromCenter(primitive.ySubpixels, context_.tileYPixels + firstRow);
        hn::Store(x, kCorners, startX_ + 4 * index);
        hn::Store(y, kCorners, startY_ + 4 * index);
        hn::Store(hn::Sub(y, hn::Shuffle0321(y)), kCorners, a_ + 4 * index);
        hn::Store(hn::Sub(hn::Shuffle0321(x), x), kCorners, b_ + 4 * index);
        if constexpr (kSamples > 1) {
            const bool atCenter = context_.overestimates || (primitive.flags & Primitive::kWholePixels) != 0;
            hn::Store(hn::Set(kCorners, atCenter ? 0 : kSubpixels / 16), kCorners, sampleStep_ + 4 * index);
        }
        startFromBounds(index, bounds, firstRow);
        for (size_t part = 0; kParts > 1 && part < kParts; ++part)
            unwanted_[part] |= uint64_t{static_cast<uint32_t>(blocks >> 32 * part) == 0 ? 0xfU : 0} << 4 * index;
    }

    HWY_INLINE void finish(size_t count) {
        for (size_t index = count; 4 * index % kDoubleLanes != 0; ++index) {
            for (int32_t* values : {startX_, startY_, a_, b_, sampleStep_}) std::fill_n(values + 4 * index, 4, 0);
        }
        findLines(4 * count);
        HWY_UNROLL(2)
        for (size_t part = 0; part < kParts; ++part) {
            for (uint64_t edges = crossing_[part] & ~unwanted_[part]; edges != 0; edges &= edges - 1) {
                const size_t edge = std::countr_zero(edges);
                const size_t side = onRight_ >> edge & 1;
                for (size_t sample = 0; sample < kSamples; ++sample) {
                    cutRows(insets_[edge / 4][sample].bySide[side], part * kPartRows, atFirstRow_[sample][edge],
                            slope_[edge]);
                }
            }
        }
        if (kSamples > 1 && (~context_.sampleMask & ((1U << kSamples) - 1)) != 0) emptyMaskedSamples(count);
    }

    // Whether the primitive covers every sample within its bounds.
    HWY_INLINE bool fillsBounds(size_t index) const {
        return ((crossing_[0] | crossing_[kParts - 1]) >> 4 * index & 0xf) == 0 &&
               (kSamples == 1 || (~context_.sampleMask & ((1U << kSamples) - 1)) == 0);
    }

private:
    // An edge is applied to each half of a tile by itself, since it often misses one.
    static constexpr size_t kPartRows = std::min<size_t>(kRows, kTileSidePixels / 2);
    static constexpr size_t kParts = kRows / kPartRows;
    static constexpr hn::CappedTag<double, 8> kDoubles{};
    static constexpr hn::CappedTag<uint8_t, kRows> kRowBytes{};
    static constexpr size_t kDoubleLanes = hn::MaxLanes(kDoubles);
    static constexpr hn::Repartition<int32_t, decltype(kDoubles)> kWords{};
    static constexpr size_t kRowsAtOnce =
        HWY_TARGET == HWY_AVX2 || HWY_ARCH_ARM_A64 ? hn::MaxLanes(kRowBytes) : 2 * kDoubleLanes;
    static constexpr hn::CappedTag<uint8_t, kRowsAtOnce> kInsets{};
    static constexpr int kLastPixel = kTileSidePixels - 1;
    // Adding this to a small number moves its whole part into the low bits of the double's upper 32-bit word. That
    // saves converting it to an integer.
    static constexpr double kWholePartBias = 0x1.8p20;
    static constexpr int32_t kBiasWord = std::bit_cast<uint64_t>(kWholePartBias) >> 32;

    // From the pixel's centre, in sixteenths.
    struct SampleOffset {
        double x, y;
    };

    HWY_INLINE void startFromBounds(size_t index, const TileBounds& bounds, int32_t firstRow) {
        // Rows outside the bounds are empty. A window onto this table is 0 for 64 rows, and 64 before and after them.
        static constexpr auto kOutside = [] {
            std::array<uint8_t, 3 * kTileSidePixels> table{};
            for (size_t i = 0; i < table.size(); ++i) table[i] = i / kTileSidePixels == 1 ? 0 : kTileSidePixels;
            return table;
        }();
        const uint8_t* above = &kOutside[kTileSidePixels + firstRow - bounds.top];
        const uint8_t* below = &kOutside[kTileSidePixels + kLastPixel + firstRow - bounds.bottom];
        for (size_t row = 0; row < kRows; row += hn::MaxLanes(kRowBytes)) {
            const auto outside = hn::Or(hn::LoadU(kRowBytes, above + row), hn::LoadU(kRowBytes, below + row));
            const auto left = hn::Max(outside, hn::Set(kRowBytes, bounds.left));
            for (size_t sample = 0; sample < kSamples; ++sample) {
                auto& bySide = insets_[index][sample].bySide;
                hn::Store(left, kRowBytes, bySide[0] + row);
                hn::Store(hn::Set(kRowBytes, kLastPixel - bounds.right), kRowBytes, bySide[1] + row);
            }
        }
    }

    HWY_NOINLINE void emptyMaskedSamples(size_t count) {
        for (size_t i = 0; i < count * kSamples; ++i) {
            if ((context_.sampleMask >> i % kSamples & 1) == 0)
                std::fill_n(insets_[i / kSamples][i % kSamples].bySide[1], kRows, kTileSidePixels);
        }
    }

    HWY_INLINE void findLines(size_t edgeCount) {
        SampleOffset offsets[kSamples] = {};
        for (size_t sample = 0; kSamples > 1 && sample < kSamples; ++sample) {
            const SampleLocation at = context_.rules->values->samplePattern.at(sample);
            offsets[sample] = {at.x - 8.0, at.y - 8.0};
        }
        uint64_t onRight = 0;
        std::array<uint64_t, kParts> crossing{};
        for (size_t edge = 0; edge < edgeCount; edge += kDoubleLanes) findLines(edge, offsets, onRight, crossing);
        onRight_ = onRight;
        crossing_ = crossing;
    }

    // Pixel (x, y) is inside an edge when a * x + b * y + c >= 0, all in integers. For a > 0 the first such x is the
    // whole part of 1 - (b * y + c + 1/2) / a, which is a line in y. The half keeps it at least 2^-24 away from any
    // integer, and the rounding of doubles is far below that, so this is exact. An edge on the right is mirrored.
    HWY_INLINE void findLines(size_t edge, const SampleOffset* offsets, uint64_t& onRight,
                              std::array<uint64_t, kParts>& crossing) {
        const auto read = [&](const int32_t* values) FRISKET_SIMD_LAMBDA {
            return hn::PromoteTo(kDoubles, hn::Load(hn::Rebind<int32_t, decltype(kDoubles)>(), values + edge));
        };
        const auto splat = [](double value) FRISKET_SIMD_LAMBDA { return hn::Set(kDoubles, value); };
        const auto a = read(a_);
        const auto b = read(b_);
        // A sample exactly on an edge belongs to the primitive only if that is a left or a top edge.
        const auto losesTies = hn::Lt(hn::MulAdd(a, splat(1 << 24), b), splat(0));
        auto atCenter =
            hn::NegMulAdd(a, read(startX_), hn::NegMulAdd(b, read(startY_), hn::IfThenElseZero(losesTies, splat(-1))));
        if (context_.overestimates) [[unlikely]] {
            atCenter =
                hn::MulAdd(hn::Add(hn::Abs(a), hn::Abs(b)), splat(kSubpixels / 2.0 + kOverestimateSubpixels), atCenter);
        }
        // A horizontal edge has a = 0. It is treated as one so flat that it crosses the whole tile between two rows.
        const auto scale = hn::Div(splat(-1), hn::Max(hn::Abs(a), splat(1.0 / 256)));
        const auto slope = hn::Mul(b, scale);
        const auto mirrored = hn::MulAdd(hn::Min(a, splat(0)), splat(kLastPixel), splat(0.5));
        hn::Store(slope, kDoubles, slope_ + edge);
        onRight |= bitsOf(kDoubles, hn::Lt(a, splat(0))) << edge;

        auto deepest = splat(0);
        for (size_t sample = 0; sample < kSamples; ++sample) {
            auto exact = atCenter;
            if constexpr (kSamples > 1) {
                const auto [x, y] = offsets[sample];
                exact = hn::MulAdd(hn::MulAdd(a, splat(x), hn::Mul(b, splat(y))), read(sampleStep_), exact);
            }
            // A step of a pixel changes the exact function by a multiple of 256, so its low bits decide no sign.
            const auto c = hn::Floor(hn::Mul(exact, splat(1.0 / kSubpixels)));
            const auto first = hn::MulAdd(hn::Add(c, mirrored), scale, splat(kWholePartBias + 1));
            hn::Store(first, kDoubles, atFirstRow_[sample] + edge);
            deepest = sample == 0 ? first : hn::Max(deepest, first);
        }
        for (size_t part = 0; part < kParts; ++part) {
            const auto atRow = [&](size_t row) FRISKET_SIMD_LAMBDA {
                return row == 0 ? deepest : hn::MulAdd(slope, splat(static_cast<double>(row)), deepest);
            };
            const auto inPart = hn::Max(atRow(part * kPartRows), atRow((part + 1) * kPartRows - 1));
            crossing[part] |= bitsOf(kDoubles, hn::Gt(inPart, splat(kWholePartBias + 1))) << edge;
        }
    }

    HWY_INLINE static void cutRows(uint8_t* insets, size_t firstRow, double atFirstRow, double slope) {
        HWY_UNROLL(8)
        for (size_t done = 0; done < kPartRows; done += kRowsAtOnce) {
            const size_t row = firstRow + done;
            const auto inset = wholeParts(row, [&](const double* rows) FRISKET_SIMD_LAMBDA {
                return hn::BitCast(kWords, hn::MulAdd(hn::Load(kDoubles, rows), hn::Set(kDoubles, slope),
                                                      hn::Set(kDoubles, atFirstRow)));
            });
            hn::Store(hn::Max(inset, hn::Load(kInsets, insets + row)), kInsets, insets + row);
        }
    }

    // A byte for each of kRowsAtOnce rows: the whole part of lineAt(), limited to the tile.
    template <typename LineAt>
    HWY_INLINE static auto wholeParts(size_t firstRow, LineAt lineAt) {
#if HWY_TARGET == HWY_AVX2
        // AVX2 narrows each half of a register by itself, so rows are dealt to the lanes in the order that this undoes.
        alignas(64) static constexpr auto kRowNumbers = cellTable<double>([](uint32_t lane) -> uint32_t {
            return lane / kRowsAtOnce * kRowsAtOnce + lane / 2 % 2 * kRowsAtOnce / 2 + lane % kRowsAtOnce / 4 * 2 +
                   lane % 2;
        });
        const auto eightRows = [&](size_t lane) FRISKET_SIMD_LAMBDA {
            const __m256 low = _mm256_castsi256_ps(lineAt(&kRowNumbers[firstRow + lane]).raw);
            const __m256 high = _mm256_castsi256_ps(lineAt(&kRowNumbers[firstRow + lane + 4]).raw);
            const __m256i upperWords = _mm256_castps_si256(_mm256_shuffle_ps(low, high, _MM_SHUFFLE(3, 1, 3, 1)));
            // The bias has no bits in its lower half, and the upper saturates, so a negative number stays negative.
            return _mm256_subs_epi16(upperWords, _mm256_set1_epi32(kBiasWord));
        };
        const __m256i sixteen = _mm256_packs_epi32(eightRows(0), eightRows(8));
        hn::Vec<decltype(kInsets)> bytes;
        if constexpr (kRowsAtOnce == 16) {
            bytes.raw = _mm_packus_epi16(_mm256_castsi256_si128(sixteen), _mm256_extracti128_si256(sixteen, 1));
        } else {
            bytes.raw = _mm256_packus_epi16(sixteen, _mm256_packs_epi32(eightRows(16), eightRows(24)));
        }
        return hn::Min(bytes, hn::Set(kInsets, kTileSidePixels));
#elif HWY_ARCH_ARM_A64
        // Every step saturates, so a negative number ends as 0 and a large one as 255.
        alignas(64) static constexpr auto kRowNumbers = cellTable<double>([](uint32_t lane) { return lane; });
        const auto fourRows = [&](size_t lane) FRISKET_SIMD_LAMBDA {
            const double* const rows = &kRowNumbers[firstRow + lane];
            return vqsubq_s32(vuzp2q_s32(lineAt(rows).raw, lineAt(rows + 2).raw), vdupq_n_s32(kBiasWord));
        };
        const auto eightRows = [&](size_t lane) FRISKET_SIMD_LAMBDA {
            return vqmovun_high_s32(vqmovun_s32(fourRows(lane)), fourRows(lane + 4));
        };
        const hn::Vec128<uint8_t> bytes(vqmovn_high_u16(vqmovn_u16(eightRows(0)), eightRows(8)));
        return hn::Min(bytes, hn::Set(kInsets, kTileSidePixels));
#else
        alignas(64) static constexpr auto kRowNumbers = cellTable<double>([](uint32_t lane) { return lane; });
        const auto upperWords =
            hn::ConcatOdd(kWords, lineAt(&kRowNumbers[firstRow + kDoubleLanes]), lineAt(&kRowNumbers[firstRow]));
        const auto clamped =
            hn::Min(hn::Max(upperWords, hn::Set(kWords, kBiasWord)), hn::Set(kWords, kBiasWord + kTileSidePixels));
        return hn::TruncateTo(kInsets, hn::BitCast(hn::RebindToUnsigned<decltype(kWords)>(), clamped));
#endif
    }

    const CoverageContext& context_;
    GroupInsets& insets_;

    // Of each edge: its start, in subpixels from the centre of the first pixel, and its function's gradient.
    alignas(64) int32_t startX_[kGroupEdges];
    alignas(64) int32_t startY_[kGroupEdges];
    alignas(64) int32_t a_[kGroupEdges];
    alignas(64) int32_t b_[kGroupEdges];
    alignas(64) int32_t sampleStep_[kGroupEdges];  // subpixels for each unit of a sample's location

    alignas(64) double slope_[kGroupEdges];
    alignas(64) double atFirstRow_[kSamples][kGroupEdges];
    uint64_t onRight_ = 0;
    std::array<uint64_t, kParts> crossing_{};  // the edges that cut any row of a part
    std::array<uint64_t, kParts> unwanted_{};  // those of primitives that have no block in it
};

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
