// The arithmetic, conversions and moves between lanes of jit/backend/lower_operation.h.
#include "jit/backend/lower_operation.h"

#include <algorithm>
#include <bit>

#include "base/error.h"

namespace frisket::jit {
namespace {

class Lowering {
public:
    Lowering(const Module& module, const Form& form, const LlvmOperands& operands)
        : module_(module),
          input_(form.input),
          result_(form.result),
          a_(operands[0]),
          b_(operands[1]),
          c_(operands[2]) {}

    LLVMValueRef lower(Op op) const {
        LLVMBuilderRef builder = module_.builder;
        switch (op) {
            case Op::Add: return binary(byKind(LLVMAdd, LLVMAdd, LLVMFAdd));
            case Op::Subtract: return binary(byKind(LLVMSub, LLVMSub, LLVMFSub));
            case Op::Multiply: return binary(byKind(LLVMMul, LLVMMul, LLVMFMul));
            case Op::Divide: return binary(byKind(LLVMSDiv, LLVMUDiv, LLVMFDiv));
            case Op::Remainder: return binary(bySign(LLVMSRem, LLVMURem));
            case Op::Negate: return LLVMBuildFNeg(builder, a_, "");
            case Op::Min:
                return input_.isFloat() ? firstIf(LLVMRealOLT) : named(bySign("llvm.smin", "llvm.umin"), {a_, b_});
            case Op::Max:
                return input_.isFloat() ? firstIf(LLVMRealOGT) : named(bySign("llvm.smax", "llvm.umax"), {a_, b_});
            case Op::Abs: return input_.isFloat() ? named("llvm.fabs", {a_}) : definedEverywhere("llvm.abs");
            case Op::And: return binary(LLVMAnd);
            case Op::Or: return binary(LLVMOr);
            case Op::Xor: return binary(LLVMXor);
            case Op::ShiftLeft: return binary(LLVMShl);
            case Op::ShiftRight: return binary(bySign(LLVMAShr, LLVMLShr));
            case Op::AddSaturated: return named(bySign("llvm.sadd.sat", "llvm.uadd.sat"), {a_, b_});
            case Op::SubtractSaturated: return named(bySign("llvm.ssub.sat", "llvm.usub.sat"), {a_, b_});
            case Op::MultiplyHigh: return partOfProduct(bySign(LLVMSExt, LLVMZExt), 0, input_.bits);
            case Op::MultiplyHighRounded: return partOfProduct(LLVMSExt, 0x4000, 15);
            case Op::MultiplyAddPairs: return multiplyAddPairs();
            case Op::Popcount: return named("llvm.ctpop", {a_});
            case Op::CountLeadingZeros: return definedEverywhere("llvm.ctlz");
            case Op::CountTrailingZeros: return definedEverywhere("llvm.cttz");
            case Op::ReverseBits: return named("llvm.bitreverse", {a_});
            case Op::Fma: return named("llvm.fma", {a_, b_, c_});
            case Op::Sqrt: return named("llvm.sqrt", {a_});
            case Op::Floor: return named("llvm.floor", {a_});
            case Op::Ceil: return named("llvm.ceil", {a_});
            case Op::Trunc: return named("llvm.trunc", {a_});
            case Op::RoundEven: return named("llvm.roundeven", {a_});
            case Op::CopySign: return named("llvm.copysign", {a_, b_});
            case Op::Equal: return compare(LLVMIntEQ, LLVMRealOEQ);
            case Op::NotEqual: return compare(LLVMIntNE, LLVMRealUNE);
            case Op::Less: return compare(bySign(LLVMIntSLT, LLVMIntULT), LLVMRealOLT);
            case Op::LessOrEqual: return compare(bySign(LLVMIntSLE, LLVMIntULE), LLVMRealOLE);
            case Op::IsNan: return LLVMBuildFCmp(builder, LLVMRealUNO, a_, a_, "");
            case Op::Select: return LLVMBuildSelect(builder, a_, b_, c_, "");
            case Op::Convert: return cast(conversion(), a_, result_);
            case Op::MaskToInteger: return cast(LLVMSExt, a_, result_);
            case Op::HalfToFloat: return cast(LLVMFPExt, cast(LLVMBitCast, a_, kF16.withLanes(input_.lanes)), result_);
            case Op::FloatToHalf:
                return cast(LLVMBitCast, cast(LLVMFPTrunc, a_, kF16.withLanes(input_.lanes)), result_);
            case Op::Bitcast: return cast(reinterpretation(), a_, result_);
            case Op::Opaque: return named("llvm.arithmetic.fence", {a_});
            case Op::MaskToBits: return resize(cast(LLVMBitCast, a_, kU32.withBits(input_.lanes)), result_);
            case Op::BitsToMask: return cast(LLVMBitCast, resize(a_, kU32.withBits(result_.lanes)), result_);
            case Op::OffsetPointer: return offsetPointer();
            case Op::Broadcast: return broadcast();
            case Op::Extract: return LLVMBuildExtractElement(builder, a_, b_, "");
            case Op::Insert: return LLVMBuildInsertElement(builder, a_ ? a_ : anyVector(), b_, c_, "");
            default: fail(VK_ERROR_UNKNOWN, "%s has no meaning on this CPU", infoOf(op).name);
        }
    }

private:
    template <typename T>
    T bySign(T ifSigned, T ifUnsigned) const {
        return input_.kind == Kind::Int ? ifSigned : ifUnsigned;
    }

