#include "depthstencil/summaries.h"

#include <bit>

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

alignas(64) constexpr auto kBlockLeft = cellTable<float>(cellX, kBlockSidePixels);
alignas(64) constexpr auto kBlockTop = cellTable<float>(cellY, kBlockSidePixels);

void summarizeDepth(BlockSummaries& summaries, uint64_t blocks) {
    summaries.staleDepth &= ~blocks;
    for (; blocks != 0; blocks &= blocks - 1) {
        const size_t block = std::countr_zero(blocks);
        const float* depth = summaries.depth + block * kBlockPixels;
        auto low = hn::Load(kFloats, depth);
        auto high = low;
        for (uint32_t sample = 0; sample < summaries.samples; ++sample, depth += kPlanePixels) {
            for (size_t i = 0; i < kBlockPixels; i += kFloatLanes) {
                low = hn::Min(low, hn::Load(kFloats, depth + i));
                high = hn::Max(high, hn::Load(kFloats, depth + i));
            }
        }
        summaries.minDepth[block] = hn::GetLane(hn::MinOfLanes(kFloats, low));
        summaries.maxDepth[block] = hn::GetLane(hn::MaxOfLanes(kFloats, high));
    }
}

void summarizeStencil(BlockSummaries& summaries, uint64_t blocks) {
    summaries.staleStencil &= ~blocks;
    uint64_t uniform = summaries.uniformStencil & ~blocks;
    for (; blocks != 0; blocks &= blocks - 1) {
        const size_t block = std::countr_zero(blocks);
        const uint8_t* stencil = summaries.stencil + block * kBlockPixels;
        const uint8_t first = stencil[0];
        auto differences = hn::Zero(kBytes);
        for (uint32_t sample = 0; sample < summaries.samples; ++sample, stencil += kPlanePixels) {
            for (size_t i = 0; i < kBlockPixels; i += kByteLanes) {
                differences = hn::Or(differences, hn::Xor(hn::Set(kBytes, first), hn::Load(kBytes, stencil + i)));
            }
        }
        summaries.stencilValue[block] = first;
        uniform |= uint64_t{hn::AllTrue(kBytes, hn::Eq(differences, hn::Zero(kBytes)))} << block;
    }
    summaries.uniformStencil = uniform;
}

// Blocks where the incoming value is certainly less than, equal to, or greater than every stored one.
struct Order {
    uint64_t less = 0;
    uint64_t equal = 0;
    uint64_t greater = 0;

    // The three bits of a VkCompareOp say whether it passes for less, equal and greater.
    uint64_t passing(uint32_t op) const {
        return ((op & 1) != 0 ? less : 0) | ((op & 2) != 0 ? equal : 0) | ((op & 4) != 0 ? greater : 0);
    }
    uint64_t failing(uint32_t op) const { return passing(~op); }
};

// Rounding is monotonic, so the plane's values at two corners of a block bound what the test computes inside it.
Order orderDepth(const BlockSummaries& summaries, const SummaryRules& rules, const BlockQuery& primitive) {
    const DepthRange range = rules.values->clamp[primitive.viewport];
    const auto scale = hn::Set(kFloats, depthScale(rules.test.depthFormat));
    const float slack = rules.test.depthFormat == DepthFormat::Float32 ? 0 : 2;  // for the rounding to an integer
    const auto cornerDepth = [&](size_t i, bool highest) HWY_ATTR {
        const float x = primitive.tileX + ((primitive.depthDx > 0) == highest ? kBlockSidePixels : 0);
        const float y = primitive.tileY + ((primitive.depthDy > 0) == highest ? kBlockSidePixels : 0);
        const auto dx = hn::Add(hn::Set(kFloats, x), hn::Load(kFloats, &kBlockLeft[i]));
        const auto dy = hn::Add(hn::Set(kFloats, y), hn::Load(kFloats, &kBlockTop[i]));
        const auto alongX =
            hn::MulAdd(hn::Set(kFloats, primitive.depthDx), dx, hn::Set(kFloats, primitive.depthAtOrigin));
        const auto depth = hn::MulAdd(hn::Set(kFloats, primitive.depthDy), dy, alongX);
        const auto clamped = hn::Min(hn::Max(depth, hn::Set(kFloats, range.min)), hn::Set(kFloats, range.max));
        return hn::MulAdd(clamped, scale, hn::Set(kFloats, highest ? slack : -slack));
    };
    Order order;
    HWY_UNROLL(4)
    for (size_t i = 0; i < kTileBlocks; i += kFloatLanes) {
        order.less |= bitsOf(kFloats, hn::Lt(cornerDepth(i, true), hn::Load(kFloats, summaries.minDepth + i))) << i;
        order.greater |= bitsOf(kFloats, hn::Gt(cornerDepth(i, false), hn::Load(kFloats, summaries.maxDepth + i))) << i;
    }
    return order;
}

