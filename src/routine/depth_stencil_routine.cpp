#include "routine/depth_stencil_routine.h"

#include "depthstencil/compare_and_write.h"
#include "jit/builder/function.h"
#include "routine/quad_vector.h"

namespace frisket {
namespace {

using namespace jit;

Mask hasBit(U32s word, uint32_t bit) { return (word & (1U << bit)) != 0; }

// One primitive in one block, with all that its samples and rows share.
struct BlockOperands {
    BlockOperands(Pointer tile, Pointer values, Pointer record)
        : where(JIT_FIELD(record, CoveredBlock, place)), face(values, hasBit(where, place::kBackFacingShift)) {
        const Pointer primitive = JIT_FIELD(tile, TileContext, bins) + JIT_FIELD(record, CoveredBlock, primitive);
        left =
            toFloat(placeX(where)) + JIT_FIELD(tile, TileContext, xPixels) - JIT_FIELD(primitive, Primitive, originX);
        top = toFloat(placeY(where)) + JIT_FIELD(tile, TileContext, yPixels) - JIT_FIELD(primitive, Primitive, originY);
        plane = {JIT_FIELD(primitive, Primitive, depth.atOrigin), JIT_FIELD(primitive, Primitive, depth.dx),
                 JIT_FIELD(primitive, Primitive, depth.dy)};
        const Pointer range = depthClampOf(values, JIT_FIELD(primitive, Primitive, flags));
        clampMin = JIT_FIELD(range, DepthRange, min);
        clampMax = JIT_FIELD(range, DepthRange, max);
        const U32s index = where & place::kPlaneIndexMask;
        depth = JIT_FIELD(tile, TileContext, depth) + index * sizeof(float);
        stencil = JIT_FIELD(tile, TileContext, stencil) + index;
    }

    U32s where;
    FaceOperands face;
    F32s left, top;  // the block's corner, from the primitive's origin
    PlaneOperands plane;
    F32s clampMin, clampMax;
    Pointer depth, stencil;  // of the first sample
};

// The cells that one byte of a block's mask stands for: two quads side by side.
constexpr uint32_t kPairCells = 8;

// One sample of consecutive cells of a block: a pair of quads, or whole rows.
class BlockSamples final : public TestedSamples {
public:
    BlockSamples(const BlockOperands& block, U32s sample, const std::array<F32s, 2>& inPixel, U32s firstCell,
                 unsigned lanes)
        : block_(block),
          inPixel_(inPixel),
          firstCell_(firstCell),
          depth_(block.depth + (sample * kPlanePitchPixels + firstCell) * sizeof(float)),
          stencil_(block.stencil + (sample * kPlanePitchPixels + firstCell)),
          lanes_(lanes) {}

    Incoming incoming() const override {
        static constexpr auto kColumns = cellTable<float>(cellX);
        static constexpr auto kRows = cellTable<float>(cellY);
        const Type pixels = kF32.withLanes(lanes_);
        const auto lookUp = [&](Type type, const auto& table) {
            return loadInvariant(type, constantTable(table) + firstCell_ * sizeof(float));
        };
        const F32s left = block_.left + inPixel_[0];
        F32s top = block_.top + inPixel_[1];
        if (lanes_ == kPairCells) return at({left + lookUp(pixels, kColumns), top + lookUp(pixels, kRows)});
        if (lanes_ != kBlockPixels) top += lookUp(kF32, kRows);
        // As constants, LLVM sees that rows repeat their columns.
        return at({left + makeVector(pixels, &cellX), top + makeVector(pixels, &cellY)});
    }
    F32s loadDepth() const override { return load(kF32.withLanes(lanes_), depth_); }
    U8s loadStencil() const override { return load(kU8.withLanes(lanes_), stencil_); }
    void storeDepth(F32s depth, Mask where) const override { store(depth_, select(where, depth, loadDepth())); }
    void storeStencil(U8s stencil, Mask where) const override {
        store(stencil_, select(where, stencil, loadStencil()));
    }

private:
    Incoming at(const std::array<F32s, 2>& fromOrigin) const {
        return {block_.plane.at(fromOrigin), block_.clampMin, block_.clampMax};
    }

    const BlockOperands& block_;
    std::array<F32s, 2> inPixel_;
    U32s firstCell_;
    Pointer depth_;
    Pointer stencil_;
    unsigned lanes_;
};

class BlockTestGenerator {
public:
    BlockTestGenerator(const TestKey& key, uint32_t samples) : key_(key), samples_(samples) {}

