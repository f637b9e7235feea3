#include "depthstencil/compare_and_write.h"

#include "base/settings.h"
#include "format/compare_op.h"
#include "jit/builder/function.h"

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

U8s applyWriteMask(U8s stored, U8s updated, U8s writeMask) { return (stored & ~writeMask) | (updated & writeMask); }

// The nearest integer to depth * scale, for a depth in [0, 1]. A float product would round twice.
F32s quantize(F32s depth, DepthFormat format) {
    if (format == DepthFormat::Float32) return depth;
    const float scale = depthScale(format);
    if (settings().isa == Isa::Baseline) return convert(roundEven(convert(depth, kF64) * scale), kF32);
    // From 2^23 to 2^24 the floats are the integers, so a fused sum that lands there is rounded once, and rightly.
    constexpr float kIntegersFrom = 8388608.0F;
    F32s shift = kIntegersFrom;
    if (format == DepthFormat::Unorm24) shift = select(depth <= 0.5F, shift, 0.0F);
    return fma(depth, scale, shift) - shift;
}

class Test {
public:
    Test(const TestKey& key, const TestOperands& operands) : key_(key), in_(operands), lanes_(in_.covered.lanes()) {}

    Mask emit() {
        Mask tested = in_.covered;
        if (key_.boundsTest) tested &= withinBounds();
        const Mask depthPasses = testDepth();
        const Mask passed = tested & testStencil(tested, depthPasses) & depthPasses;
        if (key_.depthWrite) store(in_.storedDepth, select(passed, incomingDepth(), storedDepth()));
        return passed;
    }

private:
    F32s storedDepth() const { return load(kF32.withLanes(lanes_), in_.storedDepth); }

    F32s incomingDepth() const {
        const Pointer range = JIT_ADDRESS(in_.values, TestValues, clamp) + in_.viewport * sizeof(DepthRange);
        const F32s clamped = clamp(in_.depth, JIT_FIELD(range, DepthRange, min), JIT_FIELD(range, DepthRange, max));
        return quantize(clamped, key_.depthFormat);
    }

    Mask withinBounds() const {
        const F32s stored = storedDepth();
        return (stored >= JIT_FIELD(in_.values, TestValues, bounds.min)) &
               (stored <= JIT_FIELD(in_.values, TestValues, bounds.max));
    }

    Mask testDepth() const {
        if (!key_.comparesDepth()) return key_.depthCompareOp == VK_COMPARE_OP_ALWAYS;
        const auto compareDepth = [&] { return compare(key_.depthCompareOp, incomingDepth(), storedDepth()); };
        if (!in_.knownDepth || key_.depthWrite) return compareDepth();

        Variable passes(kBool.withLanes(lanes_), in_.knownDepth->passes);
        ifThen(!in_.knownDepth->isKnown, [&] { passes = compareDepth(); });
        return passes;
    }

    // Evaluates a member of StencilOps for the primitive's face, without a branch.
    template <typename Op, typename Evaluate>
    Value forFace(Op StencilOps::* member, Evaluate evaluate) const {
        const Value front = evaluate(key_.front.*member);
        if (key_.front.*member == key_.back.*member) return front;
        const Value back = evaluate(key_.back.*member);
        if constexpr (std::is_same_v<Op, VkCompareOp>) return (back & in_.backFacing) | (front & !in_.backFacing);
        // LLVM would turn a select on the scalar facing into a branch, so front and back are merged under a mask of
        // 0x00 or 0xff from a table.
        static constexpr uint8_t kIsBack[] = {0, 0xff};
        const U8s isBack = load(kU8, constantTable(kIsBack) + convert(in_.backFacing, kU32));
        return applyWriteMask(front, back, isBack);
    }

    Mask testStencil(Mask tested, Mask depthPasses) const {
        const Pointer face =
            JIT_ADDRESS(in_.values, TestValues, stencil) + convert(in_.backFacing, kU32) * sizeof(StencilValues);
        const U8s reference = in_.exportedReference.value_or(JIT_FIELD(face, StencilValues, reference));
        const U8s compareMask = JIT_FIELD(face, StencilValues, compareMask);
        // Unused without a stencil test, and then never loaded.
        const U8s stored = key_.usesStencil() ? load(kU8.withLanes(lanes_), in_.storedStencil) : zero(kU8);

        const Mask passes = forFace(&StencilOps::compareOp, [&](VkCompareOp op) {
            return compare(op, reference & compareMask, stored & compareMask);
        });
        if (!key_.writesStencil()) return passes;

        const auto apply = [&](VkStencilOp op) { return applyOp(op, stored, reference); };
        const U8s ifPassed =
            select(depthPasses, forFace(&StencilOps::passOp, apply), forFace(&StencilOps::depthFailOp, apply));
        const U8s updated = select(passes, ifPassed, forFace(&StencilOps::failOp, apply));
        const U8s written = applyWriteMask(stored, updated, JIT_FIELD(face, StencilValues, writeMask));
        store(in_.storedStencil, select(tested, written, stored));
        return passes;
    }

    const TestKey& key_;
    const TestOperands& in_;
    unsigned lanes_;
};

}  // namespace

jit::Mask emitTest(const TestKey& key, const TestOperands& operands) { return Test(key, operands).emit(); }

}  // namespace frisket
