#include "depthstencil/summaries.h"

#include <bit>
#include <cmath>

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

HWY_NOINLINE void summarizeDepth(BlockSummaries& summaries, uint64_t blocks) {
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

HWY_NOINLINE void summarizeStencil(BlockSummaries& summaries, uint64_t blocks) {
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

// A primitive's depth as tile values. Whatever the test computes in a block lies between two parallel planes, taken at
// the block's corner.
struct DepthSlab {
    DepthSlab() = default;
    HWY_INLINE DepthSlab(const BlockQuery& primitive, const TestValues& values, float scale)
        : dx(primitive.depthDx * scale), dy(primitive.depthDy * scale) {
        constexpr float kHalf = kBlockSidePixels / 2.0F;
        constexpr float kRelativeError = 0x1p-20F;  // several times what the test's own rounding can do
        const float origin = primitive.depthAtOrigin * scale;
        const float alongX = dx * (primitive.tileX + kHalf);
        const float alongY = dy * (primitive.tileY + kHalf);
        const float toInteger = scale > 1 ? 2 : 0;
        const float reach = (std::abs(dx) + std::abs(dy)) * (kHalf + 2 * kTileSidePixels * kRelativeError) + toInteger +
                            (std::abs(origin) + std::abs(alongX) + std::abs(alongY)) * kRelativeError;
        const float center = origin + alongX + alongY;
        low = center - reach;
        high = center + reach;
        clamp = {values.clamp[primitive.viewport].min * scale + toInteger,
                 values.clamp[primitive.viewport].max * scale - toInteger};
    }

    float dx, dy;
    float low, high;  // in the first block
    struct {
        float min, max;
    } clamp;
};

// With NaN, each comparison here is false.
HWY_INLINE Order orderDepth(const BlockSummaries& summaries, const DepthSlab& slab) {
    const auto depthAt = [&](size_t i, float inFirstBlock) FRISKET_SIMD_LAMBDA {
        // Every row of blocks has the same left sides, so this sum is computed once.
        const auto alongX = hn::MulAdd(hn::Set(kFloats, slab.dx), hn::Load(kFloats, &kBlockLeft[i % 8]),
                                       hn::Set(kFloats, inFirstBlock));
        return hn::MulAdd(hn::Set(kFloats, slab.dy), hn::Load(kFloats, &kBlockTop[i]), alongX);
    };
    return {.less = bitsOf64(kFloats,
                             [&](size_t i) FRISKET_SIMD_LAMBDA {
                                 const auto stored = hn::Load(kFloats, summaries.minDepth + i);
                                 return hn::And(hn::Lt(depthAt(i, slab.high), stored),
                                                hn::Lt(hn::Set(kFloats, slab.clamp.min), stored));
                             }),
            .greater = bitsOf64(kFloats, [&](size_t i) FRISKET_SIMD_LAMBDA {
                const auto stored = hn::Load(kFloats, summaries.maxDepth + i);
                return hn::And(hn::Gt(depthAt(i, slab.low), stored), hn::Gt(hn::Set(kFloats, slab.clamp.max), stored));
            })};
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

uint64_t outsideBounds(const BlockSummaries& summaries, DepthRange bounds) {
    return bitsOf64(kFloats, [&](size_t i) FRISKET_SIMD_LAMBDA {
        return hn::Or(hn::Lt(hn::Load(kFloats, summaries.maxDepth + i), hn::Set(kFloats, bounds.min)),
                      hn::Gt(hn::Load(kFloats, summaries.minDepth + i), hn::Set(kFloats, bounds.max)));
    });
}

// For each outcome of one face's test, all blocks if it has an effect, and otherwise none.
struct Effects {
    Effects(const SummaryRules& rules, const StencilOps& ops, StencilValues face) {
        const auto writes = [&](VkStencilOp op) { return op != VK_STENCIL_OP_KEEP && face.writeMask != 0; };
        fail = where(writes(ops.failOp));
        depthFail = where(writes(ops.depthFailOp));
        pass = where(writes(ops.passOp) || rules.test.depthWrite || rules.usesSurvivors);
    }

    uint64_t fail;
    uint64_t depthFail;
    uint64_t pass;
};

}  // namespace

void judgeBlocks(BlockSummaries& summaries, const SummaryRules& sharedRules, std::span<const BlockQuery> primitives,
                 BlockVerdict* HWY_RESTRICT verdicts) {
    // Copies, which can stay in registers.
    const SummaryRules rules = sharedRules;
    Freshness ofDepth = summaries.ofDepth;
    Freshness ofStencil = summaries.ofStencil;
    const TestKey& test = rules.test;
    const TestValues& values = *rules.values;
    const Effects effects[] = {{rules, test.front, values.stencil[0]}, {rules, test.back, values.stencil[1]}};
    const bool comparesStencil = test.comparesStencil();
    const bool readsDepth = test.comparesDepth() || test.boundsTest;
    DepthSlab slabs[kMaxJudgedAtOnce];
    for (size_t i = 0; readsDepth && i < primitives.size(); ++i)
        slabs[i] = {primitives[i], values, depthScale(test.depthFormat)};

    for (size_t i = 0; i < primitives.size(); ++i) {
        const BlockQuery& primitive = primitives[i];
        uint64_t stencilPasses = 0;
        uint64_t stencilFails = 0;
        if (comparesStencil) {
            const uint64_t wanted = ofStencil.refresh(primitive.blocks);
            if (wanted != 0) summarizeStencil(summaries, wanted);
            const Order order = orderStencil(summaries, values.stencil[primitive.backFacing]);
            const VkCompareOp op = (primitive.backFacing ? test.back : test.front).compareOp;
            const uint64_t known = summaries.uniformStencil & ~ofStencil.stale;
            stencilPasses = order.passing(op) & known;
            stencilFails = order.failing(op) & known;
        }

        BlockVerdict verdict{};
        if (readsDepth && (primitive.blocks & ~ofDepth.busy & ~stencilFails) != 0) {
            const uint64_t wanted = ofDepth.refresh(primitive.blocks & ~stencilFails);
            if (wanted != 0) summarizeDepth(summaries, wanted);
            const Order order = orderDepth(summaries, slabs[i]);
            verdict.depthPasses = order.passing(test.depthCompareOp) & ~ofDepth.stale;
            verdict.depthFails = order.failing(test.depthCompareOp) & ~ofDepth.stale;
            if (test.boundsTest) verdict.idle = outsideBounds(summaries, values.bounds) & ~ofDepth.stale;
        }

        // A block is worth visiting if a sample in it can reach an outcome that has an effect.
        const Effects& effect = effects[primitive.backFacing];
        const uint64_t byDepth = (~verdict.depthPasses & effect.depthFail) | (~verdict.depthFails & effect.pass);
        verdict.idle |= ~((~stencilPasses & effect.fail) | (~stencilFails & byDepth));
        ofDepth.noteWrites(primitive.blocks & ~verdict.idle & where(rules.writesDepth));
        ofStencil.noteWrites(primitive.blocks & ~verdict.idle & where(rules.writesStencil));
        verdicts[i] = verdict;
    }
    summaries.ofDepth = ofDepth;
    summaries.ofStencil = ofStencil;
}

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace frisket {
JudgeBlocksFn* blockJudge() { return FRISKET_SIMD_VARIANT(judgeBlocks); }
}  // namespace frisket
#endif
