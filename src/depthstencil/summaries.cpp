#include "depthstencil/summaries.h"

#include <algorithm>
#include <bit>
#include <limits>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "depthstencil/summaries.cpp"
#include <hwy/foreach_target.h>

#include "base/simd_inl.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {
namespace {

constexpr hn::CappedTag<float, 16> kFloats;
constexpr hn::CappedTag<uint8_t, 64> kBytes;
constexpr size_t kFloatLanes = hn::MaxLanes(kFloats);
constexpr size_t kByteLanes = hn::MaxLanes(kBytes);
constexpr uint64_t kAll = ~uint64_t{0};

alignas(64) constexpr auto kBlockLeft = cellTable<float>(blockX, kBlockSidePixels);
alignas(64) constexpr auto kBlockTop = cellTable<float>(blockY, kBlockSidePixels);

HWY_INLINE auto splat(float value) { return hn::Set(kFloats, value); }

HWY_NOINLINE void summarizeDepth(BlockSummaries& summaries, uint64_t blocks) {
    for (; blocks != 0; blocks &= blocks - 1) {
        const size_t block = std::countr_zero(blocks);
        const float* depth = summaries.depth + block * kBlockPixels;
        auto low = hn::Load(kFloats, depth);
        auto high = low;
        for (uint32_t sample = 0; sample < summaries.samples; ++sample, depth += kPlanePitchPixels) {
            for (size_t i = 0; i < kBlockPixels; i += kFloatLanes) {
                low = hn::Min(low, hn::Load(kFloats, depth + i));
                high = hn::Max(high, hn::Load(kFloats, depth + i));
            }
        }
        summaries.minDepth[block] = hn::GetLane(hn::MinOfLanes(kFloats, low));
        summaries.maxDepth[block] = hn::GetLane(hn::MaxOfLanes(kFloats, high));
    }
}

HWY_NOINLINE void summarizeStencil(BlockSummaries& summaries, uint64_t blocks) {
    uint64_t uniform = summaries.uniformStencil & ~blocks;
    for (; blocks != 0; blocks &= blocks - 1) {
        const size_t block = std::countr_zero(blocks);
        const uint8_t* stencil = summaries.stencil + block * kBlockPixels;
        const uint8_t first = stencil[0];
        auto differences = hn::Zero(kBytes);
        for (uint32_t sample = 0; sample < summaries.samples; ++sample, stencil += kPlanePitchPixels) {
            for (size_t i = 0; i < kBlockPixels; i += kByteLanes) {
                differences = hn::Or(differences, hn::Xor(hn::Set(kBytes, first), hn::Load(kBytes, stencil + i)));
            }
        }
        summaries.stencilValue[block] = first;
        uniform |= uint64_t{hn::AllTrue(kBytes, hn::Eq(differences, hn::Zero(kBytes)))} << block;
    }
    summaries.uniformStencil = uniform;
}

constexpr uint64_t where(bool condition) { return condition ? kAll : 0; }

// Blocks where the incoming value is certainly less than, equal to, or greater than every stored one.
struct Order {
    uint64_t less = 0;
    uint64_t equal = 0;
    uint64_t greater = 0;

