#include "jit/snippet_maker/kept_registers.h"

#include <algorithm>

#include "base/error.h"

namespace frisket::jit {
namespace {

LLVMValueRef callEmptyAssembly(const Module& module, LLVMTypeRef result, std::vector<LLVMValueRef> arguments,
                               const std::string& constraints) {
    std::vector<LLVMTypeRef> parameters;
    std::ranges::transform(arguments, std::back_inserter(parameters), LLVMTypeOf);
    LLVMTypeRef type = LLVMFunctionType(result, parameters.data(), parameters.size(), false);
    LLVMValueRef assembly = LLVMGetInlineAsm(type, "", 0, constraints.data(), constraints.size(),
                                             /*HasSideEffects=*/true, false, LLVMInlineAsmDialectATT, false);
    return LLVMBuildCall2(module.builder, type, assembly, arguments.data(), arguments.size(), "");
}

// A register's name, less its number.
const char* familyOf(bool isVector, unsigned sizeBytes) {
    if (kIsAarch64) return !isVector ? "x" : sizeBytes == 16 ? "q" : sizeBytes == 8 ? "d" : "s";
    return !isVector ? "r" : sizeBytes == 64 ? "zmm" : sizeBytes == 32 ? "ymm" : "xmm";
}

}  // namespace

KeptRegisters::KeptRegisters(const Module& module, const RegisterChoice& choice) : module_(module), choice_(choice) {
    std::vector<LLVMTypeRef> types;
    for (const bool isVector : {false, true}) {
        const Type type = isVector ? blockOfBytes(module.target.vectorBits / 8) : kU64;
        for (unsigned number = 0; number < kKeptRegisters; ++number) {
            if (!isVector && (kKeptIntegerRegisters >> number & 1) == 0) continue;
            registers_.push_back({isVector, number, nullptr, type.sizeBytes()});
            types.push_back(module.typeOf(type));
        }
    }
    LLVMTypeRef all = LLVMStructTypeInContext(module.context, types.data(), types.size(), false);
    LLVMValueRef values = callEmptyAssembly(module, all, {}, constraints("="));
    for (unsigned i = 0; i < registers_.size(); ++i)
        registers_[i].value = LLVMBuildExtractValue(module.builder, values, i, "");
}

std::string KeptRegisters::constraints(const char* prefix) const {
    std::string text;
    for (const Register& kept : registers_) {
        text += formatText("%s%s{%s%u}", text.empty() ? "" : ",", prefix, familyOf(kept.isVector, kept.sizeBytes),
                           (kept.isVector ? kFirstKeptVector : kFirstKeptInteger) + kept.number);
    }
    return text;
}

size_t KeptRegisters::indexOf(unsigned hole, Shape shape) const {
    const auto isChosen = [&](const Register& kept) {
        return kept.isVector == isInVectorRegister(shape) && kept.number == choice_.at(hole);
    };
    return std::ranges::find_if(registers_, isChosen) - registers_.begin();
}

LLVMValueRef KeptRegisters::read(unsigned hole, Shape shape, Type type) const {
    LLVMBuilderRef builder = module_.builder;
    const Register& kept = registers_.at(indexOf(hole, shape));
    if (shape == Shape::MaskLanes)
        return LLVMBuildICmp(builder, LLVMIntSLT, kept.value, LLVMConstNull(LLVMTypeOf(kept.value)), "");
    const Type numbers = type.kind == Kind::Pointer ? type.withKind(Kind::Uint) : type;
    LLVMValueRef value = nullptr;
    if (kept.isVector) {
        const Type whole = numbers.withLanes(kept.sizeBytes * 8 / type.bits);
        value = module_.shuffle(LLVMBuildBitCast(builder, kept.value, module_.typeOf(whole), ""), nullptr, type.lanes,
                                [](unsigned lane) { return lane; });
    } else {
        value = LLVMBuildIntCast2(builder, kept.value, module_.typeOf(kU8.withBits(type.bits * type.lanes)), false, "");
        value = LLVMBuildBitCast(builder, value, module_.typeOf(numbers), "");
    }
    return numbers == type ? value : LLVMBuildIntToPtr(builder, value, module_.typeOf(type), "");
}

void KeptRegisters::writeResult(Shape shape, Type type, LLVMValueRef value) {
    LLVMBuilderRef builder = module_.builder;
    Register& kept = registers_.at(indexOf(0, shape));
    if (type.kind == Kind::Pointer)
        value = LLVMBuildPtrToInt(builder, value, module_.typeOf(type.withKind(Kind::Uint)), "");
    if (shape == Shape::MaskLanes) {
        kept.value = LLVMBuildSExt(builder, value, LLVMTypeOf(kept.value), "");
        return;
    }
    kept.sizeBytes = bytesOf(shape);
    if (!kept.isVector) {
        value = LLVMBuildBitCast(builder, value, module_.typeOf(kU8.withBits(type.bits * type.lanes)), "");
        value = LLVMBuildIntCast2(builder, value, module_.typeOf(blockOfBytes(kept.sizeBytes)), false, "");
    }
    kept.value = value;
}

void KeptRegisters::handOn() const {
    std::vector<LLVMValueRef> values;
    std::ranges::transform(registers_, std::back_inserter(values), &Register::value);
    callEmptyAssembly(module_, module_.typeOf(kVoid), values, constraints(""));
}

}  // namespace frisket::jit