    LLVMOpcode byKind(LLVMOpcode ifSigned, LLVMOpcode ifUnsigned, LLVMOpcode ifFloat) const {
        return input_.isFloat() ? ifFloat : bySign(ifSigned, ifUnsigned);
    }

    LLVMValueRef binary(LLVMOpcode opcode) const { return LLVMBuildBinOp(module_.builder, opcode, a_, b_, ""); }

    LLVMValueRef cast(LLVMOpcode opcode, LLVMValueRef value, Type type) const {
        return LLVMBuildCast(module_.builder, opcode, value, module_.typeOf(type), "");
    }

    LLVMValueRef resize(LLVMValueRef integer, Type type) const {
        return LLVMBuildIntCast2(module_.builder, integer, module_.typeOf(type), false, "");
    }

    LLVMValueRef named(std::string_view name, std::initializer_list<LLVMValueRef> arguments) const {
        return module_.intrinsic(name, {input_}, arguments);
    }

    // The second argument of these intrinsics would let one input give any result.
    LLVMValueRef definedEverywhere(std::string_view name) const {
        return named(name, {a_, module_.constant(kBool, 0)});
    }

    LLVMValueRef compare(LLVMIntPredicate ifInteger, LLVMRealPredicate ifFloat) const {
        return input_.isFloat() ? LLVMBuildFCmp(module_.builder, ifFloat, a_, b_, "")
                                : LLVMBuildICmp(module_.builder, ifInteger, a_, b_, "");
    }

    LLVMValueRef firstIf(LLVMRealPredicate holds) const {
        return LLVMBuildSelect(module_.builder, LLVMBuildFCmp(module_.builder, holds, a_, b_, ""), a_, b_, "");
    }

    // (a * b + rounding) >> shift, worked out at twice the width.
    LLVMValueRef partOfProduct(LLVMOpcode extension, uint64_t rounding, unsigned shift) const {
        const Type wide = input_.withBits(2 * input_.bits);
        LLVMValueRef wideA = cast(extension, a_, wide);
        LLVMValueRef product = LLVMBuildMul(module_.builder, wideA, cast(extension, b_, wide), "");
        if (rounding != 0) product = LLVMBuildAdd(module_.builder, product, module_.constant(wide, rounding), "");
        return resize(LLVMBuildLShr(module_.builder, product, module_.constant(wide, shift), ""), result_);
    }