    void generate() {
        for (uint32_t sample = 0; samples_ > 1 && sample < samples_; ++sample) {
            const auto [x, y] = samplePosition(values(), sample, samples_);
            store(positions_ + sample * kPositionBytes, x);
            store(positions_ + sample * kPositionBytes + sizeof(float), y);
        }
        // Writing depth means computing it for every sample, and in narrow vectors a whole block is a lot to waste.
        const bool goesInSteps = key_.depthWrite && settings().lanes < kMaxLanes;
        forRange(zero(kU64), convert(kernel_.argument(4), kU64), [&](U64s i) {
            const BlockOperands block(kernel_.argument(0), values(), kernel_.argument(2) + i * sizeof(CoveredBlock));
            const Pointer coverage = kernel_.argument(3) + i * (samples_ * sizeof(uint64_t));
            if (goesInSteps) {
                testInSteps(block, coverage);
            } else {
                testCells(key_, block, coverage, 0U, kU64);
            }
        });
    }

private:
    static constexpr uint32_t kPositionBytes = 2 * sizeof(float);

    Pointer values() const { return kernel_.argument(1); }

    std::array<F32s, 2> positionOf(U32s sample) const {
        if (samples_ == 1) return samplePosition(values(), sample, samples_);
        const Pointer position = positions_ + sample * kPositionBytes;
        return {load(kF32, position), load(kF32, position + sizeof(float))};
    }

    // Runs the test as four smaller ones: depth bounds, stencil comparison, depth, stencil writes. Each narrows the
    // coverage. Only the depth step skips empty parts of the block: the stencil of a whole block takes no more vectors
    // than the depths of two rows.
    void testInSteps(const BlockOperands& block, Pointer coverage) const {
        const auto step = [&](const TestKey& part) {
            if (!part.doesNothing()) testCells(part, block, coverage, 0U, kU64);
        };
        step(normalize({.depthFormat = key_.depthFormat, .boundsTest = key_.boundsTest}));
        const bool writesOnFailure = key_.front.writesOnFailure() || key_.back.writesOnFailure();
        if (writesOnFailure) store(inBounds_, load(kU64.withLanes(samples_), coverage));
        step({.front = {.compareOp = key_.front.compareOp}, .back = {.compareOp = key_.back.compareOp}});
        testDepths({.depthCompareOp = key_.depthCompareOp, .depthFormat = key_.depthFormat, .depthWrite = true}, block,
                   coverage);
        if (!writesOnFailure)
            return step({.front = {.passOp = key_.front.passOp}, .back = {.passOp = key_.back.passOp}});

        // Where the stencil test passes, the depth test did so if the sample is still covered.
        const TestKey writes{.front = key_.front, .back = key_.back, .depthCompareOp = VK_COMPARE_OP_LESS};
        forEachSample(samples_, [&](U32s sample) {
            const auto maskIn = [&](Pointer masks) {
                return bitsToMask(load(kU64, masks + sample * sizeof(uint64_t)), kBlockPixels);
            };
            emitTest(writes, {maskIn(inBounds_), block.face, values(), KnownDepth{true, maskIn(coverage)}},
                     BlockSamples(block, sample, positionOf(sample), 0U, kBlockPixels));
        });
    }

    // Tests only those pairs of quads that have a covered sample. A block that is covered whole needs no masks.
    void testDepths(const TestKey& key, const BlockOperands& block, Pointer coverage) const {
        U64s inAny = load(kU64, coverage);
        U64s inAll = inAny;
        for (uint32_t sample = 1; sample < samples_; ++sample) {
            const U64s mask = load(kU64, coverage + sample * sizeof(uint64_t));
            inAny |= mask;
            inAll &= mask;
        }
        const auto testHalves = [&] {
            forRange(0U, kBlockPixels, kBlockPixels / 2,
                     [&](U32s firstCell) { testCells(key, block, coverage, firstCell, kU32, /*isFull=*/true); });
        };
        ifElse(~inAll == 0, testHalves, [&] {
            // The top bit of each byte says whether any of its bits is set.
            constexpr uint64_t kLowBits = 0x7f7f7f7f7f7f7f7f;
            Variable pairs((((inAny & kLowBits) + kLowBits) | inAny) & ~kLowBits);
            whileLoop([&] { return pairs != 0; },
                      [&] {
                          const U32s firstCell = convert(countTrailingZeros(pairs), kU32) & ~(kPairCells - 1);
                          pairs &= pairs - 1;
                          testCells(key, block, coverage, firstCell, kU8);
                      });
        });
    }

    // Tests every sample of as many cells as `bits` has bits, from a multiple of that on.
    void testCells(const TestKey& key, const BlockOperands& block, Pointer coverage, U32s firstCell, Type bits,
                   bool isFull = false) const {
        forEachSample(samples_, [&](U32s sample) {
            const Pointer mask = coverage + (sample * sizeof(uint64_t) + firstCell / kPairCells);
            const BlockSamples samples(block, sample, positionOf(sample), firstCell, bits.bits);
            const KnownDepth known{
                .isKnown = hasBit(block.where, place::kDepthKnownShift),
                .passes = bitsToMask(convert(I32s(block.where), kI64) >> place::kDepthPassesShift, bits.bits)};
            const Mask covered =
                isFull ? Mask(constant(kBool.withLanes(bits.bits), true)) : bitsToMask(load(bits, mask), bits.bits);
            const Mask passed = emitTest(key, {covered, block.face, values(), known}, samples);
            store(mask, convert(maskToBits(passed), bits));
        });
    }

