#include "render/tile/tile_transfer.h"

#include <utility>

#include "base/error.h"
#include "base/simd.h"
#include "depthstencil/block.h"
#include "format/format_info.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/tile/tile_transfer.cpp"
#include <hwy/foreach_target.h>

#include "base/simd_inl.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {
namespace {

// How texels in memory map to elements of planes. Each converts one row of a tile; `row` holds a row of each plane.
template <typename Word, size_t kWords>
struct Words {
    using Stored = Word;
    using Element = uint32_t;
    static constexpr size_t kPlanes = kWords;
    static Element decode(Stored stored) { return stored; }
    static Stored encode(Element element, Stored /*old*/) { return static_cast<Stored>(element); }
};

// Bits of the word that are not depth are left as they are: in D24S8 they are the stencil.
template <typename Word, Word kDepthMask>
struct UnormDepth {
    using Stored = Word;
    using Element = float;
    static constexpr size_t kPlanes = 1;
    static Element decode(Stored stored) { return static_cast<float>(static_cast<int32_t>(stored & kDepthMask)); }
    static Stored encode(Element depth, Stored old) { return (old & ~kDepthMask) | static_cast<int32_t>(depth); }
};

// The top byte of a word.
template <typename Word>
struct Stencil {
    using Stored = Word;
    using Element = uint8_t;
    static constexpr size_t kPlanes = 1;
    static constexpr int kShift = 8 * (sizeof(Word) - 1);
    static Element decode(Stored stored) { return stored >> kShift; }
    static Stored encode(Element stencil, Stored old) {
        return (old & ((1U << kShift) - 1)) | Stored{stencil} << kShift;
    }
};

// Two rows of a block are sixteen consecutive elements of a plane: pairs of pixels from each row in turn.
template <typename Element>
struct RowPair {
    using Pair = std::conditional_t<sizeof(Element) == 1, uint16_t, uint64_t>;
    using Row [[gnu::vector_size(4 * sizeof(Pair))]] = Pair;
    using Quads [[gnu::vector_size(8 * sizeof(Pair))]] = Pair;

    HWY_INLINE static void toPlane(const Element* top, const Element* bottom, Element* plane, uint32_t y) {
        for (uint32_t x = 0; x < kTileSidePixels; x += kBlockSidePixels) {
            Row upper;
            Row lower;
            std::memcpy(&upper, top + x, sizeof upper);
            std::memcpy(&lower, bottom + x, sizeof lower);
            const Quads quads = __builtin_shufflevector(upper, lower, 0, 4, 1, 5, 2, 6, 3, 7);
            std::memcpy(plane + planeIndex(0, y) + planeIndex(x, 0), &quads, sizeof quads);
        }
    }

    HWY_INLINE static void fromPlane(const Element* plane, uint32_t y, Element* top, Element* bottom) {
        for (uint32_t x = 0; x < kTileSidePixels; x += kBlockSidePixels) {
            Quads quads;
            std::memcpy(&quads, plane + planeIndex(0, y) + planeIndex(x, 0), sizeof quads);
            const Row upper = __builtin_shufflevector(quads, quads, 0, 2, 4, 6);
            const Row lower = __builtin_shufflevector(quads, quads, 1, 3, 5, 7);
            std::memcpy(top + x, &upper, sizeof upper);
            std::memcpy(bottom + x, &lower, sizeof lower);
        }
    }
};

template <typename Codec>
class Transfer {
public:
    static void load(const TileMemory& memory, void* planes) {
        for (uint32_t y = 0; y < kTileSidePixels; y += 2) {
            prefetch(memory, y);
            alignas(64) Rows top;
            alignas(64) Rows bottom;
            readRow(memory, y, top);
            readRow(memory, y + 1, bottom);
            for (size_t plane = 0; plane < kPlanes; ++plane) {
                RowPair<Element>::toPlane(top[plane], bottom[plane],
                                          static_cast<Element*>(planes) + plane * kPlanePitchPixels, y);
            }
        }
    }

    static void store(const TileMemory& memory, const void* planes) {
        for (uint32_t y = memory.rect.top & ~1U; y < memory.rect.bottom; y += 2) {
            prefetch(memory, y);
            alignas(64) Rows top;
            alignas(64) Rows bottom;
            for (size_t plane = 0; plane < kPlanes; ++plane) {
                RowPair<Element>::fromPlane(static_cast<const Element*>(planes) + plane * kPlanePitchPixels, y,
                                            top[plane], bottom[plane]);
            }
            writeRow(memory, y, top);
            writeRow(memory, y + 1, bottom);
        }
    }

    static void storeFilled(const TileMemory& memory, const uint32_t* words) {
        Element texel[kPlanes];
        for (size_t plane = 0; plane < kPlanes; ++plane) std::memcpy(&texel[plane], &words[plane], sizeof(Element));
        for (uint32_t y = memory.rect.top; y < memory.rect.bottom; ++y) {
            if (y % 2 == 0) prefetch(memory, y);
            forEachWord(memory, y, [&](Stored& word, size_t plane, size_t /*x*/) HWY_ATTR {
                word = Codec::encode(texel[plane], word);
            });
        }
    }

private:
    using Stored = typename Codec::Stored;
    using Element = typename Codec::Element;
    static constexpr size_t kPlanes = Codec::kPlanes;
    static constexpr size_t kRowBytes = kTileSidePixels * kPlanes * sizeof(Stored);
    static constexpr uint32_t kPrefetchRows = 8;
    using Rows = Element[kPlanes][kTileSidePixels];

