#include "jit/builder/folding.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "jit/builder/recorder.h"

namespace frisket::jit {
namespace {

using Bits = std::optional<uint64_t>;

constexpr uint64_t signBit(Type type) { return uint64_t{1} << (type.bits - 1); }

// T is double, int64_t or uint64_t.
template <typename T>
Bits compare(Op op, T a, T b) {
    switch (op) {
        case Op::Equal: return a == b;
        case Op::NotEqual: return a != b;
        case Op::Less: return a < b;
        case Op::LessOrEqual: return a <= b;
        default: return std::nullopt;
    }
}

template <typename T>
Bits foldInteger(const Form& form, T a, T b) {
    const auto wrappingA = static_cast<uint64_t>(a), wrappingB = static_cast<uint64_t>(b);
    switch (form.op) {
        case Op::Add: return wrappingA + wrappingB;
        case Op::Subtract: return wrappingA - wrappingB;
        case Op::Multiply: return wrappingA * wrappingB;
        case Op::Divide: return a / b;
        case Op::Remainder: return a % b;
        case Op::Min: return std::min(a, b);
        case Op::Max: return std::max(a, b);
        case Op::And: return a & b;
        case Op::Or: return a | b;
        case Op::Xor: return a ^ b;
        case Op::ShiftLeft: return wrappingA << b;
        case Op::ShiftRight: return a >> b;
        case Op::HalfToFloat: return floatBits(decodeFloat(a, 16), 32);
        case Op::MaskToInteger: return -wrappingA;
        case Op::Convert:
            if (!form.result.isFloat()) return a;
            return floatBits(form.result.bits == 32 ? static_cast<float>(a) : static_cast<double>(a), form.result.bits);
        default: return compare(form.op, a, b);
    }
}

Bits floatToInteger(double number, Type result) {
    if (!(number >= -0x1p63 && number < 0x1p64)) return 0;
    return result.kind == Kind::Int && number < 0 ? static_cast<int64_t>(number)
                                                  : static_cast<uint64_t>(std::fabs(number));
}

// A double has more than twice a float's precision, so rounding twice gives the correctly rounded result.
Bits foldFloat(const Form& form, uint64_t bitsA, uint64_t bitsB) {
    const double a = decodeFloat(bitsA, form.input.bits), b = decodeFloat(bitsB, form.input.bits);
    const auto rounded = [&](double number) {
        return floatBits(std::isnan(number) ? std::numeric_limits<double>::quiet_NaN() : number, form.result.bits);
    };
    switch (form.op) {
        case Op::Add: return rounded(a + b);
        case Op::Subtract: return rounded(a - b);
        case Op::Multiply: return rounded(a * b);
        case Op::Divide: return rounded(a / b);
        case Op::Negate: return bitsA ^ signBit(form.input);
        case Op::Min: return a < b ? bitsA : bitsB;
        case Op::Max: return a > b ? bitsA : bitsB;
        case Op::FloatToHalf: return rounded(a);
        case Op::IsNan: return std::isnan(a);
        case Op::Convert: return form.result.isFloat() ? rounded(a) : floatToInteger(a, form.result);
        default: return compare(form.op, a, b);
    }
}

Bits foldLanewise(const Form& form, uint64_t a, uint64_t b, uint64_t c) {
    if (form.op == Op::Select) return a != 0 ? b : c;
    if (form.input.isFloat()) return foldFloat(form, a, b);
    if (form.input.kind != Kind::Int) return foldInteger(form, a, b);
    return foldInteger(form, signExtend(a, form.input.bits), signExtend(b, form.input.bits));
}

// Of an instruction whose operands are all constants.
Bits foldLane(const Code& code, const Instruction& instruction, unsigned lane) {
    const Form& form = instruction.form;
    const auto operand = [&](unsigned index, uint64_t from) {
        const ValueId id = instruction.operands[index];
        return id == kNoValue ? 0 : code.laneBits(code.instructions[id], from);
    };
    // The lane of the result, where the first operand's lanes are taken as one row of bits.
    const auto regrouped = [&] {
        const unsigned step = std::min(form.input.bits, form.result.bits);
        const unsigned first = lane * form.result.bits, end = form.input.bits * form.input.lanes;
        uint64_t bits = 0;
        for (unsigned bit = first; bit < std::min(first + form.result.bits, end); bit += step) {
            bits |= operand(0, bit / form.input.bits) >> bit % form.input.bits << (bit - first);
        }
        return bits;
    };
    switch (form.op) {
        case Op::Broadcast: return operand(0, 0);
        case Op::Extract: return operand(0, operand(1, 0));
        case Op::Insert: return operand(2, 0) == lane ? operand(1, 0) : operand(0, lane);
        case Op::Shuffle: {
            const uint64_t source = code.laneNumbers(instruction)[lane];
            return operand(source / form.input.lanes, source % form.input.lanes);
        }
        case Op::Bitcast:
        case Op::MaskToBits:
        case Op::BitsToMask: return regrouped();
        default:
            if (!infoOf(form.op).has(OpInfo::kLanewise)) return std::nullopt;
            return foldLanewise(form, operand(0, lane), operand(1, lane), operand(2, lane));
    }
}

ValueId foldConstants(Recorder& recorder, const Instruction& instruction) {
    if (!instruction.form.isValid()) return kNoValue;  // The verifier will say so.
    const Type type = instruction.form.result;
    const bool mixesLanes = !infoOf(instruction.op()).has(OpInfo::kLanewise) && instruction.op() != Op::Broadcast;
    const bool varies = mixesLanes || std::ranges::any_of(instruction.operands, [&](ValueId id) {
                            return id != kNoValue && recorder[id].op() == Op::VectorConstant;
                        });
    const Bits first = foldLane(recorder.code(), instruction, 0);
    if (!first) return kNoValue;
    const uint64_t mask = lowBitsMask(type.bits);
    if (!varies || type.lanes == 1) return recorder.constant(type, std::array{*first & mask});
    std::vector<uint64_t> lanes(type.lanes);
    for (unsigned lane = 0; lane < type.lanes; ++lane) {
        lanes[lane] = foldLane(recorder.code(), instruction, lane).value_or(0) & mask;
    }
    return recorder.constant(type, lanes);
}

// The second operand that leaves the first as it is.
Bits neutralOperand(const Form& form) {
    const bool isFloat = form.input.isFloat();
    switch (form.op) {
        case Op::Add: return isFloat ? signBit(form.input) : 0;
        case Op::Subtract: return 0;
        case Op::Multiply:
        case Op::Divide: return isFloat ? floatBits(1, form.input.bits) : 1;
        default: return std::nullopt;
    }
}

ValueId foldIdentity(Recorder& recorder, const Instruction& instruction) {
    const Form& form = instruction.form;
    const auto [a, b, c] = instruction.operands;
    if (form.op == Op::Select) return b == c ? b : kNoValue;
    const Bits neutral = neutralOperand(form);
    if (!neutral || (recorder[a].op() != Op::Constant && recorder[b].op() != Op::Constant)) return kNoValue;
    const bool isConstantFirst = recorder[b].op() != Op::Constant;
    const ValueId variable = isConstantFirst ? b : a;
    const uint64_t bits = recorder[isConstantFirst ? a : b].detail;
    const bool commutes = form.op == Op::Add || form.op == Op::Multiply;
    if (bits == *neutral && (commutes || !isConstantFirst)) return variable;
    // x * -1, x / -1 and -0 - x
    const bool negates = form.op == Op::Multiply || form.op == (isConstantFirst ? Op::Subtract : Op::Divide);
    if (!form.input.isFloat() || !negates || bits != (*neutral ^ signBit(form.input))) return kNoValue;
    return recorder.append({{Op::Negate, form.input, form.result}, {variable, kNoValue, kNoValue}});
}

}  // namespace

ValueId fold(Recorder& recorder, const Instruction& instruction) {
    if (infoOf(instruction.op()).effect != Effect::None) return kNoValue;
    const bool areConstants = std::ranges::all_of(
        instruction.operands, [&](ValueId id) { return id == kNoValue || isConstant(recorder[id]); });
    return areConstants ? foldConstants(recorder, instruction) : foldIdentity(recorder, instruction);
}

}  // namespace frisket::jit
