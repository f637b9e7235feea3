// The operations of jit/backend/lower_operation.h that are written otherwise for AArch64. Each gives the bits that x86
// gives, also where the nearest instruction of NEON does not.
#include "jit/backend/lower_operation.h"

namespace frisket::jit {
namespace {

constexpr unsigned kRegisterBytes = 16, kRegisterWords = 4;

class NeonLowering {
public:
    NeonLowering(const Module& module, const Form& form, const LlvmOperands& operands)
        : module_(module), builder_(module.builder), form_(form), operands_(operands) {}

    LLVMValueRef lower() const {
        switch (form_.op) {
            case Op::TruncateToInt: return toInt("llvm.aarch64.neon.fcvtzs");
            case Op::RoundToInt: return toInt("llvm.aarch64.neon.fcvtns");
            case Op::FloatToHalf: return floatToHalf();
            case Op::MultiplyHighRounded: return multiplyHighRounded();
            case Op::MultiplyAddPairs: return multiplyAddPairs();
            case Op::MaskToBits: return maskToBits();
            case Op::BitsToMask: return bitsToMask();
            case Op::PermuteWords: return permuteWords();
            default: return nullptr;
        }
    }

private:
    LLVMValueRef bitcast(LLVMValueRef value, Type type) const {
        return LLVMBuildBitCast(builder_, value, module_.typeOf(type), "");
    }

    LLVMValueRef slice(LLVMValueRef value, unsigned first, unsigned lanes) const {
        return module_.shuffle(value, nullptr, lanes, [&](unsigned lane) { return first + lane; });
    }

    LLVMValueRef byRegisters(FunctionRef<LLVMValueRef(LLVMValueRef, LLVMValueRef)> lowerRegister) const {
        return lowerByRegisters(module_, form_, operands_, kRegisterWords, lowerRegister);
    }

    // NEON saturates and turns NaN into zero, where x86 gives INT32_MIN for both. They agree on large negative numbers.
    LLVMValueRef toInt(const char* instruction) const {
        LLVMValueRef saturated =
            form_.input.lanes == 1
                ? module_.intrinsic(instruction, {kU32, kF32}, {operands_[0]})
                : byRegisters([&](LLVMValueRef floats, LLVMValueRef) {
                      return module_.intrinsic(instruction, {kU32.withLanes(4), kF32.withLanes(4)}, {floats});
                  });
        constexpr uint32_t kTwoTo31AsFloat = 0x4f000000;
        LLVMValueRef fits =
            LLVMBuildFCmp(builder_, LLVMRealOLT, operands_[0], module_.constant(form_.input, kTwoTo31AsFloat), "");
        return LLVMBuildSelect(builder_, fits, saturated, module_.constant(form_.result, 0x80000000), "");
    }

    // Otherwise LLVM would narrow the arithmetic around it to halves.
    LLVMValueRef floatToHalf() const {
        return byRegisters([&](LLVMValueRef floats, LLVMValueRef) {
            return module_.intrinsic("llvm.aarch64.neon.vcvtfp2hf", {}, {floats});
        });
    }

    // SQRDMULH saturates the one product that x86 wraps: -32768 squared. Mostly LLVM can see that there is none.
    LLVMValueRef multiplyHighRounded() const {
        if (form_.input.lanes == 1) return nullptr;
        const Type shorts = kU16.withLanes(kRegisterBytes / 2);
        LLVMValueRef saturated =
            lowerByRegisters(module_, form_, operands_, shorts.lanes, [&](LLVMValueRef a, LLVMValueRef b) {
                return module_.intrinsic("llvm.aarch64.neon.sqrdmulh", {shorts}, {a, b});
            });
        LLVMValueRef least = module_.constant(form_.input, 0x8000);
        LLVMValueRef isALeast = LLVMBuildICmp(builder_, LLVMIntEQ, operands_[0], least, "");
        LLVMValueRef isBLeast = LLVMBuildICmp(builder_, LLVMIntEQ, operands_[1], least, "");
        return LLVMBuildSelect(builder_, LLVMBuildAnd(builder_, isALeast, isBLeast, ""), least, saturated, "");
    }

