// The atomics of jit/builder/memory.h.
#include "jit/builder/atomics.h"

#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

Value atomicUpdateFloat(AtomicOp op, Pointer address, Value value, MemoryOrder order) {
    const Type integer = kU32.withBits(value.bits());
    Variable seen(atomicLoad(integer, address, MemoryOrder::Relaxed));
    doWhile([&] {
        const Value expected = seen;
        const Value desired = bitcast(updatedValue(op, bitcast(expected, value.type()), value), integer);
        seen = atomicCompareExchange(address, expected, desired, order);
        return seen != expected;
    });
    return bitcast(seen, value.type());
}

}  // namespace

// Minimum and maximum prefer a number to a NaN, as SPV_EXT_shader_atomic_float_min_max asks.
Value updatedValue(AtomicOp op, Value stored, Value value) {
    const auto unlessNan = [&](Value chosen) {
        return value.type().isFloat() ? select(isNan(stored), value, chosen) : chosen;
    };
    switch (op) {
        case AtomicOp::Add: return stored + value;
        case AtomicOp::Subtract: return stored - value;
        case AtomicOp::And: return stored & value;
        case AtomicOp::Or: return stored | value;
        case AtomicOp::Xor: return stored ^ value;
        case AtomicOp::Min: return unlessNan(min(value, stored));
        case AtomicOp::Max: return unlessNan(max(value, stored));
        default: return value;
    }
}

Value atomicLoad(Type type, Pointer address, MemoryOrder order) {
    return emit(Op::AtomicLoad, type, type, {address}, AtomicDetail{order}.pack());
}

void atomicStore(Pointer address, Value value, MemoryOrder order) {
    emit(Op::AtomicStore, value.type(), kVoid, {address, value}, AtomicDetail{order}.pack());
}

Value atomicUpdate(AtomicOp op, Pointer address, Value value, MemoryOrder order) {
    require(value.isScalar(), "an atomic", value);
    if (value.type().isFloat()) return atomicUpdateFloat(op, address, value, order);
    return emit(Op::AtomicUpdate, value.type(), value.type(), {address, value}, AtomicDetail{order, op}.pack());
}

Value atomicCompareExchange(Pointer address, Value expected, Value desired, MemoryOrder order) {
    const Type type = unify({&expected, &desired});
    require(type.lanes == 1, "an atomic", desired);
    const Type integer = kU32.withBits(type.bits);
    const Value seen =
        emit(Op::AtomicCompareExchange, integer, integer,
             {address, bitcast(expected, integer), bitcast(desired, integer)}, AtomicDetail{order}.pack());
    return bitcast(seen, type);
}

void fence(MemoryOrder order) {
    if (order != MemoryOrder::Relaxed) emit(Op::Fence, kVoid, kVoid, {}, AtomicDetail{order}.pack());
}

}  // namespace frisket::jit
