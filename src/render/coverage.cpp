#include "render/coverage.h"

#include <algorithm>
#include <bit>

#include "base/simd.h"
#include "render/tile_list.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/coverage.cpp"
#include <hwy/foreach_target.h>

#include "base/simd_inl.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {
namespace {

constexpr hn::CappedTag<int32_t, 16> kInts;
constexpr size_t kLanes = hn::MaxLanes(kInts);
constexpr int kLastPixel = kTileSidePixels - 1;
constexpr int kLastCell = kBlockSidePixels - 1;
constexpr int kMaxEdges = 4;

alignas(64) constexpr auto kCellX = cellTable<int32_t>(cellX);
alignas(64) constexpr auto kCellY = cellTable<int32_t>(cellY);
constexpr auto kBlockPlaces = cellTable<uint32_t>(place::ofBlock);

// For each set of columns (or rows) of a grid, the cells in them.
constexpr std::array<uint64_t, 256> cellsByLines(uint32_t (*lineOf)(uint32_t)) {
    std::array<uint64_t, 256> table{};
    for (uint32_t cell = 0; cell < 64; ++cell) table[1U << lineOf(cell)] |= uint64_t{1} << cell;
    for (uint32_t lines = 1; lines < table.size(); ++lines)
        table[lines] = table[lines & (lines - 1)] | table[lines & -lines];
    return table;
}
constexpr auto kCellsInColumns = cellsByLines(cellX);
constexpr auto kCellsInRows = cellsByLines(cellY);

constexpr uint64_t bitRange(int first, int last) { return (uint64_t{2} << last) - (uint64_t{1} << first); }

// The part of the tile within a primitive's bounds.
struct Bounds {
    int left, top, right, bottom;  // inclusive

    HWY_INLINE uint64_t blocks() const {
        return kCellsInColumns[bitRange(left >> 3, right >> 3)] & kCellsInRows[bitRange(top >> 3, bottom >> 3)];
    }
    HWY_INLINE uint64_t pixelsOf(uint32_t blockPlace) const {
        return kCellsInColumns[bitRange(left, right) >> (blockPlace >> place::kXShift & kLastPixel) & 0xff] &
               kCellsInRows[bitRange(top, bottom) >> (blockPlace >> place::kYShift & kLastPixel) & 0xff];
    }
};

// A sample of the tile's pixel (x, y) is inside when a * x + b * y + c[sample] >= 0. A step of one pixel changes the
// exact function by a multiple of 256, so dropping the low eight bits of its constant changes no sign.
template <int kSamples>
struct Edge {
    int32_t a;
    int32_t b;
    int32_t c[kSamples];

    HWY_INLINE int32_t maxC() const { return *std::max_element(c, c + kSamples); }
    HWY_INLINE bool containsAll(const Bounds& bounds) const {
        const int32_t lowest =
            std::min(a * bounds.left, a * bounds.right) + std::min(b * bounds.top, b * bounds.bottom);
        return lowest + *std::min_element(c, c + kSamples) >= 0;
    }
};

// a * x + b * y for each cell of a grid.
struct EdgeSteps {
    alignas(64) int32_t values[64];

    HWY_INLINE void set(int32_t a, int32_t b) {
        // Every vector of cells has the shape of the first.
        const auto first = hn::Add(hn::Mul(hn::Set(kInts, a), hn::Load(kInts, kCellX.data())),
                                   hn::Mul(hn::Set(kInts, b), hn::Load(kInts, kCellY.data())));
        HWY_UNROLL(16)
        for (size_t i = 0; i < 64; i += kLanes) {
            hn::Store(hn::Add(first, hn::Set(kInts, a * kCellX[i] + b * kCellY[i])), kInts, values + i);
        }
    }
};

// The cells where step + offset >= 0 for every edge. It serves both levels: blocks of the tile, and pixels of a block.
template <int kEdges>
HWY_INLINE uint64_t cellsInside(const EdgeSteps* steps, const int32_t* offsets) {
    if constexpr (kEdges == 0) return ~uint64_t{0};
    uint64_t outside = 0;
    HWY_UNROLL(16)
    for (size_t i = 0; i < 64; i += kLanes) {
        auto signs = hn::Zero(kInts);
        HWY_UNROLL(4)
        for (int edge = 0; edge < kEdges; ++edge) {
            signs = hn::Or(signs, hn::Add(hn::Load(kInts, steps[edge].values + i), hn::Set(kInts, offsets[edge])));
        }
        outside |= bitsOf(kInts, hn::Lt(signs, hn::Zero(kInts))) << i;
    }
    return ~outside;
}

template <int kSamples>
class Rasterizer {
public:
    Rasterizer(const CoverageJob& job, const FragmentSpan& room)
        : job_(job), fragments_(room.fragments), coverage_(room.coverage), judges_(!job.rules->test.doesNothing()) {}

