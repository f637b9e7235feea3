#include "shader/ir/pattern_rules.h"

#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>
#include <bit>
#include <cstdlib>

#include "shader/spirv/constants.h"
#include "shader/spirv/opcodes.h"

namespace frisket::ir {
namespace {

bool isComponentwiseGlsl(uint32_t number) {
    return (number >= GLSLstd450Round && number <= GLSLstd450InverseSqrt) ||
           (number >= GLSLstd450FMin && number <= GLSLstd450Fma) ||
           (number >= GLSLstd450NMin && number <= GLSLstd450NClamp);
}

// These mostly give their operand back, as when a filter keeps its taps inside an image.
bool isIntegerLimit(uint32_t number) {
    return number == GLSLstd450UMin || number == GLSLstd450SMin || number == GLSLstd450UMax ||
           number == GLSLstd450SMax || number == GLSLstd450UClamp || number == GLSLstd450SClamp;
}

// Guesses that the result steps like the one operand that does.
LanePattern guessLikeAnOperand(const LanePattern& result, std::span<const LanePattern> operands) {
    std::optional<LanePattern> hint;
    for (const LanePattern& operand : operands) {
        if (!operand.isUniform()) hint = hint ? eitherOf(*hint, operand) : operand;
    }
    return hint ? result.guessing(*hint) : result;
}

// A signed quotient rounds toward zero, so it equals a shift only if the dividend is not negative.
LanePattern patternOfDivision(spv::Op opcode, const LanePattern& a, const LanePattern& b) {
    const bool isQuotient = opcode == spv::OpUDiv || opcode == spv::OpSDiv;
    const LanePattern unknown = anyFunctionOf(a, b);
    const std::optional<uint32_t> divisor = b.asConstant();
    if (divisor && std::has_single_bit(*divisor) && *divisor <= INT32_MAX) {
        const LanePattern bits = isQuotient ? shiftedRight(a, std::countr_zero(*divisor)) : maskedBy(a, *divisor - 1);
        return opcode == spv::OpSDiv || opcode == spv::OpSRem ? unknown.guessing(bits) : bits;
    }
    // An index that is split into row and column: most vectors lie within one row, if rows are long.
    constexpr int64_t kVectorsInALongRow = 4;
    const int64_t reach = std::abs(int64_t{a.distance(LanePattern::kAllBits)});
    if (!b.isUniform() || (divisor && *divisor < kVectorsInALongRow * reach)) return unknown;
    return unknown.guessing(isQuotient ? a * LanePattern::constant(0) : a);
}

LanePattern patternOfLogic(spv::Op opcode, LanePattern a, LanePattern b) {
    if (a.asConstant()) std::swap(a, b);
    const std::optional<uint32_t> bits = b.asConstant();
    if (!bits) {
        // Such as the partner in a butterfly, `i ^ distance`, or two fields that are joined.
        const LanePattern unknown = anyFunctionOf(a, b);
        return unknown.guessing(opcode == spv::OpBitwiseAnd && !a.isUniform() && !b.isUniform() ? unknown : a + b);
    }
    if (opcode == spv::OpBitwiseAnd) return maskedBy(a, *bits);
    return withBitsChanged(a,
                           [&](uint32_t value) { return opcode == spv::OpBitwiseOr ? value | *bits : value ^ *bits; });
}

LanePattern patternOfPair(spv::Op opcode, const LanePattern& a, const LanePattern& b) {
    const std::optional<uint32_t> known = b.asConstant();
    if (const std::optional<uint32_t> left = known ? a.asConstant() : std::nullopt;
        left && isIntegerOperation(opcode)) {
        if (const std::optional<uint64_t> result = foldIntegers(opcode, *left, *known, 32))
            return LanePattern::constant(*result);
    }
    switch (opcode) {
        case spv::OpIAdd: return a + b;
        case spv::OpISub: return a + b * LanePattern::constant(-1);
        case spv::OpIMul: return a * b;
        case spv::OpShiftLeftLogical:
            if (!known) break;
            return a * LanePattern::constant(1U << *known % 32);
        case spv::OpShiftRightLogical:
        case spv::OpShiftRightArithmetic:
            if (!known) break;
            return shiftedRight(a, *known % 32);
        case spv::OpUDiv:
        case spv::OpSDiv:
        case spv::OpUMod:
        case spv::OpSMod:
        case spv::OpSRem: return patternOfDivision(opcode, a, b);
        case spv::OpBitwiseAnd:
        case spv::OpBitwiseOr:
        case spv::OpBitwiseXor: return patternOfLogic(opcode, a, b);
        case spv::OpULessThan:
        case spv::OpSLessThan:
        case spv::OpUGreaterThanEqual:
        case spv::OpSGreaterThanEqual:
            if (!liesOnOneSide(a, b)) break;
            return {};
        case spv::OpUGreaterThan:
        case spv::OpSGreaterThan:
        case spv::OpULessThanEqual:
        case spv::OpSLessThanEqual:
            if (!liesOnOneSide(b, a)) break;
            return {};
        default: break;
    }
    return anyFunctionOf(a, b);
}

}  // namespace

bool worksByComponent(const Node& node) {
    if (node.op != Op::Value) return false;
    const Instruction& instruction = *node.instruction;
    return instruction.opcode == spv::OpExtInst ? isComponentwiseGlsl(instruction.operand(1))
                                                : isComponentwise(instruction.opcode);
}

LanePattern patternOfResult(const Instruction& instruction, std::span<const LanePattern> operands) {
    const spv::Op opcode = instruction.opcode;
    if (opcode == spv::OpSelect && operands.size() == 3) return patternOfSelect(operands[0], operands[1], operands[2]);
    if (opcode != spv::OpExtInst && operands.size() == 2) return patternOfPair(opcode, operands[0], operands[1]);
    LanePattern result;
    for (const LanePattern& operand : operands) result = anyFunctionOf(result, operand);
    const bool mostlyKeepsValue = opcode == spv::OpExtInst ? isIntegerLimit(instruction.operand(1))
                                                           : opcode == spv::OpUConvert || opcode == spv::OpSConvert;
    return mostlyKeepsValue ? guessLikeAnOperand(result, operands) : result;
}

LanePattern patternOfSelect(const LanePattern& condition, const LanePattern& a, const LanePattern& b) {
    if (condition.isUniform()) return eitherOf(a, b);
    return guessLikeAnOperand(anyFunctionOf(condition, anyFunctionOf(a, b)), std::array{a, b});
}

}  // namespace frisket::ir