    // The three bits of a VkCompareOp say whether it passes for less, equal and greater.
    uint64_t passing(uint32_t op) const {
        return (less & where((op & 1) != 0)) | (equal & where((op & 2) != 0)) | (greater & where((op & 4) != 0));
    }
    uint64_t failing(uint32_t op) const { return passing(~op); }
};

// What rounding a depth to a normalised format can add or take away, with room to spare. Floats have a scale of 1.
constexpr float roundingMargin(float scale) { return scale > 1 ? 2 : 0; }

// The primitives' depths as tile values. Whatever the test computes in a block, before the clamp, lies between two
// parallel planes, taken at the block's corner.
struct alignas(64) DepthSlabs {
    HWY_INLINE DepthSlabs(const DepthQueries& primitives, float scale) {
        constexpr float kHalf = kBlockSidePixels / 2.0F;
        constexpr float kRelativeError = 0x1p-20F;  // several times what the test's own rounding can do
        for (size_t i = 0; i < primitives.count; i += kFloatLanes) {
            const auto load = [&](const DepthQueries::Each<float>& each) FRISKET_SIMD_LAMBDA {
                return hn::IfThenElseZero(hn::FirstN(kFloats, primitives.count - i), hn::Load(kFloats, &each[i]));
            };
            const auto perX = load(primitives.depthDx) * splat(scale);
            const auto perY = load(primitives.depthDy) * splat(scale);
            const auto origin = load(primitives.depthAtOrigin) * splat(scale);
            const auto alongX = perX * (load(primitives.tileX) + splat(kHalf));
            const auto alongY = perY * (load(primitives.tileY) + splat(kHalf));
            const auto reach = (hn::Abs(perX) + hn::Abs(perY)) * splat(kHalf + 2 * kTileSidePixels * kRelativeError) +
                               splat(roundingMargin(scale)) +
                               (hn::Abs(origin) + hn::Abs(alongX) + hn::Abs(alongY)) * splat(kRelativeError);
            const auto center = origin + alongX + alongY;
            hn::Store(perX, kFloats, &dx[i]);
            hn::Store(perY, kFloats, &dy[i]);
            hn::Store(center - reach, kFloats, &low[i]);
            hn::Store(center + reach, kFloats, &high[i]);
        }
    }

