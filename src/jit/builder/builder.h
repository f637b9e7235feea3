// What the operations share: the step between Values and LLVM. Private to jit/.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "jit/builder/function.h"
#include "jit/builder/module.h"
#include "jit/builder/target.h"

namespace frisket::jit {

LLVMBuilderRef builder();
inline LLVMContextRef context() { return Module::current().context; }

// A half float is its bit pattern to LLVM, which would otherwise compute with it a lane at a time.
LLVMTypeRef toLlvm(Type type);
inline LLVMValueRef toLlvm(Value value) { return reinterpret_cast<LLVMValueRef>(value.node()); }
inline Value fromLlvm(LLVMValueRef node, Type type) { return {reinterpret_cast<llvm::Value*>(node), type}; }

std::string typeName(Type type);
// Throws, naming the operation and the operand's type, unless `holds`.
void require(bool holds, const char* operation, Value operand);

// `value` as exactly `type`, by the rules for operands.
inline Value coerce(Value value, Type type) { return broadcast(value.as(type), type.lanes); }
// Gives the operands one type, by the rules at Value, and returns it.
Type unify(std::initializer_list<Value*> operands);

Value binary(LLVMOpcode opcode, Value a, Value b);
Value cast(LLVMOpcode opcode, Value a, Type result);
Value intrinsic(std::string_view name, Type result, std::initializer_list<Type> overloads,
                std::initializer_list<Value> arguments);

// Applies `operation` to pieces of `pieceLanes` lanes, padding the last, for instructions that have one width.
Value inPieces(Value a, Value b, unsigned pieceLanes, FunctionRef<Value(Value, Value)> operation);
// The size in bits, 128, 256 or 512, of the register that suits `type` best.
unsigned registerBitsFor(Type type);

}  // namespace frisket::jit
