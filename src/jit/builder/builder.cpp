#include "jit/builder/builder.h"

#include <algorithm>
#include <bit>
#include <vector>

#include "base/error.h"

namespace frisket::jit {
namespace {

LLVMTypeRef elementToLlvm(Type type) {
    if (type.kind == Kind::Void) return LLVMVoidTypeInContext(context());
    if (type.kind == Kind::Pointer) return LLVMPointerTypeInContext(context(), 0);
    if (type.isFloat() && type.bits == 32) return LLVMFloatTypeInContext(context());
    if (type.isFloat() && type.bits == 64) return LLVMDoubleTypeInContext(context());
    if (type.bits == 0 || (type.isFloat() && type.bits != 16)) {
        fail(VK_ERROR_UNKNOWN, "there is no type %s", typeName(type).c_str());
    }
    return LLVMIntTypeInContext(context(), type.bits);
}

// Lanes past the end of `a` repeat its first.
Value piece(Value a, unsigned firstLane, unsigned lanes) {
    return shuffle(a, lanes, [&](unsigned i) { return firstLane + i < a.lanes() ? firstLane + i : 0; });
}

}  // namespace

LLVMBuilderRef builder() {
    const Module& module = Module::current();
    if (!module.function) fail(VK_ERROR_UNKNOWN, "code can be generated only while a jit::Function lives");
    return module.builder;
}

LLVMTypeRef toLlvm(Type type) {
    if (type.lanes == 0) fail(VK_ERROR_UNKNOWN, "a vector needs at least one lane");
    return type.lanes == 1 ? elementToLlvm(type) : LLVMVectorType(elementToLlvm(type), type.lanes);
}

std::string typeName(Type type) {
    static constexpr const char* kKindNames[] = {"void", "bool", "int", "uint", "float", "pointer"};
    return formatText("%u x %s%u", type.lanes, kKindNames[static_cast<int>(type.kind)], type.bits);
}

void require(bool holds, const char* operation, Value operand) {
    if (!holds) fail(VK_ERROR_UNKNOWN, "%s cannot take %s", operation, typeName(operand.type()).c_str());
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

Value binary(LLVMOpcode opcode, Value a, Value b) {
    return fromLlvm(LLVMBuildBinOp(builder(), opcode, toLlvm(a), toLlvm(b), ""), a.type());
}

Value cast(LLVMOpcode opcode, Value a, Type result) {
    return fromLlvm(LLVMBuildCast(builder(), opcode, toLlvm(a), toLlvm(result), ""), result);
}

Value intrinsic(std::string_view name, Type result, std::initializer_list<Type> overloads,
                std::initializer_list<Value> arguments) {
    constexpr size_t kMaxOperands = 5;
    LLVMTypeRef types[kMaxOperands];
    LLVMValueRef operands[kMaxOperands];
    std::transform(overloads.begin(), overloads.end(), types, [](Type type) { return toLlvm(type); });
    std::transform(arguments.begin(), arguments.end(), operands, [](Value value) { return toLlvm(value); });
    const unsigned id = LLVMLookupIntrinsicID(name.data(), name.size());
    LLVMValueRef callee = LLVMGetIntrinsicDeclaration(Module::current().code, id, types, overloads.size());
    return fromLlvm(LLVMBuildCall2(builder(), LLVMGlobalGetValueType(callee), callee, operands, arguments.size(), ""),
                    result);
}

Value inPieces(Value a, Value b, unsigned pieceLanes, FunctionRef<Value(Value, Value)> operation) {
    std::vector<Value> results;
    for (unsigned first = 0; first < a.lanes(); first += pieceLanes) {
        results.push_back(operation(piece(a, first, pieceLanes), b.isValid() ? piece(b, first, pieceLanes) : b));
    }
    return slice(concat(results), 0, a.lanes() * results[0].lanes() / pieceLanes);
}

unsigned registerBitsFor(Type type) {
    return std::clamp(std::bit_ceil(type.sizeBytes() * 8), 128u, target().vectorBits);
}

}  // namespace frisket::jit
