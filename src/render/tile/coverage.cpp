#include "render/tile/coverage.h"

#include <algorithm>
#include <bit>

#include "base/simd.h"
#include "render/tile/tile_list.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/tile/coverage.cpp"
#include <hwy/foreach_target.h>

#include "render/tile/spans_inl.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {
namespace {

constexpr hn::CappedTag<uint8_t, 64> kBytes;
constexpr hn::RebindToSigned<decltype(kBytes)> kSignedBytes;

constexpr int kLastPixel = kTileSidePixels - 1;
// When every primitive of a group lies within two rows of blocks, only these rows get spans.
constexpr size_t kFewRows = 2 * kBlockSidePixels;
// CPUs compare bytes as signed; with their top bits flipped, that orders them as unsigned.
constexpr uint8_t kTopBit = 0x80;

constexpr auto kBlockPlaces = cellTable<uint32_t>(place::ofBlock);
alignas(64) constexpr auto kCellRows = cellTable<uint8_t>(cellY);
alignas(64) constexpr auto kCellColumns = [] {
    std::array<std::array<uint8_t, kBlockPixels>, 8> columns{};
    for (uint32_t i = 0; i < 8 * kBlockPixels; ++i) columns[i / 64][i % 64] = (i / 64 * 8 + cellX(i % 64)) ^ kTopBit;
    return columns;
}();

HWY_INLINE TileBounds boundsInTile(const CoverageContext& context, const Primitive& primitive) {
    constexpr hn::FixedTag<int32_t, 4> kSides;
    const auto bounds = hn::PromoteTo(kSides, hn::Load(hn::FixedTag<uint16_t, 4>(), &primitive.minX));
    const auto tile = hn::OddEven(hn::Set(kSides, context.tileYPixels), hn::Set(kSides, context.tileXPixels));
    TileBounds inTile;
    hn::Store(hn::Min(hn::Max(hn::Sub(bounds, tile), hn::Zero(kSides)), hn::Set(kSides, kLastPixel)), kSides,
              &inTile.left);
    return inTile;
}

HWY_INLINE uint64_t blocksWithin(const TileBounds& bounds) {
    const auto range = [](int first, int last) { return (uint64_t{2} << last) - (uint64_t{1} << first); };
    return range(bounds.left >> 3, bounds.right >> 3) * 0x0101010101010101 & range(bounds.top & ~7, bounds.bottom | 7);
}

// The blocks that a whole tile's spans reach into.
HWY_INLINE uint64_t blocksTouched(const Insets<kTileSidePixels>& insets) {
    alignas(16) static constexpr uint8_t kFromLeft[16] = {0xff, 0xfe, 0xfc, 0xf8, 0xf0, 0xe0, 0xc0, 0x80};
    alignas(16) static constexpr uint8_t kFromRight[16] = {0xff, 0x7f, 0x3f, 0x1f, 0x0f, 0x07, 0x03, 0x01};
    alignas(16) static constexpr uint8_t kFirstOfEight[16] = {0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8, 8, 8, 8, 8};
    alignas(16) static constexpr uint8_t kBits[16] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    return bitsOf64(kBytes, [&](size_t row) FRISKET_SIMD_LAMBDA {
        const auto left = hn::Load(kBytes, insets.bySide[0] + row);
        const auto right = hn::Load(kBytes, insets.bySide[1] + row);
        const auto columns =
            hn::And(hn::TableLookupBytes(hn::LoadDup128(kBytes, kFromLeft), hn::ShiftRight<3>(left)),
                    hn::TableLookupBytes(hn::LoadDup128(kBytes, kFromRight), hn::ShiftRight<3>(right)));
        const auto isEmpty =
            hn::Eq(hn::SaturatedSub(hn::Set(kBytes, kTileSidePixels), hn::Add(left, right)), hn::Zero(kBytes));
        auto eightRows =
            hn::BitCast(hn::Repartition<uint64_t, decltype(kBytes)>(), hn::IfThenZeroElse(isEmpty, columns));
        eightRows = hn::Or(eightRows, hn::ShiftRight<32>(eightRows));
        eightRows = hn::Or(eightRows, hn::ShiftRight<16>(eightRows));
        eightRows = hn::Or(eightRows, hn::ShiftRight<8>(eightRows));
        const auto spread = hn::TableLookupBytes(hn::BitCast(kBytes, eightRows), hn::LoadDup128(kBytes, kFirstOfEight));
        return hn::TestBit(spread, hn::LoadDup128(kBytes, kBits));
    });
}

// Puts each span's width, with its top bit flipped, in the place of its right inset.
template <size_t kRows>
HWY_INLINE void findWidths(Insets<kRows>& insets) {
    constexpr hn::CappedTag<uint8_t, kRows> kTag;
    for (size_t row = 0; row < kRows; row += hn::MaxLanes(kTag)) {
        const auto uncovered = hn::Add(hn::Load(kTag, insets.bySide[0] + row), hn::Load(kTag, insets.bySide[1] + row));
        const auto width = hn::SaturatedSub(hn::Set(kTag, kTileSidePixels), uncovered);
        hn::Store(hn::Xor(width, hn::Set(kTag, kTopBit)), kTag, insets.bySide[1] + row);
    }
}

// A pixel is covered when x - left < width. The pointers are to the block's eight rows.
HWY_INLINE uint64_t pixelsCovered(const uint8_t* lefts, const uint8_t* widths, size_t blockColumn) {
    const auto ofCells = [](const uint8_t* rows, size_t cell) FRISKET_SIMD_LAMBDA {
        uint64_t eight = 0;
        std::memcpy(&eight, rows, sizeof eight);
        const auto everywhere = hn::BitCast(kBytes, hn::Set(hn::Repartition<uint64_t, decltype(kBytes)>(), eight));
        return hn::TableLookupBytes(everywhere, hn::Load(kBytes, &kCellRows[cell]));
    };
    return bitsOf64(kSignedBytes, [&](size_t cell) FRISKET_SIMD_LAMBDA {
        const auto intoSpan = hn::Sub(hn::Load(kBytes, &kCellColumns[blockColumn][cell]), ofCells(lefts, cell));
        return hn::Lt(hn::BitCast(kSignedBytes, intoSpan), hn::BitCast(kSignedBytes, ofCells(widths, cell)));
    });
}

template <size_t kSamples, size_t kRows>
class GroupRasterizer {
public:
    HWY_INLINE GroupRasterizer(const CoverageContext& context, std::span<const BinOffset> group,
                               const TileBounds* bounds)
        : context_(context), group_(group), bounds_(bounds) {}

