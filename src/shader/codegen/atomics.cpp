#include "shader/codegen/atomics.h"

#include "base/error.h"
#include "jit/builder/function.h"

namespace frisket {
namespace {

using jit::AtomicOp;
using jit::Value;

constexpr jit::MemoryOrder kOrder = jit::MemoryOrder::SequentiallyConsistent;

Value applyAtomic(spv::Op opcode, jit::Type type, jit::Pointer address, FunctionRef<Value(size_t)> operand) {
    const auto update = [&](AtomicOp op, Value value) { return jit::atomicUpdate(op, address, value, kOrder); };
    switch (opcode) {
        case spv::OpAtomicLoad: return jit::atomicLoad(type, address, kOrder);
        case spv::OpAtomicStore:
        case spv::OpAtomicExchange: return update(AtomicOp::Exchange, operand(0));
        case spv::OpAtomicCompareExchange: return jit::atomicCompareExchange(address, operand(1), operand(0), kOrder);
        case spv::OpAtomicIIncrement: return update(AtomicOp::Add, jit::constant(type, 1));
        case spv::OpAtomicIDecrement: return update(AtomicOp::Subtract, jit::constant(type, 1));
        case spv::OpAtomicIAdd:
        case spv::OpAtomicFAddEXT: return update(AtomicOp::Add, operand(0));
        case spv::OpAtomicISub: return update(AtomicOp::Subtract, operand(0));
        case spv::OpAtomicSMin:
        case spv::OpAtomicFMinEXT: return update(AtomicOp::Min, operand(0));
        case spv::OpAtomicSMax:
        case spv::OpAtomicFMaxEXT: return update(AtomicOp::Max, operand(0));
        case spv::OpAtomicUMin: return update(AtomicOp::Min, operand(0).asUnsigned());
        case spv::OpAtomicUMax: return update(AtomicOp::Max, operand(0).asUnsigned());
        case spv::OpAtomicAnd: return update(AtomicOp::And, operand(0));
        case spv::OpAtomicOr: return update(AtomicOp::Or, operand(0));
        case spv::OpAtomicXor: return update(AtomicOp::Xor, operand(0));
        default: rejectShader(formatText("the atomic opcode %u is not supported", opcode));
    }
}

}  // namespace

Value emitAtomic(spv::Op opcode, jit::Type type, const LaneAddresses& targets, std::span<const Value> operands) {
    const jit::Variable found(jit::zero(type.withLanes(targets.mask.lanes())));
    jit::forEachSetBit(targets.mask, [&](Value lane) {
        const Value old = applyAtomic(opcode, type, jit::extract(targets.addresses, lane), [&](size_t index) {
            if (index >= operands.size()) rejectShader("an atomic instruction lacks its value");
            return jit::extract(operands[index], lane);
        });
        found.store(jit::insert(found, lane, old.as(type)));
    });
    return found;
}

}  // namespace frisket
