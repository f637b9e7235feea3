#include "render/tile/coverage.h"

#include <algorithm>
#include <bit>

#include "base/simd.h"
#include "render/tile/tile_list.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/tile/coverage.cpp"
#include <hwy/foreach_target.h>

#include "render/tile/span_blocks_inl.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {
namespace {

constexpr int kLastPixel = kTileSidePixels - 1;
// When every primitive of a group lies within two rows of blocks, only these rows get spans.
constexpr size_t kFewRows = 2 * kBlockSidePixels;
constexpr uint64_t kAllBlocks = ~uint64_t{0};

constexpr auto kBlockPlaces = cellTable<uint32_t>(place::ofBlock);

HWY_INLINE TileBounds boundsInTile(const CoverageContext& context, const Primitive& primitive) {
    constexpr hn::FixedTag<int32_t, 4> kSides;
    const auto bounds = hn::PromoteTo(kSides, hn::Load(hn::FixedTag<uint16_t, 4>(), &primitive.minX));
    const auto tile = hn::OddEven(hn::Set(kSides, context.tileYPixels), hn::Set(kSides, context.tileXPixels));
    TileBounds inTile;
    hn::Store(hn::Min(hn::Max(hn::Sub(bounds, tile), hn::Zero(kSides)), hn::Set(kSides, kLastPixel)), kSides,
              &inTile.left);
    return inTile;
}

// For each side of TileBounds and each value of it, the blocks that do not lie beyond it.
constexpr auto kBlocksInsideOf = [] {
    std::array<std::array<uint64_t, kTileSidePixels>, 4> table{};
    for (uint32_t i = 0; i < kTileSidePixels * kTileBlocks; ++i) {
        const uint32_t pixel = i / kTileBlocks;
        const uint32_t block = i % kTileBlocks;
        table[0][pixel] |= uint64_t{blockX(block) >= pixel / 8} << block;
        table[1][pixel] |= uint64_t{blockY(block) >= pixel / 8} << block;
        table[2][pixel] |= uint64_t{blockX(block) <= pixel / 8} << block;
        table[3][pixel] |= uint64_t{blockY(block) <= pixel / 8} << block;
    }
    return table;
}();

HWY_INLINE uint64_t blocksWithin(const TileBounds& bounds) {
    return kBlocksInsideOf[0][bounds.left] & kBlocksInsideOf[1][bounds.top] & kBlocksInsideOf[2][bounds.right] &
           kBlocksInsideOf[3][bounds.bottom];
}

HWY_INLINE const Primitive& primitiveAt(const CoverageContext& context, BinOffset offset) {
    return *reinterpret_cast<const Primitive*>(context.bins + offset);
}

// A primitive that is worth setting up.
struct alignas(64) Candidate {
    TileBounds bounds;
    BinOffset offset;
    uint32_t backFacing;
    uint64_t blocks;  // that it may touch, and that are not idle
    uint64_t counted;
    uint64_t accepted;
    DepthVerdict depth;
};

// Consecutive primitives of a draw, which go through each step together.
class Group {
public:
    HWY_INLINE Group(const CoverageContext& context, std::span<const BinOffset> primitives)
        : context_(context), size_(std::min(primitives.size(), kGroupPrimitives)) {
        static_assert(kGroupPrimitives <= TileList::kLookAhead);
        // If this draw shades, so do the upcoming primitives most likely, and their Interpolants will be needed too.
        const size_t interpolantsBytes = context.rules->usesSurvivors ? sizeof(Primitive) : 0;
        uint32_t rowsSpanned = 0;
        uint64_t allBlocks = 0;
        for (size_t i = 0; i < size_; ++i) {
            const std::byte* const upcoming = context.bins + primitives.data()[i + TileList::kLookAhead];
            __builtin_prefetch(upcoming);
            __builtin_prefetch(upcoming + interpolantsBytes);
            const Primitive& primitive = primitiveAt(context, primitives[i]);
            const TileBounds bounds = boundsInTile(context, primitive);
            Candidate& candidate = candidates_[i];
            candidate.bounds = bounds;
            candidate.offset = primitives[i];
            candidate.backFacing = (primitive.flags & Primitive::kBackFacing) != 0 ? 1 : 0;
            allBlocks |= candidate.blocks = blocksWithin(bounds);
            rowsSpanned |= bounds.bottom - (bounds.top & ~7);
        }
        blocks_ = allBlocks;
        hasFewRows_ = rowsSpanned < kFewRows;
    }

    uint64_t blocks() const { return blocks_; }
    bool hasFewRows() const { return hasFewRows_; }
    std::span<Candidate> candidates() { return {candidates_, size_}; }

