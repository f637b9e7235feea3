#include "shader/codegen/atomic_operation.h"

#include "base/error.h"
#include "jit/builder/atomics.h"
#include "jit/builder/function.h"

namespace frisket {
namespace {

using jit::AtomicOp;
using jit::Value;

AtomicOp opOf(spv::Op opcode) {
    switch (opcode) {
        case spv::OpAtomicStore:
        case spv::OpAtomicExchange:
        case spv::OpAtomicCompareExchange: return AtomicOp::Exchange;
        case spv::OpAtomicIIncrement:
        case spv::OpAtomicIAdd:
        case spv::OpAtomicFAddEXT: return AtomicOp::Add;
        case spv::OpAtomicIDecrement:
        case spv::OpAtomicISub: return AtomicOp::Subtract;
        case spv::OpAtomicSMin:
        case spv::OpAtomicUMin:
        case spv::OpAtomicFMinEXT: return AtomicOp::Min;
        case spv::OpAtomicSMax:
        case spv::OpAtomicUMax:
        case spv::OpAtomicFMaxEXT: return AtomicOp::Max;
        case spv::OpAtomicAnd: return AtomicOp::And;
        case spv::OpAtomicOr: return AtomicOp::Or;
        case spv::OpAtomicXor: return AtomicOp::Xor;
        default: rejectShader(formatText("the atomic opcode %u is not supported", opcode));
    }
}

}  // namespace

AtomicOperation::AtomicOperation(const ir::Body& body, const ir::Node& node)
    : op_(opOf(node.instruction->opcode)), type_(body.scalars[node.firstResult].type), isRelaxed_(node.isRelaxed) {
    const spv::Op opcode = node.instruction->opcode;
    if (type_.isInteger() && (opcode == spv::OpAtomicUMin || opcode == spv::OpAtomicUMax))
        type_ = type_.withKind(jit::Kind::Uint);
}

Value AtomicOperation::combine(Value a, Value b) const {
    return jit::updatedValue(op_ == AtomicOp::Subtract ? AtomicOp::Add : op_, a, b);
}

Value AtomicOperation::identity() const {
    const uint64_t allBits = lowBitsMask(type_.bits);
    const uint64_t greatest = type_.kind == jit::Kind::Int ? allBits >> 1 : allBits;
    switch (op_) {
        case AtomicOp::And: return jit::constantBits(type_, allBits);
        case AtomicOp::Min: return jit::constantBits(type_, greatest);
        case AtomicOp::Max: return jit::constantBits(type_, allBits - greatest);
        default: return jit::zero(type_);
    }
}

bool AtomicOperation::looksFirst() const {
    const bool settles = op_ == AtomicOp::Min || op_ == AtomicOp::Max || op_ == AtomicOp::And || op_ == AtomicOp::Or;
    return settles && isRelaxed_ && type_.isInteger();
}

Value AtomicOperation::applyLocked(jit::Pointer address, Value operand) const {
    return jit::atomicUpdate(op_, address, operand, jit::MemoryOrder::SequentiallyConsistent);
}

void AtomicOperation::applyLockedToPair(jit::Pointer address, Value firstOperand, Value secondOperand) const {
    const auto updated = [&](Value lowBits, Value operand) {
        const Value stored = jit::convert(lowBits, jit::kU32).as(type_);
        return jit::convert(jit::updatedValue(op_, stored, operand).as(jit::kU32), jit::kU64);
    };
    const jit::Variable seen(jit::load(jit::kU64, address));
    jit::doWhile([&]() -> Value {
        const Value expected = seen;
        const Value desired = updated(expected, firstOperand) | updated(expected >> 32, secondOperand) << 32;
        seen.store(jit::atomicCompareExchange(address, expected, desired, jit::MemoryOrder::SequentiallyConsistent));
        return seen.load() != expected;
    });
}

}  // namespace frisket