    LLVMValueRef multiplyAddPairs() const {
        const unsigned lanes = input_.lanes;
        const auto widen = [&](LLVMValueRef pairs) {
            return cast(LLVMSExt, cast(LLVMBitCast, pairs, kU16.withLanes(2 * lanes)), kU32.withLanes(2 * lanes));
        };
        LLVMValueRef wideA = widen(a_);
        LLVMValueRef products = LLVMBuildMul(module_.builder, wideA, widen(b_), "");
        LLVMValueRef even = module_.shuffle(products, nullptr, lanes, [](unsigned lane) { return 2 * lane; });
        LLVMValueRef odd = module_.shuffle(products, nullptr, lanes, [](unsigned lane) { return 2 * lane + 1; });
        return LLVMBuildAdd(module_.builder, even, odd, "");
    }

    LLVMOpcode conversion() const {
        const bool widens = result_.bits > input_.bits;
        if (input_.isFloat() && result_.isFloat()) return widens ? LLVMFPExt : LLVMFPTrunc;
        if (input_.isFloat()) return result_.kind == Kind::Int ? LLVMFPToSI : LLVMFPToUI;
        if (result_.isFloat()) return bySign(LLVMSIToFP, LLVMUIToFP);
        return widens ? bySign(LLVMSExt, LLVMZExt) : LLVMTrunc;
    }

    LLVMOpcode reinterpretation() const {
        if (input_.kind == Kind::Pointer) return LLVMPtrToInt;
        return result_.kind == Kind::Pointer ? LLVMIntToPtr : LLVMBitCast;
    }

    LLVMValueRef offsetPointer() const {
        LLVMValueRef offset = b_;
        return LLVMBuildGEP2(module_.builder, module_.typeOf(kU8), a_, &offset, 1, "");
    }

    LLVMValueRef anyVector() const { return LLVMGetPoison(module_.typeOf(result_)); }

    LLVMValueRef broadcast() const {
        LLVMValueRef inFirstLane =
            LLVMBuildInsertElement(module_.builder, anyVector(), a_, module_.constant(kU32, 0), "");
        return module_.shuffle(inFirstLane, nullptr, result_.lanes, [](unsigned) { return 0; });
    }

    const Module& module_;
    Type input_, result_;
    LLVMValueRef a_, b_, c_;
};

}  // namespace

LLVMValueRef lowerOperation(const Module& module, const Form& form, const LlvmOperands& operands, uint64_t detail) {
    if (LLVMValueRef access = lowerMemoryAccess(module, form, operands, detail)) return access;
    if (LLVMValueRef named = kIsX86 ? lowerToX86Instruction(module, form, operands) : nullptr) return named;
    if (LLVMValueRef named = kIsAarch64 ? lowerToNeonInstruction(module, form, operands) : nullptr) return named;
    return Lowering(module, form, operands).lower(form.op);
}

LLVMValueRef lowerByRegisters(const Module& module, const Form& form, const LlvmOperands& operands,
                              unsigned registerLanes,
                              FunctionRef<LLVMValueRef(LLVMValueRef, LLVMValueRef)> lowerRegister) {
    // Lanes past the end of `value` repeat its first.
    const auto slice = [&](LLVMValueRef value, unsigned valueLanes, unsigned first, unsigned lanes) {
        if (!value || (lanes == valueLanes && first == 0)) return value;
        return module.shuffle(value, nullptr, lanes,
                              [&](unsigned i) { return first + i < valueLanes ? first + i : 0; });
    };
    // `lanes` fill a power of two of registers.
    const auto lowerLanes = [&](const auto& self, unsigned first, unsigned lanes) -> LLVMValueRef {
        if (lanes == registerLanes) {
            LLVMValueRef a = slice(operands[0], form.input.lanes, first, lanes);
            return lowerRegister(a, slice(operands[1], form.input.lanes, first, lanes));
        }
        LLVMValueRef low = self(self, first, lanes / 2);
        return module.shuffle(low, self(self, first + lanes / 2, lanes / 2), lanes, [](unsigned i) { return i; });
    };
    const unsigned lanes = form.result.lanes, paddedLanes = std::max(std::bit_ceil(lanes), registerLanes);
    return slice(lowerLanes(lowerLanes, 0, paddedLanes), paddedLanes, 0, lanes);
}

}  // namespace frisket::jit