    const TestKey& key_;
    const uint32_t samples_;
    const Function kernel_{signatureOf<BlockTestFn>()};
    const Pointer positions_ = allocateStack(size_t{samples_} * kPositionBytes);
    const Pointer inBounds_ = allocateStack(samples_ * sizeof(uint64_t));
};

// One sample of each pixel of a vector of quads.
class QuadSamples final : public TestedSamples {
public:
    QuadSamples(const QuadVector& quads, U32s sample, const Incoming& incoming)
        : quads_(quads),
          incoming_(incoming),
          depth_(JIT_FIELD(quads.tile(), TileContext, depth) + sample * (kPlanePitchPixels * sizeof(float))),
          stencil_(JIT_FIELD(quads.tile(), TileContext, stencil) + sample * kPlanePitchPixels) {}

    Incoming incoming() const override { return incoming_; }
    F32s loadDepth() const override { return bitcast(quads_.loadPixels(kU32, depth_), kF32); }
    U8s loadStencil() const override { return quads_.loadPixels(kU8, stencil_); }
    void storeDepth(F32s depth, Mask where) const override { quads_.storePixels(depth_, bitcast(depth, kU32), where); }
    void storeStencil(U8s stencil, Mask where) const override { quads_.storePixels(stencil_, stencil, where); }

private:
    const QuadVector& quads_;
    Incoming incoming_;
    Pointer depth_;
    Pointer stencil_;
};

void generateQuadTest(const TestKey& key, uint32_t samples, ShaderExports exports, uint32_t lanes) {
    const Function kernel(signatureOf<QuadTestFn>());
    forRange(0U, kernel.argument(4), lanes / kQuadPixels, [&](U32s quad) {
        const QuadVector quads(kernel.argument(0), kernel.argument(2), kernel.argument(3) + quad, lanes,
                               /*isBand=*/false);
        const Pointer pixels = kernel.argument(5) + quad * (kQuadPixels * sizeof(uint32_t));
        const Pointer coverage = JIT_ADDRESS(pixels, ShadedPixels, coverage);
        ShadedOperands shaded{.coverage = load(kU32.withLanes(lanes), coverage)};
        if (exports.depth) shaded.depth = load(kF32.withLanes(lanes), JIT_ADDRESS(pixels, ShadedPixels, depth));
        if (exports.reference)
            shaded.reference = load(kU32.withLanes(lanes), JIT_ADDRESS(pixels, ShadedPixels, reference));
        store(coverage, emitQuadTest(key, samples, quads, kernel.argument(1), shaded));
    });
}

}  // namespace

U32s emitQuadTest(const TestKey& key, uint32_t samples, const QuadVector& quads, Pointer values,
                  const ShadedOperands& shaded) {
    FaceOperands face(values, quads.isBackFacing());
    if (shaded.reference) face.reference = convert(bitcast(*shaded.reference, kU32), kU8);
    const std::array<F32s, 2> clamp = quads.depthClamp(values);
    const PlaneOperands plane = quads.plane(offsetof(Primitive, depth));
    Variable passed(kU32.withLanes(quads.lanes()), 0);
    quads.forEachCoveredSample(samples, shaded.coverage, [&](U32s sample) {
        const U32s bit = sampleBit(sample, samples);
        const F32s depth = shaded.depth ? F32s(bitcast(*shaded.depth, kF32))
                                        : plane.at(quads.fromOrigin(samplePosition(values, sample, samples)));
        const Mask passes = emitTest(key, {(shaded.coverage & bit) != 0, face, values},
                                     QuadSamples(quads, sample, {depth, clamp[0], clamp[1]}));
        passed |= maskToInteger(broadcast(passes, quads.lanes()), kU32) & bit;
    });
    return passed;
}

jit::RoutinePtr compileBlockTest(const TestKey& key, uint32_t samples) {
    return RoutineCache::get(Hasher().add(key).add(samples).finish(), "block_test",
                             [&] { BlockTestGenerator(key, samples).generate(); });
}

jit::RoutinePtr compileQuadTest(const TestKey& key, uint32_t samples, ShaderExports exports, uint32_t lanes) {
    return RoutineCache::get(Hasher().add(key).add(samples).add(exports).add(lanes).finish(), "quad_test",
                             [&] { generateQuadTest(key, samples, exports, lanes); });
}

}  // namespace frisket