    // Takes as many primitives as surely fit, and gives their number.
    HWY_NOINLINE size_t cover(const CoveredBlocks& room, size_t& blockCount) {
        SpanFinder<kSamples, kRows> finder(context_, insets_);
        for (size_t i = 0; i < group_.size(); ++i) finder.add(i, primitive(i), bounds_[i], firstRow(i));
        finder.finish(group_.size());
        judge();
        size_t count = blockCount;
        size_t taken = 0;
        for (; taken < group_.size() && count + kTileBlocks <= room.count; ++taken)
            count = emit(taken, room.blocks, room.coverage, count);
        blockCount = count;
        return taken;
    }

private:
    static constexpr bool kWholeTile = kRows == kTileSidePixels;

    const Primitive& primitive(size_t i) const {
        return *reinterpret_cast<const Primitive*>(context_.bins + group_[i]);
    }
    int32_t firstRow(size_t i) const {
        return kWholeTile ? 0 : std::min<int32_t>(bounds_[i].top & ~7, kTileSidePixels - kRows);
    }

    HWY_INLINE void judge() {
        uint64_t allBlocks = 0;
        for (size_t i = 0; i < group_.size(); ++i) {
            uint64_t blocks = kWholeTile ? 0 : blocksWithin(bounds_[i]);
            for (Insets<kRows>& ofSample : insets_[i]) {
                if constexpr (kWholeTile) blocks |= blocksTouched(ofSample);
                findWidths(ofSample);
            }
            const Primitive& source = primitive(i);
            queries_[i] = {
                .depthAtOrigin = source.depth.atOrigin,
                .depthDx = source.depth.dx,
                .depthDy = source.depth.dy,
                .tileX = static_cast<float>(context_.tileXPixels) - source.originX,
                .tileY = static_cast<float>(context_.tileYPixels) - source.originY,
                .backFacing = (source.flags & Primitive::kBackFacing) != 0,
                .viewport = static_cast<uint8_t>(source.flags >> Primitive::kViewportShift & (kMaxViewports - 1)),
                .blocks = blocks};
            verdicts_[i] = {};
            allBlocks |= blocks;
        }
        // Testing a few blocks costs less than judging them.
        if (kWholeTile && !context_.rules->test.doesNothing()) {
            context_.judge(*context_.summaries, *context_.rules, {queries_, group_.size()}, verdicts_);
        } else {
            context_.summaries->noteWrites(*context_.rules, allBlocks);
        }
    }

