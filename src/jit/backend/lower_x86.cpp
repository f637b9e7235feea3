// The operations of jit/backend/lower_operation.h for which an x86 instruction is named outright. LLVM would find some
// of them in plain arithmetic only while all of it lies in one block, and others not at all.
#include <algorithm>
#include <bit>

#include "jit/backend/lower_operation.h"

namespace frisket::jit {
namespace {

// The names of one instruction for registers of 128, 256 and 512 bits.
using Names = std::array<const char*, 3>;

constexpr Names kMultiplyHighSigned{"llvm.x86.sse2.pmulh.w", "llvm.x86.avx2.pmulh.w", "llvm.x86.avx512.pmulh.w.512"};
constexpr Names kMultiplyHighUnsigned{"llvm.x86.sse2.pmulhu.w", "llvm.x86.avx2.pmulhu.w",
                                      "llvm.x86.avx512.pmulhu.w.512"};
constexpr Names kMultiplyHighRounded{"llvm.x86.ssse3.pmul.hr.sw.128", "llvm.x86.avx2.pmul.hr.sw",
                                     "llvm.x86.avx512.pmul.hr.sw.512"};
constexpr Names kMultiplyAddPairs{"llvm.x86.sse2.pmadd.wd", "llvm.x86.avx2.pmadd.wd", "llvm.x86.avx512.pmaddw.d.512"};
constexpr Names kTruncateToInt{"llvm.x86.sse2.cvttps2dq", "llvm.x86.avx.cvtt.ps2dq.256",
                               "llvm.x86.avx512.mask.cvttps2dq.512"};
constexpr Names kRoundToInt{"llvm.x86.sse2.cvtps2dq", "llvm.x86.avx.cvt.ps2dq.256",
                            "llvm.x86.avx512.mask.cvtps2dq.512"};
constexpr Names kFloatToHalf{nullptr, "llvm.x86.vcvtps2ph.256", "llvm.x86.avx512.mask.vcvtps2ph.512"};
constexpr Names kPermuteWords{nullptr, "llvm.x86.avx2.permd", "llvm.x86.avx512.permvar.si.512"};

// `a` and `b` fill a register of `registerBits`.
LLVMValueRef lowerRegister(const Module& module, const Form& form, const char* name, unsigned registerBits,
                           LLVMValueRef a, LLVMValueRef b) {
    if (form.op == Op::MultiplyAddPairs) {
        for (LLVMValueRef* pairs : {&a, &b})
            *pairs = LLVMBuildBitCast(module.builder, *pairs, module.typeOf(kU16.withLanes(registerBits / 16)), "");
    }
    if (b) return module.intrinsic(name, {}, {a, b});
    // AVX-512's conversions also take a mask, and what the lanes outside it get.
    LLVMValueRef others = module.constant(form.result.withLanes(registerBits / form.input.bits), 0);
    LLVMValueRef allLanes = module.constant(kU16, 0xffff);
    if (form.op == Op::FloatToHalf) {
        LLVMValueRef nearestEven = module.constant(kU32, 0);
        return registerBits == 512 ? module.intrinsic(name, {}, {a, nearestEven, others, allLanes})
                                   : module.intrinsic(name, {}, {a, nearestEven});
    }
    LLVMValueRef currentRounding = module.constant(kU32, 4);
    return registerBits == 512 ? module.intrinsic(name, {}, {a, others, allLanes, currentRounding})
                               : module.intrinsic(name, {}, {a});
}

const Names* instructionFor(const Form& form, const Target& target) {
    const bool isShortVector = form.input.bits == 16 && form.input.lanes > 1;
    switch (form.op) {
        case Op::MultiplyHigh:
            if (!isShortVector) return nullptr;
            return form.input.kind == Kind::Int ? &kMultiplyHighSigned : &kMultiplyHighUnsigned;
        case Op::MultiplyHighRounded: return isShortVector && !target.isSse2() ? &kMultiplyHighRounded : nullptr;
        case Op::MultiplyAddPairs: return &kMultiplyAddPairs;
        case Op::TruncateToInt: return &kTruncateToInt;
        case Op::RoundToInt: return &kRoundToInt;
        // Otherwise LLVM would narrow the arithmetic around it to halves, which it computes a lane at a time.
        case Op::FloatToHalf: return &kFloatToHalf;
        case Op::PermuteWords: return &kPermuteWords;
        default: return nullptr;
    }
}

}  // namespace

LLVMValueRef lowerToX86Instruction(const Module& module, const Form& form, const LlvmOperands& operands) {
    const Names* const names = instructionFor(form, module.target);
    if (!names) return nullptr;
    const unsigned registerBits =
        std::clamp(std::bit_ceil(form.input.sizeBytes() * 8), names->front() ? 128U : 256U, module.target.vectorBits);
    const auto lower = [&](LLVMValueRef a, LLVMValueRef b) {
        return lowerRegister(module, form, (*names)[registerBits / 256], registerBits, a, b);
    };
    return lowerByRegisters(module, form, operands, registerBits / form.input.bits, lower);
}

}  // namespace frisket::jit