    // A tile's rows are too short, and too far apart, for the CPU to see them coming.
    HWY_INLINE static void prefetch(const TileMemory& memory, uint32_t y) {
        for (uint32_t row = y + kPrefetchRows; row < y + kPrefetchRows + 2 && row < memory.rect.bottom; ++row) {
            for (size_t i = 0; i < kRowBytes; i += kCacheLineBytes)
                __builtin_prefetch(memory.corner + row * memory.rowPitchBytes + i);
        }
    }

    // Whole rows get a loop of known length, which the compiler turns into vector code.
    template <typename Visit>
    HWY_INLINE static void forEachWord(const TileMemory& memory, uint32_t y, Visit visit) {
        const TileRect rect = memory.rect;
        if (y < rect.top || y >= rect.bottom) return;
        auto* HWY_RESTRICT row = reinterpret_cast<Stored*>(memory.corner + y * memory.rowPitchBytes);
        const auto visitRange = [&](size_t left, size_t right) HWY_ATTR {
            for (size_t x = left; x < right; ++x) {
                for (size_t plane = 0; plane < kPlanes; ++plane) visit(row[x * kPlanes + plane], plane, x);
            }
        };
        if (rect.right - rect.left == kTileSidePixels) {
            visitRange(0, kTileSidePixels);
        } else {
            visitRange(rect.left, rect.right);
        }
    }

    HWY_INLINE static void readRow(const TileMemory& memory, uint32_t y, Rows& rows) {
        std::memset(rows, 0, sizeof rows);
        forEachWord(memory, y,
                    [&](Stored word, size_t plane, size_t x) HWY_ATTR { rows[plane][x] = Codec::decode(word); });
    }

    HWY_INLINE static void writeRow(const TileMemory& memory, uint32_t y, const Rows& rows) {
        forEachWord(memory, y,
                    [&](Stored& word, size_t plane, size_t x) HWY_ATTR { word = Codec::encode(rows[plane][x], word); });
    }
};

void fill(void* plane, size_t sizeBytes, uint32_t word) {
    constexpr hn::CappedTag<uint32_t, 16> kTag;
    HWY_UNROLL(4)
    for (size_t i = 0; i < sizeBytes / sizeof word; i += hn::Lanes(kTag)) {
        hn::Store(hn::Set(kTag, word), kTag, static_cast<uint32_t*>(plane) + i);
    }
}

// Block by block. Int is a signed integer of the size of the plane's elements.
template <typename Int>
void fillRect(void* plane, TileRect rect, uint32_t word) {
    alignas(64) static constexpr auto kColumns = cellTable<Int>(cellX);
    alignas(64) static constexpr auto kRows = cellTable<Int>(cellY);
    constexpr hn::CappedTag<Int, kBlockPixels> kTag;
    const auto splat = [&](uint32_t value) FRISKET_SIMD_LAMBDA { return hn::Set(kTag, static_cast<Int>(value)); };
    const auto within = [&](const Int* cells, uint32_t first, uint32_t end) FRISKET_SIMD_LAMBDA {
        return hn::AndNot(hn::Lt(hn::Load(kTag, cells), splat(first)), hn::Lt(hn::Load(kTag, cells), splat(end)));
    };
    for (uint32_t y = rect.top & ~7U; y < rect.bottom; y += kBlockSidePixels) {
        for (uint32_t x = rect.left & ~7U; x < rect.right; x += kBlockSidePixels) {
            Int* const block = static_cast<Int*>(plane) + planeIndex(x, y);
            for (size_t cell = 0; cell < kBlockPixels; cell += hn::MaxLanes(kTag)) {
                const auto inside = hn::And(within(&kColumns[cell], rect.left - x, rect.right - x),
                                            within(&kRows[cell], rect.top - y, rect.bottom - y));
                hn::Store(hn::IfThenElse(inside, splat(word), hn::Load(kTag, block + cell)), kTag, block + cell);
            }
        }
    }
}

template <typename Codec>
TileTransfer transferOf() {
    using Int = std::conditional_t<sizeof(typename Codec::Element) == 1, int8_t, int32_t>;
    return {&Transfer<Codec>::load, &Transfer<Codec>::store, &Transfer<Codec>::storeFilled, &fill, &fillRect<Int>};
}

}  // namespace

TileTransfer chooseTransfer(const FormatInfo& format, VkImageAspectFlagBits aspect) {
    if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT) {
        return format.hasDepth() ? transferOf<Stencil<uint32_t>>() : transferOf<Stencil<uint8_t>>();
    }
    if (aspect == VK_IMAGE_ASPECT_DEPTH_BIT) {
        const uint32_t bits = format.channels[kDepthChannel].bits;
        if (bits == 16) return transferOf<UnormDepth<uint16_t, 0xffff>>();
        return bits == 24 ? transferOf<UnormDepth<uint32_t, 0xffffff>>() : transferOf<Words<uint32_t, 1>>();
    }
    switch (format.blockBytes) {
        case 1: return transferOf<Words<uint8_t, 1>>();
        case 2: return transferOf<Words<uint16_t, 1>>();
        case 4: return transferOf<Words<uint32_t, 1>>();
        case 8: return transferOf<Words<uint32_t, 2>>();
        case 16: return transferOf<Words<uint32_t, 4>>();
        default: fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "%s cannot be an attachment", format.name);
    }
}

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace frisket {
TileTransfer tileTransfer(VkFormat surfaceFormat, VkImageAspectFlagBits aspect) {
    return FRISKET_SIMD_VARIANT(chooseTransfer)(formatInfo(surfaceFormat), aspect);
}
}  // namespace frisket
#endif