    HWY_INLINE size_t emit(size_t i, CoveredBlock* HWY_RESTRICT covered, uint64_t* HWY_RESTRICT coverage,
                           size_t count) const {
        const BlockVerdict verdict = kWholeTile ? verdicts_[i] : BlockVerdict{};
        const BinOffset offset = group_[i];
        const uint64_t depthKnown = verdict.depthPasses | verdict.depthFails;
        const uint32_t face = uint32_t{queries_[i].backFacing} << place::kBackFacingShift;
        const size_t skippedRows = firstRow(i);
        for (uint64_t blocks = queries_[i].blocks & ~verdict.idle; blocks != 0; blocks &= blocks - 1) {
            const size_t block = std::countr_zero(blocks);
            const size_t row = (block & ~size_t{7}) - skippedRows;
            uint64_t anySample = 0;
            for (size_t sample = 0; sample < kSamples; ++sample) {
                const auto& bySide = insets_[i][sample].bySide;
                anySample |= coverage[count * kSamples + sample] =
                    pixelsCovered(bySide[0] + row, bySide[1] + row, blockX(block));
            }
            const uint32_t known = (depthKnown >> block & 1) << place::kDepthKnownShift |
                                   (verdict.depthPasses >> block) << place::kDepthPassesShift;
            covered[count] = {offset, kBlockPlaces[block] | face | known};
            count += kWholeTile || anySample != 0 ? 1 : 0;
        }
        return count;
    }

    const CoverageContext& context_;
    std::span<const BinOffset> group_;
    const TileBounds* bounds_;
    Insets<kRows> insets_[kGroupPrimitives][kSamples];
    BlockQuery queries_[kGroupPrimitives];
    BlockVerdict verdicts_[kGroupPrimitives];
};

template <size_t kSamples>
uint32_t coverWith(const CoverageContext& context, std::span<const BinOffset>& primitives, const CoveredBlocks& room) {
    static_assert(kGroupPrimitives <= TileList::kLookAhead);
    size_t count = 0;
    // The part of a group that does not fit is set up again, so none is begun when the room is half used.
    while (!primitives.empty() && count < room.count / 2) {
        const std::span<const BinOffset> group = primitives.first(std::min(primitives.size(), kGroupPrimitives));
        TileBounds bounds[kGroupPrimitives];
        uint32_t rowsSpanned = 0;
        for (size_t i = 0; i < group.size(); ++i) {
            __builtin_prefetch(context.bins + group.data()[i + TileList::kLookAhead]);
            bounds[i] = boundsInTile(context, *reinterpret_cast<const Primitive*>(context.bins + group[i]));
            rowsSpanned |= bounds[i].bottom - (bounds[i].top & ~7);
        }
        primitives = primitives.subspan(
            rowsSpanned < kFewRows
                ? GroupRasterizer<kSamples, kFewRows>(context, group, bounds).cover(room, count)
                : GroupRasterizer<kSamples, kTileSidePixels>(context, group, bounds).cover(room, count));
    }
    return count;
}

}  // namespace

uint32_t cover(const CoverageContext& context, std::span<const BinOffset>& primitives, const CoveredBlocks& room) {
    switch (room.samples) {
        case 1: return coverWith<1>(context, primitives, room);
        case 2: return coverWith<2>(context, primitives, room);
        case 4: return coverWith<4>(context, primitives, room);
        default: return coverWith<kMaxSamples>(context, primitives, room);
    }
}

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace frisket {
CoverFn* coverFunction() { return FRISKET_SIMD_VARIANT(cover); }
}  // namespace frisket
#endif