    // Keeps the primitives that are not idle everywhere, for as long as their blocks surely fit into `room`. Gives the
    // number that it has dealt with.
    HWY_INLINE size_t judge(const DrawVerdict& draw, size_t room) {
        const SummaryRules& rules = *context_.rules;
        DepthVerdict depths[kGroupPrimitives];
        // Each draw that writes depth leaves blocks to be summarised again, which costs more than testing a few.
        const bool judgesDepth = rules.test.comparesDepth() && !(hasFewRows_ && rules.writesDepth);
        if (judgesDepth) judgeDepth(draw, depths);

        size_t kept = 0;
        size_t taken = 0;
        for (size_t needed = 0; taken < size_; ++taken) {
            const Candidate& source = candidates_[taken];
            const DepthVerdict depth = judgesDepth ? depths[taken] : draw.depth;
            const BlockVerdict verdict = draw.faces[source.backFacing].given(depth);
            const uint64_t blocks = source.blocks & ~verdict.idle;
            needed += std::popcount(blocks & ~verdict.counted);
            if (needed > room) break;
            candidates_[kept] = {source.bounds,    source.offset, source.backFacing, blocks, verdict.counted,
                                 verdict.accepted, depth};
            kept += blocks != 0 ? 1 : 0;
        }
        size_ = kept;
        return taken;
    }

private:
    HWY_INLINE void judgeDepth(const DrawVerdict& draw, DepthVerdict* verdicts) const {
        const uint64_t open[] = {~draw.faces[0].given({}).idle, ~draw.faces[1].given({}).idle};
        static_assert(kGroupPrimitives <= DepthQueries::kCapacity);
        DepthQueries queries;
        queries.count = size_;
        for (size_t i = 0; i < size_; ++i) {
            const Candidate& candidate = candidates_[i];
            const Primitive& source = primitiveAt(context_, candidate.offset);
            queries.depthAtOrigin[i] = source.depth.atOrigin;
            queries.depthDx[i] = source.depth.dx;
            queries.depthDy[i] = source.depth.dy;
            queries.tileX[i] = static_cast<float>(context_.tileXPixels) - source.originX;
            queries.tileY[i] = static_cast<float>(context_.tileYPixels) - source.originY;
            queries.viewport[i] = source.flags >> Primitive::kViewportShift & (kMaxViewports - 1);
            queries.blocks[i] = candidate.blocks & open[candidate.backFacing];
        }
        context_.judge.judgeDepth(*context_.summaries, *context_.rules, queries, verdicts);
    }

    const CoverageContext& context_;
    size_t size_;
    uint64_t blocks_;
    bool hasFewRows_;
    Candidate candidates_[kGroupPrimitives];
};

template <size_t kSamples, size_t kRows>
class GroupRasterizer {
public:
    HWY_INLINE GroupRasterizer(const CoverageContext& context, std::span<Candidate> group)
        : context_(context), group_(group) {}

    HWY_NOINLINE void cover(const StencilCounting& counting, const CoveredBlocks& room, FoundBlocks& found) {
        SpanFinder<kSamples, kRows> finder(context_, insets_);
        for (size_t i = 0; i < group_.size(); ++i) {
            const Candidate& candidate = group_[i];
            finder.add(i, primitiveAt(context_, candidate.offset), candidate.bounds, firstRow(i), candidate.blocks);
        }
        finder.finish(group_.size());

        uint64_t touched = 0;
        uint64_t counted = 0;
        uint64_t unaccepted = 0;
        for (size_t i = 0; i < group_.size(); ++i) {
            Candidate& candidate = group_[i];
            if constexpr (kWholeTile) candidate.blocks &= blocksTouched(insets_[i]);
            for (Insets<kRows>& ofSample : insets_[i]) findWidths(ofSample);
            touched |= candidate.blocks;
            counted |= candidate.blocks & candidate.counted;
            unaccepted |= candidate.blocks & ~candidate.accepted;
        }
        context_.summaries->noteWrites(*context_.rules, touched);
        if (counted != 0) count(counting);

        size_t count = found.count;
        for (size_t i = 0; i < group_.size(); ++i) {
            const TileBounds& bounds = group_[i].bounds;
            const bool fillsTile = kWholeTile && finder.fillsBounds(i) && (bounds.left | bounds.top) == 0 &&
                                   (bounds.right & bounds.bottom) == kLastPixel;
            count = fillsTile ? list<true>(i, room.blocks, room.coverage, count)
                              : list<false>(i, room.blocks, room.coverage, count);
        }
        found = {static_cast<uint32_t>(count), found.areAccepted && unaccepted == 0};
    }

private:
    static constexpr bool kWholeTile = kRows == kTileSidePixels;
    using Bytes = hn::Vec<decltype(kBytes)>;

    int32_t firstRow(size_t i) const {
        return kWholeTile ? 0 : std::min<int32_t>(group_[i].bounds.top & ~7, kTileSidePixels - kRows);
    }