    DepthQueries::Each<float> dx, dy;
    DepthQueries::Each<float> low, high;  // in the first block
};

// The same as orderDepth with all fresh blocks taken as one. Its bits stand for primitives.
HWY_INLINE Order orderDepthInTile(const BlockSummaries& summaries, const DepthSlabs& slabs, size_t count) {
    constexpr float kInfinity = std::numeric_limits<float>::infinity();
    const uint64_t fresh = ~summaries.ofDepth.stale;
    auto nearest = splat(kInfinity);
    auto furthest = splat(-kInfinity);
    for (size_t block = 0; block < kTileBlocks; block += kFloatLanes) {
        const uint64_t bits = fresh >> block;
        const auto isFresh = hn::LoadMaskBits(kFloats, reinterpret_cast<const uint8_t*>(&bits));
        nearest =
            hn::Min(nearest, hn::IfThenElse(isFresh, hn::Load(kFloats, summaries.minDepth + block), splat(kInfinity)));
        furthest = hn::Max(furthest,
                           hn::IfThenElse(isFresh, hn::Load(kFloats, summaries.maxDepth + block), splat(-kInfinity)));
    }
    nearest = hn::MinOfLanes(kFloats, nearest);
    furthest = hn::MaxOfLanes(kFloats, furthest);

    Order order;
    const auto toLastBlock = splat(kTileSidePixels - kBlockSidePixels);
    for (size_t i = 0; i < count; i += kFloatLanes) {
        const auto dx = hn::Load(kFloats, &slabs.dx[i]);
        const auto dy = hn::Load(kFloats, &slabs.dy[i]);
        const auto rise = hn::Max(dx, splat(0)) + hn::Max(dy, splat(0));
        const auto fall = hn::Min(dx, splat(0)) + hn::Min(dy, splat(0));
        order.less |= bitsOf(kFloats, hn::MulAdd(rise, toLastBlock, hn::Load(kFloats, &slabs.high[i])) < nearest) << i;
        order.greater |= bitsOf(kFloats, hn::MulAdd(fall, toLastBlock, hn::Load(kFloats, &slabs.low[i])) > furthest)
                         << i;
    }
    return order;
}

// Of one primitive, in kBlocks blocks from the start of a row. With NaN, each comparison here is false.
template <size_t kBlocks>
HWY_INLINE Order orderDepth(const BlockSummaries& summaries, const DepthSlabs& slabs, size_t primitive,
                            size_t firstBlock) {
    const auto depthAt = [&](size_t i, float inFirstBlock) FRISKET_SIMD_LAMBDA {
        // Every row of blocks has the same left sides, so this sum is computed once.
        const auto alongX =
            hn::MulAdd(splat(slabs.dx[primitive]), hn::Load(kFloats, &kBlockLeft[i % 8]), splat(inFirstBlock));
        return hn::MulAdd(splat(slabs.dy[primitive]), hn::LoadU(kFloats, &kBlockTop[firstBlock + i]), alongX);
    };
    const uint64_t less = bitsOfLanes<kBlocks>(kFloats, [&](size_t i) FRISKET_SIMD_LAMBDA {
        return hn::Lt(depthAt(i, slabs.high[primitive]), hn::LoadU(kFloats, summaries.minDepth + firstBlock + i));
    });
    const uint64_t greater = bitsOfLanes<kBlocks>(kFloats, [&](size_t i) FRISKET_SIMD_LAMBDA {
        return hn::Gt(depthAt(i, slabs.low[primitive]), hn::LoadU(kFloats, summaries.maxDepth + firstBlock + i));
    });
    return {.less = less << firstBlock, .greater = greater << firstBlock};
}

HWY_INLINE uint64_t blocksBelow(const float* depths, float limit) {
    return bitsOf64(kFloats, [&](size_t i) FRISKET_SIMD_LAMBDA {
        return hn::Lt(hn::Load(kFloats, depths + i), hn::Set(kFloats, limit));
    });
}

HWY_INLINE uint64_t blocksAbove(const float* depths, float limit) {
    return bitsOf64(kFloats, [&](size_t i) FRISKET_SIMD_LAMBDA {
        return hn::Gt(hn::Load(kFloats, depths + i), hn::Set(kFloats, limit));
    });
}

// The blocks in which a depth that is less, or greater, than all stored ones is still so after the clamp.
HWY_INLINE Order orderKeptByClamp(const BlockSummaries& summaries, DepthRange clamp, float scale) {
    const uint64_t fresh = ~summaries.ofDepth.stale;
    return {.less = blocksAbove(summaries.minDepth, clamp.min * scale + roundingMargin(scale)) & fresh,
            .greater = blocksBelow(summaries.maxDepth, clamp.max * scale - roundingMargin(scale)) & fresh};
}

HWY_INLINE Order orderStencil(const BlockSummaries& summaries, StencilValues face) {
    const auto reference = hn::Set(kBytes, face.reference & face.compareMask);
    const auto stored = [&](size_t i) FRISKET_SIMD_LAMBDA {
        return hn::And(hn::Load(kBytes, summaries.stencilValue + i), hn::Set(kBytes, face.compareMask));
    };
    const uint64_t less = bitsOf64(kBytes, [&](size_t i) FRISKET_SIMD_LAMBDA { return hn::Lt(reference, stored(i)); });
    const uint64_t equal = bitsOf64(kBytes, [&](size_t i) FRISKET_SIMD_LAMBDA { return hn::Eq(reference, stored(i)); });
    return {less, equal, ~(less | equal)};
}

uint64_t zeroUnderMask(const BlockSummaries& summaries, uint8_t mask) {
    return bitsOf64(kBytes, [&](size_t i) FRISKET_SIMD_LAMBDA {
        return hn::Eq(hn::And(hn::Load(kBytes, summaries.stencilValue + i), hn::Set(kBytes, mask)), hn::Zero(kBytes));
    });
}

// What the stencil values of the blocks mean for one face.
struct StencilOutcomes {
    // Where an operation may change a value.
    uint64_t changedBy(VkStencilOp op) const {
        return op == VK_STENCIL_OP_KEEP ? 0 : op == VK_STENCIL_OP_ZERO ? writable & ~zero : writable;
    }
    uint64_t changedByAny(const StencilOps& ops) const {
        return (~passes & changedBy(ops.failOp)) | (~fails & (changedBy(ops.depthFailOp) | changedBy(ops.passOp)));
    }

