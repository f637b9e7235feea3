// The atomics of jit/builder/memory.h.
#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

LLVMAtomicOrdering ordering(MemoryOrder order) {
    static constexpr LLVMAtomicOrdering kOrderings[] = {LLVMAtomicOrderingMonotonic, LLVMAtomicOrderingAcquire,
                                                        LLVMAtomicOrderingRelease, LLVMAtomicOrderingAcquireRelease,
                                                        LLVMAtomicOrderingSequentiallyConsistent};
    return kOrderings[static_cast<int>(order)];
}

// A load cannot release and a store cannot acquire: `own` is the half that the access has.
LLVMAtomicOrdering oneSided(MemoryOrder order, MemoryOrder own) {
    if (order == own || order == MemoryOrder::AcquireRelease) return ordering(own);
    return ordering(order == MemoryOrder::SequentiallyConsistent ? order : MemoryOrder::Relaxed);
}

LLVMAtomicRMWBinOp integerOperation(AtomicOp op, bool isSigned) {
    switch (op) {
        case AtomicOp::Add: return LLVMAtomicRMWBinOpAdd;
        case AtomicOp::Subtract: return LLVMAtomicRMWBinOpSub;
        case AtomicOp::And: return LLVMAtomicRMWBinOpAnd;
        case AtomicOp::Or: return LLVMAtomicRMWBinOpOr;
        case AtomicOp::Xor: return LLVMAtomicRMWBinOpXor;
        case AtomicOp::Min: return isSigned ? LLVMAtomicRMWBinOpMin : LLVMAtomicRMWBinOpUMin;
        case AtomicOp::Max: return isSigned ? LLVMAtomicRMWBinOpMax : LLVMAtomicRMWBinOpUMax;
        default: return LLVMAtomicRMWBinOpXchg;
    }
}

// Minimum and maximum prefer a number to a NaN, as SPV_EXT_shader_atomic_float_min_max asks.
Value combineFloats(AtomicOp op, Value stored, Value value) {
    switch (op) {
        case AtomicOp::Add: return stored + value;
        case AtomicOp::Subtract: return stored - value;
        case AtomicOp::Min: return select(isNan(stored), value, min(value, stored));
        case AtomicOp::Max: return select(isNan(stored), value, max(value, stored));
        default: require(op == AtomicOp::Exchange, "a bitwise atomic", value); return value;
    }
}

Value atomicUpdateFloat(AtomicOp op, Pointer address, Value value, MemoryOrder order) {
    const Type integer = kU32.withBits(value.bits());
    Variable seen(atomicLoad(integer, address, MemoryOrder::Relaxed));
    doWhile([&] {
        const Value expected = seen;
        const Value desired = bitcast(combineFloats(op, bitcast(expected, value.type()), value), integer);
        seen = atomicCompareExchange(address, expected, desired, order);
        return seen != expected;
    });
    return bitcast(seen, value.type());
}

}  // namespace

Value atomicLoad(Type type, Pointer address, MemoryOrder order) {
    LLVMValueRef result = LLVMBuildLoad2(builder(), toLlvm(type), toLlvm(address), "");
    LLVMSetAlignment(result, type.sizeBytes());
    LLVMSetOrdering(result, oneSided(order, MemoryOrder::Acquire));
    return fromLlvm(result, type);
}

void atomicStore(Pointer address, Value value, MemoryOrder order) {
    LLVMValueRef result = LLVMBuildStore(builder(), toLlvm(value), toLlvm(address));
    LLVMSetAlignment(result, value.type().sizeBytes());
    LLVMSetOrdering(result, oneSided(order, MemoryOrder::Release));
}

Value atomicUpdate(AtomicOp op, Pointer address, Value value, MemoryOrder order) {
    require(value.isScalar(), "an atomic", value);
    if (value.type().isFloat()) return atomicUpdateFloat(op, address, value, order);
    return fromLlvm(LLVMBuildAtomicRMW(builder(), integerOperation(op, value.type().kind == Kind::Int), toLlvm(address),
                                       toLlvm(value), ordering(order), false),
                    value.type());
}

Value atomicCompareExchange(Pointer address, Value expected, Value desired, MemoryOrder order) {
    const Type type = unify({&expected, &desired});
    require(type.lanes == 1, "an atomic", desired);
    const Type integer = kU32.withBits(type.bits);
    LLVMValueRef outcome = LLVMBuildAtomicCmpXchg(builder(), toLlvm(address), toLlvm(bitcast(expected, integer)),
                                                  toLlvm(bitcast(desired, integer)), ordering(order),
                                                  oneSided(order, MemoryOrder::Acquire), false);
    return bitcast(fromLlvm(LLVMBuildExtractValue(builder(), outcome, 0, ""), integer), type);
}

void fence(MemoryOrder order) {
    if (order != MemoryOrder::Relaxed) LLVMBuildFence(builder(), ordering(order), false, "");
}

}  // namespace frisket::jit