    uint32_t count() const { return count_; }

    HWY_INLINE void cover(BinOffset offset) {
        const auto& primitive = *reinterpret_cast<const Primitive*>(job_.bins + offset);
        const Bounds bounds{std::max(primitive.minX - job_.tileXPixels, 0),
                            std::max(primitive.minY - job_.tileYPixels, 0),
                            std::min(primitive.maxX - job_.tileXPixels, kLastPixel),
                            std::min(primitive.maxY - job_.tileYPixels, kLastPixel)};
        const Subject subject{primitive, offset, bounds};
        const bool isSmall = std::popcount(bounds.blocks()) <= 4;
        if (isSmall && (primitive.flags & Primitive::kFourCorners) == 0) {
            const Edge<kSamples> edges[] = {edge(primitive, 0, 1), edge(primitive, 1, 2), edge(primitive, 2, 0)};
            coverBlocks<3, false>(subject, edges);
        } else {
            coverLarge(subject);
        }
    }

private:
    struct Subject {
        const Primitive& primitive;
        BinOffset offset;
        Bounds bounds;
    };

    HWY_INLINE Edge<kSamples> edge(const Primitive& primitive, int from, int to) const {
        Edge<kSamples> edge;
        edge.a = primitive.ySubpixels[from] - primitive.ySubpixels[to];
        edge.b = primitive.xSubpixels[to] - primitive.xSubpixels[from];
        // A sample exactly on an edge belongs to the primitive only if that is a left or a top edge.
        const int64_t ownsTies = 2 * int64_t{edge.a} - (edge.b < 0 ? 1 : 0);
        const int64_t atTile = int64_t{edge.a} * (job_.tileXPixels * kSubpixels - primitive.xSubpixels[from]) +
                               int64_t{edge.b} * (job_.tileYPixels * kSubpixels - primitive.ySubpixels[from]) +
                               (ownsTies < 0 ? -1 : 0);
        // Farther away than this, the edge has one sign all over the tile.
        constexpr int64_t kFar = 1 << 30;
        const auto constantAt = [&](SampleLocation at, int64_t reach) HWY_ATTR {
            const int64_t exact =
                atTile + (int64_t{edge.a} * at.x + int64_t{edge.b} * at.y) * (kSubpixels / 16) + reach;
            return static_cast<int32_t>(std::clamp(exact >> kSubpixelBits, -kFar, kFar));
        };
        constexpr SampleLocation kCenter{8, 8};
        if (job_.overestimates) [[unlikely]] {
            const int64_t toBestCorner =
                (int64_t{std::abs(edge.a)} + std::abs(edge.b)) * (kSubpixels / 2 + kOverestimateSubpixels);
            std::fill_n(edge.c, kSamples, constantAt(kCenter, toBestCorner));
        } else if (kSamples == 1 || (primitive.flags & Primitive::kWholePixels) != 0) {
            std::fill_n(edge.c, kSamples, constantAt(kCenter, 0));
        } else {
            const SamplePattern pattern = job_.rules->values->samplePattern;
            for (int sample = 0; sample < kSamples; ++sample) edge.c[sample] = constantAt(pattern.at(sample), 0);
        }
        return edge;
    }

    // Leaves out the edges that do not cross this tile.
    HWY_NOINLINE void coverLarge(const Subject& subject) {
        const bool hasFourCorners = (subject.primitive.flags & Primitive::kFourCorners) != 0;
        Edge<kSamples> edges[kMaxEdges];
        int crossing = 0;
        const auto add = [&](int from, int to) HWY_ATTR {
            edges[crossing] = edge(subject.primitive, from, to);
            crossing += edges[crossing].containsAll(subject.bounds) ? 0 : 1;
        };
        add(0, 1);
        add(1, 2);
        add(2, hasFourCorners ? 3 : 0);
        if (hasFourCorners) add(3, 0);
        switch (crossing) {
            case 0: coverBlocks<0, true>(subject, edges); break;
            case 1: coverBlocks<1, true>(subject, edges); break;
            case 2: coverBlocks<2, true>(subject, edges); break;
            case 3: coverBlocks<3, true>(subject, edges); break;
            default: coverBlocks<4, true>(subject, edges); break;
        }
    }

