// What the operations share: the step from Values to instructions. Private to jit/.
#pragma once

#include <initializer_list>

#include "jit/builder/folding.h"
#include "jit/builder/function.h"
#include "jit/builder/recorder.h"
#include "jit/ir/target.h"

namespace frisket::jit {

// Throws, naming the operation and the operand's type, unless `holds`.
void require(bool holds, const char* operation, Value operand);

// `value` as exactly `type`, by the rules for operands.
inline Value coerce(Value value, Type type) { return broadcast(value.as(type), type.lanes); }
// Gives the operands one type, by the rules at Value, and returns it.
Type unify(std::initializer_list<Value*> operands);

// Records an instruction (see jit/ir/ops.inc) and gives its result. An invalid operand is an absent one.
Value emit(Op op, Type input, Type result, std::initializer_list<Value> operands, uint64_t detail = 0);
// For an operation whose operands and result have one type.
inline Value emit(Op op, std::initializer_list<Value> operands) {
    return emit(op, operands.begin()->type(), operands.begin()->type(), operands);
}
// For an operation with one operand.
inline Value cast(Op op, Value a, Type result) { return emit(op, a.type(), result, {a}); }
// For an operation without operands, whose result is valid in every block.
Value emitEverywhere(Op op, Type result, uint64_t detail);

// The instruction that computes the value. It is a copy, since recording more moves the others.
inline Instruction definitionOf(Value value) {
    const ValueId id = value.id();
    return Recorder::current()[id];
}
inline bool isConstant(Value value) { return isConstant(definitionOf(value)); }

}  // namespace frisket::jit
