#include "shader/spirv/constants.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/float_bits.h"
#include "shader/spirv/grammar.h"

namespace frisket {
namespace {

using Bits = std::vector<uint64_t>;

uint64_t quantizeToHalf(uint64_t value) {
    constexpr double kSmallestNormalHalf = 0x1p-14;
    const double half = decodeFloat(encodeFloat(decodeFloat(value, 32), 16), 16);
    return encodeFloat(std::fabs(half) < kSmallestNormalHalf ? std::copysign(0.0, half) : half, 32);
}

uint64_t divide(spv::Op opcode, uint64_t a, uint64_t b, uint32_t bits) {
    const int64_t dividend = signExtend(a, bits);
    const int64_t divisor = signExtend(b, bits);
    if (divisor == 0) return 0;
    if (opcode == spv::OpUDiv) return a / b;
    if (opcode == spv::OpUMod) return a % b;
    if (divisor == -1) return opcode == spv::OpSDiv ? 0 - a : 0;
    if (opcode == spv::OpSDiv) return dividend / divisor;
    const int64_t remainder = dividend % divisor;
    return opcode == spv::OpSMod && remainder != 0 && (remainder < 0) != (divisor < 0) ? remainder + divisor
                                                                                       : remainder;
}

// `bits` is the width of `a`.
uint64_t applyToComponent(spv::Op opcode, uint64_t a, uint64_t b, uint32_t bits, uint32_t resultBits) {
    const int64_t signedA = signExtend(a, bits);
    const int64_t signedB = signExtend(b, bits);
    switch (opcode) {
        case spv::OpUConvert: return a;
        case spv::OpSConvert: return signedA;
        case spv::OpFConvert: return encodeFloat(decodeFloat(a, std::max(bits, 16U)), std::max(resultBits, 16U));
        case spv::OpQuantizeToF16: return quantizeToHalf(a);
        case spv::OpSNegate: return 0 - a;
        case spv::OpNot:
        case spv::OpLogicalNot: return ~a;
        case spv::OpIAdd: return a + b;
        case spv::OpISub: return a - b;
        case spv::OpIMul: return a * b;
        case spv::OpUDiv:
        case spv::OpSDiv:
        case spv::OpUMod:
        case spv::OpSRem:
        case spv::OpSMod: return divide(opcode, a, b, bits);
        case spv::OpShiftRightLogical: return a >> (b % bits);
        case spv::OpShiftRightArithmetic: return signedA >> (b % bits);
        case spv::OpShiftLeftLogical: return a << (b % bits);
        case spv::OpBitwiseOr:
        case spv::OpLogicalOr: return a | b;
        case spv::OpBitwiseAnd:
        case spv::OpLogicalAnd: return a & b;
        case spv::OpBitwiseXor: return a ^ b;
        case spv::OpIEqual:
        case spv::OpLogicalEqual: return a == b;
        case spv::OpINotEqual:
        case spv::OpLogicalNotEqual: return a != b;
        case spv::OpULessThan: return a < b;
        case spv::OpUGreaterThan: return a > b;
        case spv::OpULessThanEqual: return a <= b;
        case spv::OpUGreaterThanEqual: return a >= b;
        case spv::OpSLessThan: return signedA < signedB;
        case spv::OpSGreaterThan: return signedA > signedB;
        case spv::OpSLessThanEqual: return signedA <= signedB;
        case spv::OpSGreaterThanEqual: return signedA >= signedB;
        default: rejectShader(nameOf(opcode) + " cannot make a specialisation constant");
    }
}

// A scalar stands for every component.
uint64_t componentOf(const Constant& constant, size_t index) {
    if (constant.bits.size() != 1 && index >= constant.bits.size()) rejectShader("a constant has too few components");
    return constant.bits[constant.bits.size() == 1 ? 0 : index];
}

Bits concatenate(const Module& module, std::span<const uint32_t> ids) {
    Bits bits;
    for (const Id id : ids) {
        const Bits& part = module.constant(id).bits;
        bits.insert(bits.end(), part.begin(), part.end());
        if (bits.size() > kMaxValueComponents) rejectShader("a constant is too large");
    }
    return bits;
}

Bits replicate(const Constant& part, const ShaderType& type) {
    Bits bits;
    while (!part.bits.empty() && bits.size() < type.componentCount) {
        bits.insert(bits.end(), part.bits.begin(), part.bits.end());
    }
    return bits;
}

Bits applyOperation(const Module& module, const RawInstruction& instruction, const ShaderType& type) {
    const auto opcode = instruction.enumerant<spv::Op>(0);
    if (opcode == spv::OpCooperativeMatrixLengthKHR) return {module.type(instruction.operand(1)).length};
    const auto operand = [&](size_t index) -> const Constant& {
        return module.constant(instruction.operand(index + 1));
    };
    const Constant& first = operand(0);
    Bits bits;
    switch (opcode) {
        case spv::OpCompositeExtract: {
            const CompositePart part = findPart(*first.type, instruction.operands.subspan(2));
            const auto begin = first.bits.begin() + part.firstComponent;
            return {begin, begin + part.type->componentCount};
        }
        case spv::OpCompositeInsert: {
            bits = operand(1).bits;
            const CompositePart part = findPart(*operand(1).type, instruction.operands.subspan(3));
            if (part.type->componentCount != first.bits.size())
                rejectShader("a constant is inserted where it cannot fit");
            std::copy(first.bits.begin(), first.bits.end(), bits.begin() + part.firstComponent);
            return bits;
        }
        case spv::OpVectorShuffle: {
            operand(1);  // Throws if there is no second vector.
            const Bits both = concatenate(module, instruction.operands.subspan(1, 2));
            for (const uint32_t index : instruction.operands.subspan(3))
                bits.push_back(index < both.size() ? both[index] : 0);
            return bits;
        }
        case spv::OpSelect:
            for (size_t i = 0; i < type.componentCount; ++i) {
                bits.push_back(componentOf(operand(componentOf(first, i) != 0 ? 1 : 2), i));
            }
            return bits;
        default: break;
    }
    if (first.type->bits == 0) rejectShader("an operation on constants needs numbers");
    const Constant& second = instruction.operands.size() > 2 ? operand(1) : first;
    for (size_t i = 0; i < type.componentCount; ++i) {
        const uint64_t result =
            applyToComponent(opcode, componentOf(first, i), componentOf(second, i), first.type->bits, type.bits);
        bits.push_back(truncateBits(result, type.bits));
    }
    return bits;
}

uint32_t sizeInHeapBytes(const ShaderType& type) {
    if (type.kind == ShaderType::Kind::Image) return kHeapImageBytes;
    return type.kind == ShaderType::Kind::Sampler ? kHeapSamplerBytes : kHeapBufferBytes;
}

Bits evaluateBits(const Module& module, const RawInstruction& instruction, const ShaderType& type,
                  const Specialization& specialization) {
    const auto specialized = [&](uint64_t otherwise) {
        const std::optional<uint32_t> specId = module.decorations.find(instruction.result, spv::DecorationSpecId);
        return specId && specialization.contains(*specId) ? specialization.at(*specId) : otherwise;
    };
    const auto literal = [&] {
        return instruction.operand(0) | (type.bits > 32 ? uint64_t{instruction.operand(1)} << 32 : 0);
    };
    switch (instruction.opcode) {
        case spv::OpConstantTrue: return {1};
        case spv::OpConstantFalse: return {0};
        case spv::OpSpecConstantTrue: return {specialized(1) != 0};
        case spv::OpSpecConstantFalse: return {specialized(0) != 0};
        case spv::OpConstant: return {truncateBits(literal(), type.bits)};
        case spv::OpSpecConstant: return {truncateBits(specialized(literal()), type.bits)};
        case spv::OpConstantComposite:
        case spv::OpSpecConstantComposite:
            if (type.kind != ShaderType::Kind::CooperativeMatrix) return concatenate(module, instruction.operands);
            [[fallthrough]];
        case spv::OpConstantCompositeReplicateEXT:
        case spv::OpSpecConstantCompositeReplicateEXT: return replicate(module.constant(instruction.operand(0)), type);
        case spv::OpSpecConstantOp: return applyOperation(module, instruction, type);
        case spv::OpCooperativeMatrixLengthKHR: return {module.type(instruction.operand(0)).length};
        case spv::OpConstantSizeOfEXT: return {sizeInHeapBytes(module.type(instruction.operand(0)))};
        case spv::OpConstantNull:
        case spv::OpUndef: return Bits(type.componentCount);
        default: rejectUnsupported(instruction.opcode);
    }
}

}  // namespace

bool declaresConstant(spv::Op opcode) {
    return (opcode >= spv::OpConstantTrue && opcode <= spv::OpSpecConstantOp) || opcode == spv::OpUndef ||
           opcode == spv::OpConstantSizeOfEXT || opcode == spv::OpConstantCompositeReplicateEXT ||
           opcode == spv::OpSpecConstantCompositeReplicateEXT;
}

std::optional<uint64_t> foldIntegers(spv::Op opcode, uint64_t a, uint64_t b, uint32_t bits) {
    if (b == 0 && opcode >= spv::OpUDiv && opcode <= spv::OpSMod) return std::nullopt;
    return truncateBits(applyToComponent(opcode, a, b, bits, bits), bits);
}

Constant evaluateConstant(const Module& module, const RawInstruction& instruction,
                          const Specialization& specialization) {
    const ShaderType& type = module.type(instruction.type);
    if (type.componentCount > kMaxValueComponents)
        rejectShader(formatText("constant %%%u is too large", instruction.result));
    Constant constant{&type, evaluateBits(module, instruction, type, specialization)};
    if (constant.bits.size() != type.componentCount) {
        rejectShader(formatText("constant %%%u does not fit its type", instruction.result));
    }
    return constant;
}

}  // namespace frisket