    // The blocks whose most favourable corner is inside every edge.
    template <int kEdges>
    HWY_INLINE static uint64_t touchedBlocks(const Edge<kSamples>* edges, const EdgeSteps* steps) {
        int32_t offsets[kMaxEdges];
        for (int i = 0; i < kEdges; ++i) {
            offsets[i] = (edges[i].maxC() + kLastCell * (std::max(edges[i].a, 0) + std::max(edges[i].b, 0))) >> 3;
        }
        return cellsInside<kEdges>(steps, offsets);
    }

    HWY_INLINE BlockVerdict judge(const Primitive& primitive, uint64_t blocks) const {
        if (!judges_ || blocks == 0) return {};
        const BlockQuery query{.depthAtOrigin = primitive.depth.atOrigin,
                               .depthDx = primitive.depth.dx,
                               .depthDy = primitive.depth.dy,
                               .tileX = static_cast<float>(job_.tileXPixels) - primitive.originX,
                               .tileY = static_cast<float>(job_.tileYPixels) - primitive.originY,
                               .backFacing = (primitive.flags & Primitive::kBackFacing) != 0,
                               .viewport = primitive.flags >> Primitive::kViewportShift & (kMaxViewports - 1)};
        return job_.judge(*job_.summaries, *job_.rules, query, blocks);
    }

    template <int kEdges, bool kLarge>
    HWY_INLINE void coverBlocks(const Subject& subject, const Edge<kSamples>* edges) {
        EdgeSteps steps[std::max(kEdges, 1)];
        for (int i = 0; i < kEdges; ++i) steps[i].set(edges[i].a, edges[i].b);

        const Bounds bounds = subject.bounds;
        uint64_t blocks = bounds.blocks();
        BlockVerdict verdict;
        if constexpr (kLarge) {
            blocks &= touchedBlocks<kEdges>(edges, steps);
            verdict = judge(subject.primitive, blocks);
            blocks &= ~verdict.idle;
        }
        job_.summaries->noteWrites(*job_.rules, blocks);

        const uint32_t face = (subject.primitive.flags & Primitive::kBackFacing) << place::kBackFacingShift;
        const uint32_t sampleMask = job_.sampleMask;
        size_t count = count_;
        for (; blocks != 0; blocks &= blocks - 1) {
            const int block = std::countr_zero(blocks);
            const uint32_t where = kBlockPlaces[block];
            const uint64_t inBounds = bounds.pixelsOf(where);
            uint64_t anySample = 0;
            for (int sample = 0; sample < kSamples; ++sample) {
                int32_t offsets[kMaxEdges];
                for (int i = 0; i < kEdges; ++i) {
                    const int32_t step =
                        kLarge ? steps[i].values[block] : edges[i].a * kCellX[block] + edges[i].b * kCellY[block];
                    offsets[i] = edges[i].c[sample] + step * 8;
                }
                uint64_t covered = cellsInside<kEdges>(steps, offsets) & inBounds;
                if (kSamples > 1 && (sampleMask >> sample & 1) == 0) covered = 0;
                coverage_[count * kSamples + sample] = covered;
                anySample |= covered;
            }
            const uint32_t known = (verdict.depthPasses >> block & 1) << place::kDepthPassesShift |
                                   (verdict.depthFails >> block & 1) << place::kDepthFailsShift;
            fragments_[count] = {subject.offset, where | face | known};
            count += anySample != 0 ? 1 : 0;
        }
        count_ = count;
    }

    const CoverageJob job_;
    BlockFragment* HWY_RESTRICT fragments_;
    uint64_t* HWY_RESTRICT coverage_;
    const bool judges_;
    size_t count_ = 0;
};

template <int kSamples>
uint32_t coverWith(const CoverageJob& job, std::span<const BinOffset>& primitives, const FragmentSpan& room) {
    Rasterizer<kSamples> rasterizer(job, room);
    const std::span<const BinOffset> list = primitives;
    const uint32_t limit = room.count - kTileBlocks;
    size_t next = 0;
    for (; next < list.size() && rasterizer.count() <= limit; ++next) {
        __builtin_prefetch(job.bins + list.data()[next + TileList::kLookAhead]);
        rasterizer.cover(list[next]);
    }
    primitives = list.subspan(next);
    return rasterizer.count();
}

}  // namespace

uint32_t cover(const CoverageJob& job, std::span<const BinOffset>& primitives, const FragmentSpan& room) {
    switch (room.samples) {
        case 1: return coverWith<1>(job, primitives, room);
        case 2: return coverWith<2>(job, primitives, room);
        case 4: return coverWith<4>(job, primitives, room);
        default: return coverWith<kMaxSamples>(job, primitives, room);
    }
}

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace frisket {
CoverFn* coverFunction() { return FRISKET_SIMD_VARIANT(cover); }
}  // namespace frisket
#endif