    LLVMValueRef multiplyAddPairs() const {
        return byRegisters([&](LLVMValueRef a, LLVMValueRef b) {
            const auto products = [&](unsigned first) {
                const auto half = [&](LLVMValueRef pairs) {
                    return slice(bitcast(pairs, kU16.withLanes(8)), first, 4);
                };
                LLVMValueRef halfOfA = half(a);
                return module_.intrinsic("llvm.aarch64.neon.smull", {kU32.withLanes(4)}, {halfOfA, half(b)});
            };
            LLVMValueRef low = products(0);
            return module_.intrinsic("llvm.aarch64.neon.addp", {kU32.withLanes(4)}, {low, products(4)});
        });
    }

    // Each byte keeps only its own bit, and three rounds of adding neighbours sum up every eight. LLVM would take each
    // register to an integer by itself.
    LLVMValueRef maskToBits() const {
        const unsigned lanes = form_.input.lanes;
        if (lanes != 32 && lanes != 64) return nullptr;
        const Type bytes = kU8.withLanes(lanes);
        LLVMValueRef own = LLVMBuildAnd(builder_, LLVMBuildSExt(builder_, operands_[0], module_.typeOf(bytes), ""),
                                        module_.constant(bytes, [](unsigned lane) { return 1U << lane % 8; }), "");
        const auto addPairs = [&](LLVMValueRef low, LLVMValueRef high) {
            return module_.intrinsic("llvm.aarch64.neon.addp", {kU8.withLanes(kRegisterBytes)}, {low, high});
        };
        const auto pairsFrom = [&](unsigned first) {
            LLVMValueRef low = slice(own, first, kRegisterBytes);
            return addPairs(low, slice(own, first + kRegisterBytes, kRegisterBytes));
        };
        LLVMValueRef pairs = pairsFrom(0);
        LLVMValueRef fours = addPairs(pairs, lanes == 64 ? pairsFrom(32) : pairs);
        LLVMValueRef eights =
            bitcast(addPairs(fours, fours), kU8.withBits(lanes).withLanes(8 * kRegisterBytes / lanes));
        return LLVMBuildIntCast2(builder_, slice(eights, 0, 1), module_.typeOf(form_.result), false, "");
    }

    // Each lane tests its own bit of a copy. LLVM would move the bits one at a time.
    LLVMValueRef bitsToMask() const {
        const unsigned lanes = form_.result.lanes;
        if (lanes == 1 || lanes > 16) return nullptr;
        const Type copies = (lanes <= 8 ? kU32 : kU16).withLanes(lanes);
        LLVMValueRef bits = LLVMBuildIntCast2(builder_, operands_[0], module_.typeOf(copies.scalar()), false, "");
        LLVMValueRef own = LLVMBuildAnd(builder_, module_.shuffle(bits, nullptr, lanes, [](unsigned) { return 0; }),
                                        module_.constant(copies, [](unsigned lane) { return 1U << lane; }), "");
        return LLVMBuildIsNotNull(builder_, own, "");
    }

    // TBL picks bytes from a table of two registers.
    LLVMValueRef permuteWords() const {
        const Type words = kU32.withLanes(kRegisterWords), bytes = kU8.withLanes(kRegisterBytes);
        const auto table = [&](unsigned first) { return bitcast(slice(operands_[0], first, words.lanes), bytes); };
        LLVMValueRef low = table(0), high = table(kRegisterWords);
        return byRegisters([&](LLVMValueRef, LLVMValueRef indices) {
            LLVMValueRef firstBytes = LLVMBuildMul(builder_, indices, module_.constant(words, 0x04040404), "");
            LLVMValueRef picks = LLVMBuildAdd(builder_, firstBytes, module_.constant(words, 0x03020100), "");
            return bitcast(module_.intrinsic("llvm.aarch64.neon.tbl2", {bytes}, {low, high, bitcast(picks, bytes)}),
                           words);
        });
    }

    const Module& module_;
    LLVMBuilderRef builder_;
    const Form& form_;
    const LlvmOperands& operands_;
};

}  // namespace

LLVMValueRef lowerToNeonInstruction(const Module& module, const Form& form, const LlvmOperands& operands) {
    return NeonLowering(module, form, operands).lower();
}

}  // namespace frisket::jit
