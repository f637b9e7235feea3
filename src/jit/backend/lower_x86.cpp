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

// Applies an instruction that has one width to a vector of any length, a register at a time.
class ByRegisters {
public:
    ByRegisters(const Module& module, const Form& form, const LlvmOperands& operands, const Names& names)
        : module_(module),
          form_(form),
          operands_(operands),
          registerBits_(
              std::clamp(std::bit_ceil(form.input.sizeBytes() * 8), names[0] ? 128U : 256U, module.target.vectorBits)),
          registerLanes_(registerBits_ / form.input.bits),
          name_(names[registerBits_ / 256]) {}

    LLVMValueRef lower() const {
        const unsigned lanes = form_.result.lanes;
        const unsigned paddedLanes = std::max(std::bit_ceil(lanes), registerLanes_);
        return slice(lowerLanes(0, paddedLanes), paddedLanes, 0, lanes);
    }

private:
    // Lanes past the end of `value` repeat its first.
    LLVMValueRef slice(LLVMValueRef value, unsigned valueLanes, unsigned first, unsigned lanes) const {
        if (lanes == valueLanes && first == 0) return value;
        return module_.shuffle(value, nullptr, lanes,
                               [&](unsigned i) { return first + i < valueLanes ? first + i : 0; });
    }

    // `lanes` fill a power of two of registers.
    LLVMValueRef lowerLanes(unsigned first, unsigned lanes) const {
        if (lanes == registerLanes_) return lowerRegister(first);
        LLVMValueRef low = lowerLanes(first, lanes / 2);
        return module_.shuffle(low, lowerLanes(first + lanes / 2, lanes / 2), lanes, [](unsigned i) { return i; });
    }

    LLVMValueRef lowerRegister(unsigned first) const {
        const auto operand = [&](unsigned index) {
            LLVMValueRef piece = slice(operands_[index], form_.input.lanes, first, registerLanes_);
            if (form_.op != Op::MultiplyAddPairs) return piece;
            return LLVMBuildBitCast(module_.builder, piece, module_.typeOf(kU16.withLanes(2 * registerLanes_)), "");
        };
        LLVMValueRef a = operand(0);
        if (operands_[1]) return module_.intrinsic(name_, {}, {a, operand(1)});
        // AVX-512's conversions also take a mask, and what the lanes outside it get.
        LLVMValueRef others = module_.constant(form_.result.withLanes(registerLanes_), 0);
        LLVMValueRef allLanes = module_.constant(kU16, 0xffff);
        if (form_.op == Op::FloatToHalf) {
            LLVMValueRef nearestEven = module_.constant(kU32, 0);
            return registerBits_ == 512 ? module_.intrinsic(name_, {}, {a, nearestEven, others, allLanes})
                                        : module_.intrinsic(name_, {}, {a, nearestEven});
        }
        LLVMValueRef currentRounding = module_.constant(kU32, 4);
        return registerBits_ == 512 ? module_.intrinsic(name_, {}, {a, others, allLanes, currentRounding})
                                    : module_.intrinsic(name_, {}, {a});
    }

    const Module& module_;
    const Form& form_;
    const LlvmOperands& operands_;
    unsigned registerBits_;
    unsigned registerLanes_;
    const char* name_;
};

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
    return names ? ByRegisters(module, form, operands, *names).lower() : nullptr;
}

}  // namespace frisket::jit