Order orderStencil(const BlockSummaries& summaries, StencilValues face) {
    const auto reference = hn::Set(kBytes, face.reference & face.compareMask);
    Order order;
    for (size_t i = 0; i < kTileBlocks; i += kByteLanes) {
        const auto stored = hn::And(hn::Load(kBytes, summaries.stencilValue + i), hn::Set(kBytes, face.compareMask));
        order.less |= bitsOf(kBytes, hn::Lt(reference, stored)) << i;
        order.equal |= bitsOf(kBytes, hn::Eq(reference, stored)) << i;
    }
    order.greater = ~(order.less | order.equal);
    return order;
}

uint64_t outsideBounds(const BlockSummaries& summaries, DepthRange bounds) {
    uint64_t outside = 0;
    for (size_t i = 0; i < kTileBlocks; i += kFloatLanes) {
        const auto below = hn::Lt(hn::Load(kFloats, summaries.maxDepth + i), hn::Set(kFloats, bounds.min));
        const auto above = hn::Gt(hn::Load(kFloats, summaries.minDepth + i), hn::Set(kFloats, bounds.max));
        outside |= bitsOf(kFloats, hn::Or(below, above)) << i;
    }
    return outside;
}

}  // namespace

BlockVerdict judgeBlocks(BlockSummaries& summaries, const SummaryRules& rules, const BlockQuery& primitive,
                         uint64_t blocks) {
    const TestKey& test = rules.test;
    const StencilOps& ops = primitive.backFacing ? test.back : test.front;
    const StencilValues face = rules.values->stencil[primitive.backFacing ? 1 : 0];
    const auto where = [](bool condition) { return condition ? kAll : 0; };
    const auto writes = [&](VkStencilOp op) { return op != VK_STENCIL_OP_KEEP && face.writeMask != 0; };

    uint64_t stencilPasses = 0;
    uint64_t stencilFails = 0;
    if (test.comparesStencil()) {
        summarizeStencil(summaries, blocks & summaries.staleStencil & ~summaries.busyStencil);
        const Order order = orderStencil(summaries, face);
        const uint64_t known = summaries.uniformStencil & ~summaries.staleStencil;
        stencilPasses = order.passing(ops.compareOp) & known;
        stencilFails = order.failing(ops.compareOp) & known;
    }

    BlockVerdict verdict;
    if ((test.comparesDepth() || test.boundsTest) && (blocks & ~stencilFails & ~summaries.busyDepth) != 0) {
        summarizeDepth(summaries, blocks & summaries.staleDepth & ~summaries.busyDepth & ~stencilFails);
        const Order order = orderDepth(summaries, rules, primitive);
        verdict.depthPasses = order.passing(test.depthCompareOp) & ~summaries.staleDepth;
        verdict.depthFails = order.failing(test.depthCompareOp) & ~summaries.staleDepth;
        if (test.boundsTest) verdict.idle = outsideBounds(summaries, rules.values->bounds) & ~summaries.staleDepth;
    }

    // A block is worth visiting if a sample in it can reach an outcome that has an effect.
    const uint64_t mayFail = ~stencilPasses & where(writes(ops.failOp));
    const uint64_t mayFailDepth = ~stencilFails & ~verdict.depthPasses & where(writes(ops.depthFailOp));
    const uint64_t mayPass =
        ~stencilFails & ~verdict.depthFails & where(writes(ops.passOp) || test.depthWrite || rules.usesSurvivors);
    verdict.idle |= ~(mayFail | mayFailDepth | mayPass);
    return verdict;
}

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace frisket {
JudgeBlocksFn* blockJudge() { return FRISKET_SIMD_VARIANT(judgeBlocks); }
}  // namespace frisket
#endif
