// Turns the spans of a primitive into what it does to blocks: masks of the covered cells, or counts in the stencil.
//
// Like Highway's own headers, this is compiled once for each target.
#if defined(FRISKET_RENDER_SPAN_BLOCKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FRISKET_RENDER_SPAN_BLOCKS_INL_H
#undef FRISKET_RENDER_SPAN_BLOCKS_INL_H
#else
#define FRISKET_RENDER_SPAN_BLOCKS_INL_H
#endif

#include "render/tile/spans_inl.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {

constexpr hn::CappedTag<uint8_t, 64> kBytes;
constexpr hn::RebindToSigned<decltype(kBytes)> kSignedBytes;

// CPUs compare bytes as signed; with their top bits flipped, that orders them as unsigned.
constexpr uint8_t kTopBit = 0x80;

alignas(64) constexpr auto kCellRows = cellTable<uint8_t>(cellY);
alignas(64) constexpr auto kCellColumns = [] {
    std::array<std::array<uint8_t, kBlockPixels>, 8> columns{};
    for (uint32_t i = 0; i < 8 * kBlockPixels; ++i) columns[i / 64][i % 64] = (i / 64 * 8 + cellX(i % 64)) ^ kTopBit;
    return columns;
}();

// The blocks that a whole tile's spans reach into. With several samples, a few more may be named.
template <size_t kSamples>
HWY_INLINE uint64_t blocksTouched(const Insets<kTileSidePixels> (&insets)[kSamples]) {
    alignas(16) static constexpr uint8_t kFromLeft[16] = {0xff, 0xfe, 0xfc, 0xf8, 0xf0, 0xe0, 0xc0, 0x80};
    alignas(16) static constexpr uint8_t kFromRight[16] = {0xff, 0x7f, 0x3f, 0x1f, 0x0f, 0x07, 0x03, 0x01};
    alignas(16) static constexpr uint8_t kFirstOfEight[16] = {0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8, 8, 8, 8, 8};
    alignas(16) static constexpr uint8_t kBits[16] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    return bitsOf64(kBytes, [&](size_t row) FRISKET_SIMD_LAMBDA {
        auto left = hn::Load(kBytes, insets[0].bySide[0] + row);
        auto right = hn::Load(kBytes, insets[0].bySide[1] + row);
        for (size_t sample = 1; sample < kSamples; ++sample) {
            left = hn::Min(left, hn::Load(kBytes, insets[sample].bySide[0] + row));
            right = hn::Min(right, hn::Load(kBytes, insets[sample].bySide[1] + row));
        }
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

// The spans of one sample after findWidths, as blocks read them.
class BlockSpans {
public:
    // The insets start at `firstRow` of the tile.
    template <size_t kRows>
    HWY_INLINE BlockSpans(const Insets<kRows>& insets, size_t firstRow, size_t block)
        : lefts_(eightRows(insets.bySide[0] + ((block & ~size_t{7}) - firstRow))),
          widths_(eightRows(insets.bySide[1] + ((block & ~size_t{7}) - firstRow))),
          columns_(kCellColumns[block % 8].data()) {}

    // For a vector of cells from `cell` on. A pixel is covered when x - left < width.
    HWY_INLINE auto covers(size_t cell) const {
        const auto rows = hn::Load(kBytes, &kCellRows[cell]);
        const auto intoSpan = hn::Sub(hn::Load(kBytes, columns_ + cell), hn::TableLookupBytes(lefts_, rows));
        return hn::Lt(hn::BitCast(kSignedBytes, intoSpan),
                      hn::BitCast(kSignedBytes, hn::TableLookupBytes(widths_, rows)));
    }

    HWY_INLINE uint64_t coveredCells() const {
        return bitsOf64(kSignedBytes, [&](size_t cell) FRISKET_SIMD_LAMBDA { return covers(cell); });
    }

    // Replaces each of the block's stencil values by update(value, step), with a step of zero where it is not covered.
    template <typename Update>
    HWY_INLINE void count(uint8_t* stencil, uint8_t step, Update update) const {
        HWY_UNROLL(4)
        for (size_t cell = 0; cell < kBlockPixels; cell += hn::MaxLanes(kBytes)) {
            const auto steps = hn::IfThenElseZero(hn::RebindMask(kBytes, covers(cell)), hn::Set(kBytes, step));
            hn::Store(update(hn::Load(kBytes, stencil + cell), steps), kBytes, stencil + cell);
        }
    }

private:
    using Bytes = hn::Vec<decltype(kBytes)>;

    HWY_INLINE static Bytes eightRows(const uint8_t* rows) {
        uint64_t eight = 0;
        std::memcpy(&eight, rows, sizeof eight);
        return hn::BitCast(kBytes, hn::Set(hn::Repartition<uint64_t, decltype(kBytes)>(), eight));
    }

    Bytes lefts_;
    Bytes widths_;
    const uint8_t* columns_;
};

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
