#include "routine/depth_stencil_routine.h"

#include "depthstencil/compare_and_write.h"
#include "jit/builder/function.h"
#include "routine/quad_vector.h"

namespace frisket {
namespace {

using namespace jit;

Mask hasBit(U32s word, uint32_t bit) { return (word & (1U << bit)) != 0; }

// Every test evaluates the plane in just this way, so a position gives one depth wherever it is tested.
F32s depthAt(Pointer tile, Pointer primitive, U32s where, const std::array<F32s, 2>& inPixel, unsigned lanes) {
    const auto [sampleX, sampleY] = inPixel;
    const F32s left = toFloat(placeX(where)) + JIT_FIELD(tile, TileContext, xPixels) + sampleX;
    const F32s top = toFloat(placeY(where)) + JIT_FIELD(tile, TileContext, yPixels) + sampleY;
    const Type pixels = kF32.withLanes(lanes);
    const F32s dx = left - JIT_FIELD(primitive, Primitive, originX) + makeVector(pixels, &cellX);
    const F32s dy = top - JIT_FIELD(primitive, Primitive, originY) + makeVector(pixels, &cellY);
    const F32s alongX =
        fma(JIT_FIELD(primitive, Primitive, depth.dx), dx, JIT_FIELD(primitive, Primitive, depth.atOrigin));
    return fma(JIT_FIELD(primitive, Primitive, depth.dy), dy, alongX);
}

// For one sample of the block or quad at `where`.
TestOperands operandsAt(const Function& kernel, U32s primitiveOffset, U32s where, U32s sample, uint32_t samples,
                        Mask covered) {
    const Pointer tile = kernel.argument(0);
    const Pointer primitive = JIT_FIELD(tile, TileContext, bins) + primitiveOffset;
    const U32s index = (where & place::kPlaneIndexMask) + sample * kPlanePixels;
    return {
        .covered = covered,
        .depth = depthAt(tile, primitive, where, samplePosition(kernel.argument(1), sample, samples), covered.lanes()),
        .backFacing = hasBit(where, place::kBackFacingShift),
        .viewport = viewportIndex(JIT_FIELD(primitive, Primitive, flags)),
        .storedDepth = JIT_FIELD(tile, TileContext, depth) + index * sizeof(float),
        .storedStencil = JIT_FIELD(tile, TileContext, stencil) + index,
        .values = kernel.argument(1)};
}

// Tests only those pairs of rows that have a covered sample, and gives the samples that pass.
U64s testRowPairs(U64s covered, U32s where, FunctionRef<Mask(Mask covered, U32s where)> test) {
    constexpr uint32_t kCells = 2 * kBlockSidePixels;
    Variable untested(covered);
    Variable passed(kU64, 0);
    whileLoop([&] { return untested != 0; },
              [&] {
                  const U64s first = countTrailingZeros(untested) & (kBlockPixels - kCells);
                  const U32s whereInBlock = convert(first, kU32) / kCells * place::ofCell(kCells);
                  passed |= convert(maskToBits(test(bitsToMask(untested >> first, kCells), where + whereInBlock)), kU64)
                            << first;
                  untested &= ~(U64s((1U << kCells) - 1) << first);
              });
    return passed;
}

void generateBlockTest(const TestKey& key, uint32_t samples) {
    const Function kernel(signatureOf<BlockTestFn>());
    // Writing depth means computing it for every sample, and in narrow vectors a whole block of that is a lot to waste.
    const bool goesByRows = key.depthWrite && settings().lanes < kMaxLanes;
    forRange(zero(kU64), convert(kernel.argument(4), kU64), [&](U64s i) {
        const Pointer record = kernel.argument(2) + i * sizeof(CoveredBlock);
        const U32s block = JIT_FIELD(record, CoveredBlock, place);
        forEachSample(samples, [&](U32s sample) {
            const auto test = [&](Mask covered, U32s where) {
                TestOperands operands =
                    operandsAt(kernel, JIT_FIELD(record, CoveredBlock, primitive), where, sample, samples, covered);
                operands.knownDepth = {
                    .isKnown = hasBit(block, place::kDepthKnownShift),
                    .passes = bitsToMask(convert(I32s(block), kI64) >> place::kDepthPassesShift, covered.lanes())};
                return emitTest(key, operands);
            };
            const Pointer coverage = kernel.argument(3) + (i * samples + convert(sample, kU64)) * sizeof(uint64_t);
            const U64s covered = load(kU64, coverage);
            store(coverage, goesByRows ? Value(testRowPairs(covered, block, test))
                                       : maskToBits(test(bitsToMask(covered, kBlockPixels), block)));
        });
    });
}

// Run by run, because two quads of a vector may be the same quad of the tile.
void generateQuadTest(const TestKey& key, uint32_t samples, ShaderExports exports, uint32_t runLanes) {
    const Function kernel(signatureOf<QuadTestFn>());
    const Type words = kU32.withLanes(runLanes);
    forRange(0U, kernel.argument(4), runLanes / kQuadPixels, [&](U32s quad) {
        const Pointer entry = kernel.argument(2) + (kernel.argument(3) + quad) * sizeof(uint32_t);
        const Pointer pixels = kernel.argument(5) + quad * (kQuadPixels * sizeof(uint32_t));
        const Pointer coverageAddress = JIT_ADDRESS(pixels, ShadedPixels, coverage);
        Variable coverage(load(words, coverageAddress));
        forEachSample(samples, [&](U32s sample) {
            const U32s bit = sampleBit(sample);
            TestOperands operands =
                operandsAt(kernel, JIT_FIELD(entry, QuadQueue, primitive), JIT_FIELD(entry, QuadQueue, place), sample,
                           samples, (coverage & bit) != 0);
            if (exports.depth)
                operands.depth = load(kF32.withLanes(runLanes), JIT_ADDRESS(pixels, ShadedPixels, depth));
            if (exports.reference) {
                operands.exportedReference = convert(load(words, JIT_ADDRESS(pixels, ShadedPixels, reference)), kU8);
            }
            coverage = select(emitTest(key, operands), coverage, coverage & ~bit);
        });
        store(coverageAddress, coverage);
    });
}

}  // namespace

jit::RoutinePtr compileBlockTest(const TestKey& key, uint32_t samples) {
    return RoutineCache::get(Hasher().add(key).add(samples).finish(), "block_test",
                             [&] { generateBlockTest(key, samples); });
}

jit::RoutinePtr compileQuadTest(const TestKey& key, uint32_t samples, ShaderExports exports, uint32_t runLanes) {
    return RoutineCache::get(Hasher().add(key).add(samples).add(exports).add(runLanes).finish(), "quad_test",
                             [&] { generateQuadTest(key, samples, exports, runLanes); });
}

}  // namespace frisket