    uint64_t passes;
    uint64_t fails;
    uint64_t writable;
    uint64_t zero = 0;  // in all the bits that the face writes
};

HWY_INLINE void judgeStencil(BlockSummaries& summaries, const SummaryRules& rules, uint64_t blocks,
                             StencilOutcomes (&faces)[2]) {
    const TestKey& test = rules.test;
    if (const uint64_t wanted = summaries.ofStencil.refresh(blocks)) summarizeStencil(summaries, wanted);
    const uint64_t known = summaries.uniformStencil & ~summaries.ofStencil.stale;
    if (known == 0) return;

    const bool writesLate = rules.writesStencil && !test.writesStencil();
    uint64_t changed = 0;
    StencilOutcomes now[2] = {faces[0], faces[1]};
    for (const bool isBack : {false, true}) {
        const StencilOps& ops = faceOf(test, isBack);
        const StencilValues values = rules.values->stencil[isBack];
        const Order order = orderStencil(summaries, values);
        now[isBack].passes |= order.passing(ops.compareOp) & known;
        now[isBack].fails |= order.failing(ops.compareOp) & known;
        if (ops.writes()) now[isBack].zero = zeroUnderMask(summaries, values.writeMask) & known;
        changed |= writesLate ? ~now[isBack].fails : now[isBack].changedByAny(ops);
    }
    const bool comparisonsHold = changed == 0 || (!writesLate && writesMissComparisons(test, *rules.values));
    const uint64_t holding = comparisonsHold ? kAll : ~changed;
    for (const bool isBack : {false, true}) {
        faces[isBack].passes |= now[isBack].passes & holding;
        faces[isBack].fails |= now[isBack].fails & holding;
        faces[isBack].zero = now[isBack].zero & ~changed;
    }
}

struct BoundsOutcomes {
    uint64_t inside = kAll;
    uint64_t outside = 0;
};

HWY_NOINLINE BoundsOutcomes judgeBounds(BlockSummaries& summaries, const SummaryRules& rules, uint64_t blocks) {
    if (const uint64_t wanted = summaries.ofDepth.refresh(blocks)) summarizeDepth(summaries, wanted);
    const auto [min, max] = rules.values->bounds;
    const uint64_t fresh = ~summaries.ofDepth.stale;
    return {.inside = blocksAbove(summaries.minDepth, min) & blocksBelow(summaries.maxDepth, max) & fresh &
                      where(!rules.writesDepth),
            .outside = (blocksBelow(summaries.maxDepth, min) | blocksAbove(summaries.minDepth, max)) & fresh};
}

template <size_t kBlocks>
HWY_INLINE void judgeEachDepth(const BlockSummaries& summaries, const SummaryRules& rules,
                               const DepthQueries& primitives, DepthVerdict* HWY_RESTRICT verdicts) {
    // For fewer primitives than this, a look at the whole tile costs more than it can save.
    constexpr size_t kWorthTheTile = 4;
    const float scale = depthScale(rules.test.depthFormat);
    const DepthSlabs slabs(primitives, scale);
    const size_t count = primitives.count;
    const Order inTile = count >= kWorthTheTile ? orderDepthInTile(summaries, slabs, count) : Order{};

    uint64_t less[DepthQueries::kCapacity];
    uint64_t greater[DepthQueries::kCapacity];
    for (size_t i = 0; i < count; ++i) {
        less[i] = where((inTile.less >> i & 1) != 0);
        greater[i] = where((inTile.greater >> i & 1) != 0);
    }
    for (uint64_t open = ~(inTile.less | inTile.greater) & ((uint64_t{1} << count) - 1); open != 0; open &= open - 1) {
        const size_t i = std::countr_zero(open);
        const size_t firstBlock = std::min<size_t>(std::countr_zero(primitives.blocks[i]) & ~7, kTileBlocks - kBlocks);
        const Order order = orderDepth<kBlocks>(summaries, slabs, i, kBlocks == kTileBlocks ? 0 : firstBlock);
        less[i] = order.less;
        greater[i] = order.greater;
    }

    const uint32_t op = rules.test.depthCompareOp;
    const uint64_t passingHolds = where(!rules.writesDepth);
    for (size_t i = 0; i < count;) {
        const uint32_t viewport = primitives.viewport[i];
        const Order kept = orderKeptByClamp(summaries, rules.values->clamp[viewport], scale);
        for (; i < count && primitives.viewport[i] == viewport; ++i) {
            const Order order{.less = less[i] & kept.less, .greater = greater[i] & kept.greater};
            verdicts[i] = {order.passing(op) & passingHolds, order.failing(op)};
        }
    }
}

void judgeDraw(BlockSummaries& summaries, const SummaryRules& rules, uint64_t blocks, DrawVerdict& verdict) {
    const TestKey& test = rules.test;
    const auto withoutSummaries = [&](bool isBack) {
        const VkCompareOp op = faceOf(test, isBack).compareOp;
        return StencilOutcomes{.passes = where(op == VK_COMPARE_OP_ALWAYS),
                               .fails = where(op == VK_COMPARE_OP_NEVER),
                               .writable = where(rules.values->stencil[isBack].writeMask != 0)};
    };
    StencilOutcomes stencil[2] = {withoutSummaries(false), withoutSummaries(true)};
    if (test.comparesStencil()) judgeStencil(summaries, rules, blocks, stencil);
    const BoundsOutcomes bounds = test.boundsTest ? judgeBounds(summaries, rules, blocks) : BoundsOutcomes{};
    const std::optional<StencilCounting> counting =
        rules.usesSurvivors ? std::nullopt : countingOf(test, *rules.values);

    verdict.judgedBlocks = ~((summaries.ofStencil.stale & where(test.comparesStencil())) |
                             (summaries.ofDepth.stale & where(test.boundsTest)));
    verdict.counting = counting.value_or(StencilCounting{});
    verdict.depth = {.passes = where(test.depthCompareOp == VK_COMPARE_OP_ALWAYS),
                     .fails = where(test.depthCompareOp == VK_COMPARE_OP_NEVER)};
    for (const bool isBack : {false, true}) {
        const StencilOps& ops = faceOf(test, isBack);
        const StencilOutcomes& face = stencil[isBack];
        // For one outcome of the depth test. `op` is what it does to samples that pass the stencil test. `matters` says
        // that those samples also have an effect outside the stencil: a depth write, shading or a query.
        const auto forDepth = [&](VkStencilOp op, bool matters) {
            const uint64_t hasEffect =
                (~face.passes & face.changedBy(ops.failOp)) | (~face.fails & (face.changedBy(op) | where(matters)));
            const uint64_t isCounted = (face.passes | where(ops.failOp != VK_STENCIL_OP_KEEP)) &
                                       (face.fails | where(op != VK_STENCIL_OP_KEEP));
            return FaceVerdict::ForDepth{hasEffect & ~bounds.outside,
                                         isCounted & bounds.inside & where(counting.has_value())};
        };
        verdict.faces[isBack] = {.ifDepthPasses = forDepth(ops.passOp, test.depthWrite || rules.usesSurvivors),
                                 .ifDepthFails = forDepth(ops.depthFailOp, false),
                                 .acceptedIfDepthPasses = face.passes & bounds.inside & ~face.changedBy(ops.passOp) &
                                                          where(!test.depthWrite)};
    }
}

void judgeDepth(BlockSummaries& summaries, const SummaryRules& rules, const DepthQueries& primitives,
                DepthVerdict* verdicts) {
    constexpr size_t kTwoRows = 16;
    uint64_t blocks = 0;
    uint64_t reach = 0;  // the blocks of all primitives, each moved up so that its first row is row 0
    HWY_UNROLL(1)
    for (size_t i = 0; i < primitives.count; ++i) {
        const uint64_t own = primitives.blocks[i];
        blocks |= own;
        reach |= own >> (std::countr_zero(own) & 56);
    }
    if (const uint64_t wanted = summaries.ofDepth.refresh(blocks)) summarizeDepth(summaries, wanted);
    if (reach >> kTwoRows == 0) return judgeEachDepth<kTwoRows>(summaries, rules, primitives, verdicts);
    judgeEachDepth<kTileBlocks>(summaries, rules, primitives, verdicts);
}

}  // namespace

BlockJudge judgeFunctions() { return {&judgeDraw, &judgeDepth}; }

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace frisket {
BlockJudge blockJudge() { return FRISKET_SIMD_VARIANT(judgeFunctions)(); }
}  // namespace frisket
#endif
