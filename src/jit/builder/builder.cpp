#include "jit/builder/builder.h"

#include <algorithm>

#include "base/error.h"

namespace frisket::jit {

void require(bool holds, const char* operation, Value operand) {
    if (!holds) fail(VK_ERROR_UNKNOWN, "%s cannot take %s", operation, describeType(operand.type()).c_str());
}

Type unify(std::initializer_list<Value*> operands) {
    // Among C++ numbers alone, a float decides.
    const auto rank = [](const Value* value) { return !value->isLiteral() ? 2 : value->type().isFloat() ? 1 : 0; };
    const Value* leader = *operands.begin();
    unsigned lanes = 1;
    for (const Value* operand : operands) {
        if (rank(operand) > rank(leader)) leader = operand;
        lanes = std::max(lanes, operand->lanes());
    }
    const Type type = leader->type().withLanes(lanes);
    for (Value* operand : operands) *operand = coerce(*operand, type);
    return type;
}

Value emit(Op op, Type input, Type result, std::initializer_list<Value> operands, uint64_t detail) {
    Instruction instruction{.form = Form::of(op, input, result), .detail = detail};
    unsigned index = 0;
    for (const Value& operand : operands) {
        if (operand.isValid() || !instruction.form.mayLack(index)) instruction.operands[index] = operand.id();
        ++index;
    }
    const ValueId id = Recorder::current().append(instruction);
    return result == kVoid ? Value() : Value(id, result);
}

Value emitEverywhere(Op op, Type result, uint64_t detail) {
    return {Recorder::current().appendToFirstBlock({.form = Form::of(op, result, result), .detail = detail}), result};
}

}  // namespace frisket::jit