    HWY_NOINLINE void count(const StencilCounting counting) {
        if (counting.flips) {
            countWith(counting, [](Bytes stored, Bytes steps) FRISKET_SIMD_LAMBDA { return hn::Xor(stored, steps); });
        } else if (counting.countMask == 0xff) {
            countWith(counting, [](Bytes stored, Bytes steps) FRISKET_SIMD_LAMBDA { return hn::Add(stored, steps); });
        } else {
            countWith(counting, [&](Bytes stored, Bytes steps) FRISKET_SIMD_LAMBDA {
                const Bytes mask = hn::Set(kBytes, counting.countMask);
                return hn::Or(hn::AndNot(mask, stored), hn::And(mask, hn::Add(stored, steps)));
            });
        }
    }

    template <typename Update>
    HWY_INLINE void countWith(const StencilCounting& counting, Update update) {
        uint8_t* const stencil = context_.stencil;
        for (size_t i = 0; i < group_.size(); ++i) {
            const uint8_t step = counting.steps[group_[i].backFacing];
            const size_t skippedRows = firstRow(i);
            for (uint64_t blocks = group_[i].blocks & group_[i].counted; blocks != 0; blocks &= blocks - 1) {
                const size_t block = std::countr_zero(blocks);
                for (size_t sample = 0; sample < kSamples; ++sample) {
                    BlockSpans(insets_[i][sample], skippedRows, block)
                        .count(stencil + sample * kPlanePitchPixels + block * kBlockPixels, step, update);
                }
            }
        }
    }

    // Appends the blocks that are left for the test and the shader.
    template <bool kFillsTile>
    HWY_INLINE size_t list(size_t i, CoveredBlock* HWY_RESTRICT covered, uint64_t* HWY_RESTRICT coverage,
                           size_t count) const {
        const Candidate& candidate = group_[i];
        const BinOffset offset = candidate.offset;
        const uint64_t depthPasses = candidate.depth.passes;
        const uint64_t depthKnown = depthPasses | candidate.depth.fails;
        const uint32_t face = candidate.backFacing << place::kBackFacingShift;
        const size_t skippedRows = firstRow(i);
        // Only a test that compares depth and does not write it looks at what is known.
        const bool tellsDepth = context_.rules->test.comparesDepth() && !context_.rules->test.depthWrite;
        for (uint64_t blocks = candidate.blocks & ~candidate.counted; blocks != 0; blocks &= blocks - 1) {
            const size_t block = std::countr_zero(blocks);
            uint64_t anySample = 0;
            for (size_t sample = 0; sample < kSamples; ++sample) {
                anySample |= coverage[count * kSamples + sample] =
                    kFillsTile ? ~uint64_t{0} : BlockSpans(insets_[i][sample], skippedRows, block).coveredCells();
            }
            uint32_t where = kBlockPlaces[block] | face;
            if (tellsDepth) {
                where |= (depthKnown >> block & 1) << place::kDepthKnownShift | (depthPasses >> block)
                                                                                    << place::kDepthPassesShift;
            }
            covered[count] = {offset, where};
            count += (kWholeTile && kSamples == 1) || anySample != 0 ? 1 : 0;
        }
        return count;
    }

    const CoverageContext& context_;
    const std::span<Candidate> group_;
    Insets<kRows> insets_[kGroupPrimitives][kSamples];
};

template <size_t kSamples>
FoundBlocks coverWith(const CoverageContext& context, std::span<const BinOffset>& primitives,
                      const CoveredBlocks& room) {
    DrawVerdict& draw = *context.verdict;
    const auto judgeDraw = [&](uint64_t blocks) {
        if ((blocks & ~draw.judgedBlocks) != 0)
            context.judge.judgeDraw(*context.summaries, *context.rules, blocks, draw);
    };
    // A long draw is judged for the whole tile at once. One that fits a group is judged only where its primitives lie.
    if (primitives.size() > kGroupPrimitives) judgeDraw(kAllBlocks);
    if (draw.judgedBlocks == kAllBlocks && draw.isIdleEverywhere()) primitives = {};
    FoundBlocks found;
    // The part of a group that does not fit is judged again, so none is begun when the room is half used.
    while (!primitives.empty() && found.count < room.count / 2) {
        Group group(context, primitives);
        judgeDraw(group.blocks());
        primitives = primitives.subspan(group.judge(draw, room.count - found.count));
        if (group.candidates().empty()) continue;
        if (group.hasFewRows()) {
            GroupRasterizer<kSamples, kFewRows>(context, group.candidates()).cover(draw.counting, room, found);
        } else {
            GroupRasterizer<kSamples, kTileSidePixels>(context, group.candidates()).cover(draw.counting, room, found);
        }
    }
    return found;
}

}  // namespace

FoundBlocks cover(const CoverageContext& context, std::span<const BinOffset>& primitives, const CoveredBlocks& room) {
    switch (room.samples) {
        case 1: return coverWith<1>(context, primitives, room);
        case 2: return coverWith<2>(context, primitives, room);
        case 4: return coverWith<4>(context, primitives, room);
        case 8: return coverWith<8>(context, primitives, room);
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
