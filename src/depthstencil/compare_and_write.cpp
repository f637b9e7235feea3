#include "depthstencil/compare_and_write.h"

#include "format/compare_op.h"
#include "jit/builder/function.h"
#include "jit/ir/target.h"

namespace frisket {
namespace {

using namespace jit;

U8s applyOp(VkStencilOp op, U8s stored, U8s reference) {
    switch (op) {
        case VK_STENCIL_OP_ZERO: return zero(kU8);
        case VK_STENCIL_OP_REPLACE: return reference;
        case VK_STENCIL_OP_INCREMENT_AND_CLAMP: return addSaturated(stored, 1);
        case VK_STENCIL_OP_DECREMENT_AND_CLAMP: return subtractSaturated(stored, 1);
        case VK_STENCIL_OP_INVERT: return ~stored;
        case VK_STENCIL_OP_INCREMENT_AND_WRAP: return stored + 1;
        case VK_STENCIL_OP_DECREMENT_AND_WRAP: return stored - 1;
        default: return stored;
    }
}

// Takes each bit from `ifSet` where `mask` has it, and from `ifClear` elsewhere.
U8s mergeBits(U8s ifClear, U8s ifSet, U8s mask) { return (ifClear & ~mask) | (ifSet & mask); }

// Floats that are not negative order as their bits do, and on some CPUs twice as many units compare integers.
I32s bitsOf(F32s depth) { return bitcast(depth, kI32); }

// The nearest integer to depth * scale, for a depth in [0, 1]. A float product would round twice.
F32s quantize(F32s depth, DepthFormat format) {
    if (format == DepthFormat::Float32) return depth;
    const float scale = depthScale(format);
    // The way through an integer also turns -0 into 0.
    if (target().isSse2()) return toFloat(truncateToInt(convert(roundEven(convert(depth, kF64) * scale), kF32)));
    // From 2^23 to 2^24 the floats are exactly the integers, so a fused multiply-add that lands there rounds once, to
    // the nearest integer. Adding 2^23 takes a smaller product there. The upper half of the 24-bit range is there
    // already.
    constexpr float kIntegersFrom = 8388608.0F;
    F32s shift = kIntegersFrom;
    if (format == DepthFormat::Unorm24) shift = select(bitsOf(depth) <= bitsOf(0.5F), shift, 0.0F);
    return fma(depth, scale, shift) - shift;
}

class Test {
public:
    Test(const TestKey& key, const TestOperands& operands, const TestedSamples& samples)
        : key_(key), in_(operands), samples_(samples) {}

    Mask emit() {
        Mask tested = in_.covered;
        if (key_.boundsTest) tested &= withinBounds();
        const std::optional<F32s> written = key_.depthWrite ? std::optional(incomingDepth()) : std::nullopt;
        const Mask depthPasses = written ? compareDepth(*written) : testDepth();
        const Mask passed = tested & testStencil(tested, depthPasses) & depthPasses;
        if (written) samples_.storeDepth(*written, passed);
        return passed;
    }

private:
    bool isNormalized() const { return key_.depthFormat != DepthFormat::Float32; }

    F32s incomingDepth() const {
        const auto [depth, low, high] = samples_.incoming();
        if (!isNormalized()) return clamp(depth, low, high);
        return quantize(bitcast(min(bitsOf(max(depth, low)), bitsOf(high)), kF32), key_.depthFormat);
    }

    Mask withinBounds() const {
        const F32s stored = samples_.loadDepth();
        return (stored >= JIT_FIELD(in_.values, TestValues, bounds.min)) &
               (stored <= JIT_FIELD(in_.values, TestValues, bounds.max));
    }

    Mask compareDepth(F32s incoming) const {
        if (!key_.comparesDepth()) return key_.depthCompareOp == VK_COMPARE_OP_ALWAYS;
        const F32s stored = samples_.loadDepth();
        return isNormalized() ? compare(key_.depthCompareOp, bitsOf(incoming), bitsOf(stored))
                              : compare(key_.depthCompareOp, incoming, stored);
    }

    Mask testDepth() const {
        if (!key_.comparesDepth()) return key_.depthCompareOp == VK_COMPARE_OP_ALWAYS;
        if (!in_.knownDepth) return compareDepth(incomingDepth());

        Variable passes(kBool.withLanes(in_.covered.lanes()), in_.knownDepth->passes);
        ifThen(!in_.knownDepth->isKnown, [&] { passes = compareDepth(incomingDepth()); });
        return passes;
    }

    // Evaluates a member of StencilOps for the primitive's face, without a branch.
    template <typename Op, typename Evaluate>
    Value forFace(Op StencilOps::* member, Evaluate evaluate) const {
        const Value front = evaluate(key_.front.*member);
        if (key_.front.*member == key_.back.*member) return front;
        const Value back = evaluate(key_.back.*member);
        const FaceOperands& face = in_.face;
        if constexpr (std::is_same_v<Op, VkCompareOp>) return (back & face.backFacing) | (front & !face.backFacing);
        return mergeBits(front, back, face.backBytes);
    }

    Mask testStencil(Mask tested, Mask depthPasses) const {
        const FaceOperands& face = in_.face;
        const U8s stored = key_.usesStencil() ? samples_.loadStencil() : U8s(zero(kU8));
        const Mask passes = forFace(&StencilOps::compareOp, [&](VkCompareOp op) {
            return compare(op, face.reference & face.compareMask, stored & face.compareMask);
        });
        if (!key_.writesStencil()) return passes;

        const auto apply = [&](VkStencilOp op) { return applyOp(op, stored, face.reference); };
        const U8s ifPassed =
            select(depthPasses, forFace(&StencilOps::passOp, apply), forFace(&StencilOps::depthFailOp, apply));
        const U8s updated = select(passes, ifPassed, forFace(&StencilOps::failOp, apply));
        samples_.storeStencil(mergeBits(stored, updated, face.writeMask), tested);
        return passes;
    }

    const TestKey& key_;
    const TestOperands& in_;
    const TestedSamples& samples_;
};

}  // namespace

FaceOperands::FaceOperands(Pointer values, Mask backFacing) : backFacing(backFacing) {
    // LLVM would turn a select on a scalar facing into a branch, so a table gives the mask.
    static constexpr uint8_t kBackBytes[] = {0, 0xff};
    const bool isScalar = backFacing.isScalar();
    backBytes = isScalar ? loadInvariant(kU8, constantTable(kBackBytes) + convert(backFacing, kU32))
                         : maskToInteger(backFacing, kU8);
    const auto field = [&](size_t offsetBytes) -> U8s {
        const Pointer front = JIT_ADDRESS(values, TestValues, stencil) + offsetBytes;
        if (isScalar) return loadInvariant(kU8, front + convert(backFacing, kU32) * sizeof(StencilValues));
        return mergeBits(loadInvariant(kU8, front), loadInvariant(kU8, front + sizeof(StencilValues)), backBytes);
    };
    reference = field(offsetof(StencilValues, reference));
    compareMask = field(offsetof(StencilValues, compareMask));
    writeMask = field(offsetof(StencilValues, writeMask));
}

jit::Mask emitTest(const TestKey& key, const TestOperands& operands, const TestedSamples& samples) {
    return Test(key, operands, samples).emit();
}

}  // namespace frisket
