// Arithmetic, bit and logical instructions. The opcode, not the operands' type, says whether integers are signed.
#include <algorithm>

#include "shader/ir/fusing.h"
#include "shader/lower/lowering.h"
#include "shader/ops/operation.h"

namespace frisket {
namespace {

using namespace jit;

// Takes the sign of the divisor, where % takes that of the dividend.
Value signedModulo(Value a, Value b) {
    const Value remainder = a.asSigned() % b;
    return select((remainder != 0) & ((remainder ^ b) < 0), remainder + b, remainder);
}

Value floatModulo(Value a, Value b) { return a - b * floor(a / b); }

// A mask of `count` bits, which may be all of them.
Value lowBits(Type type, Value count) {
    return select(count.asUnsigned() >= type.bits, -1, ~(constant(type.scalar(), -1) << count));
}

bool emitBitFieldInsert(const Operation& operation) {
    const Value offset = operation.scalarOperand(2), count = operation.scalarOperand(3);
    return operation.map([&](Value base, Value inserted) {
        const Value field = lowBits(base.type(), count) << offset;
        return (base & ~field) | ((inserted << offset) & field);
    });
}

// The field goes to the top of the word, and comes back down with or without its sign.
bool emitBitFieldExtract(const Operation& operation, Kind kind) {
    const U32s offset = convert(operation.scalarOperand(1), kU32), count = convert(operation.scalarOperand(2), kU32);
    return operation.map([&](Value base) {
        const Value atTop = base.as(base.type().withKind(kind)) << (base.bits() - count - offset);
        return select(count == 0, 0, atTop >> (base.bits() - count));
    });
}

bool emitExtended(const Operation& operation, Kind kind, Operation::Pair (*function)(Value, Value)) {
    const Components a = operation.operand(0), b = operation.operand(1, a.size());
    return operation.definePairs([&](size_t i) { return function(a[i].as(a[i].type().withKind(kind)), b[i]); });
}

Operation::Pair addWithCarry(Value a, Value b) { return {a + b, convert(a > a + b, a.type())}; }
Operation::Pair subtractWithBorrow(Value a, Value b) { return {a - b, convert(a < b, a.type())}; }
Operation::Pair multiplyWide(Value a, Value b) { return {a * b, multiplyHigh(a, b)}; }

bool emitFold(const Operation& operation, Value (*combine)(Value, Value)) {
    const Components components = operation.operand(0);
    Value result = components[0];
    for (size_t i = 1; i < components.size(); ++i) result = combine(result, components[i]);
    return operation.define({result});
}

bool emitArithmetic(const Operation& op) {
    switch (op.instruction.opcode) {
        case spv::OpSNegate:
        case spv::OpFNegate: return op.map([](Value a) { return -a; });
        case spv::OpIAdd: return op.map([](Value a, Value b) { return a + b; });
        case spv::OpISub: return op.map([](Value a, Value b) { return a - b; });
        case spv::OpIMul: return op.map([](Value a, Value b) { return a * b; });
        case spv::OpUDiv: return op.map([](Value a, Value b) { return a.asUnsigned() / b; });
        case spv::OpSDiv: return op.map([](Value a, Value b) { return a.asSigned() / b; });
        case spv::OpUMod: return op.map([](Value a, Value b) { return a.asUnsigned() % b; });
        case spv::OpSRem: return op.map([](Value a, Value b) { return a.asSigned() % b; });
        case spv::OpSMod: return op.map(&signedModulo);
        case spv::OpIAddCarry: return emitExtended(op, Kind::Uint, addWithCarry);
        case spv::OpISubBorrow: return emitExtended(op, Kind::Uint, subtractWithBorrow);
        case spv::OpUMulExtended: return emitExtended(op, Kind::Uint, multiplyWide);
        case spv::OpSMulExtended: return emitExtended(op, Kind::Int, multiplyWide);

        case spv::OpFAdd: return op.map([](Value a, Value b) { return a + b; });
        case spv::OpFSub: return op.map([](Value a, Value b) { return a - b; });
        case spv::OpFMul: return op.map([](Value a, Value b) { return a * b; });
        case spv::OpFDiv: return op.map([](Value a, Value b) { return a / b; });
        case spv::OpFRem: return op.map([](Value a, Value b) { return a % b; });
        case spv::OpFMod: return op.map(&floatModulo);

        case spv::OpShiftLeftLogical: return op.map([](Value a, Value b) { return a << b; });
        case spv::OpShiftRightLogical: return op.map([](Value a, Value b) { return a.asUnsigned() >> b; });
        case spv::OpShiftRightArithmetic: return op.map([](Value a, Value b) { return a.asSigned() >> b; });
        case spv::OpBitFieldInsert: return emitBitFieldInsert(op);
        case spv::OpBitFieldSExtract: return emitBitFieldExtract(op, Kind::Int);
        case spv::OpBitFieldUExtract: return emitBitFieldExtract(op, Kind::Uint);
        case spv::OpBitReverse: return op.map(&reverseBits);
        case spv::OpBitCount: return op.map([&](Value a) { return convert(popcount(a), op.resultElement()); });

        case spv::OpLogicalOr:
        case spv::OpBitwiseOr: return op.map([](Value a, Value b) { return a | b; });
        case spv::OpLogicalAnd:
        case spv::OpBitwiseAnd: return op.map([](Value a, Value b) { return a & b; });
        case spv::OpLogicalNotEqual:
        case spv::OpBitwiseXor: return op.map([](Value a, Value b) { return a ^ b; });
        case spv::OpLogicalEqual: return op.map([](Value a, Value b) { return ~(a ^ b); });
        case spv::OpLogicalNot:
        case spv::OpNot: return op.map([](Value a) { return ~a; });
        case spv::OpAny: return emitFold(op, [](Value a, Value b) { return a | b; });
        case spv::OpAll: return emitFold(op, [](Value a, Value b) { return a & b; });
        default: return false;
    }
}

// Each component that ir/fusing.h lets fuse with a product becomes a MultiplyAdd node.
void lowerSum(ir::Lowering& lowering, const Instruction& instruction) {
    const ir::Scalars left = lowering.operand(instruction, 0);
    const ir::Scalars right = lowering.operand(instruction, 1);
    std::vector<std::optional<ir::Node>> fused;
    for (size_t i = 0; i < left.size() && left.size() == right.size(); ++i) {
        fused.push_back(ir::fuseSum(lowering.module(), lowering.builder().body(), instruction, left[i], right[i]));
    }
    if (std::ranges::none_of(fused, [](const std::optional<ir::Node>& node) { return node.has_value(); })) {
        return lowering.define(instruction, lowering.addFamilyNode(instruction));
    }
    ir::Scalars results;
    for (std::optional<ir::Node>& node : fused) {
        const size_t i = results.size();
        results.push_back(node ? lowering.builder().addOne(std::move(*node), lowering.builder().type(left[i]))
                               : lowering.builder().compute(instruction.opcode, left[i], right[i]));
    }
    lowering.define(instruction, std::move(results));
}

bool lowerArithmetic(ir::Lowering& lowering, const Instruction& instruction) {
    const bool isSum = instruction.opcode == spv::OpFAdd || instruction.opcode == spv::OpFSub;
    if (isSum) lowerSum(lowering, instruction);
    return isSum;
}

}  // namespace

const Family kArithmeticFamily{.lower = lowerArithmetic, .emit = emitArithmetic};

}  // namespace frisket
