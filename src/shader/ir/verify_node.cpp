#include "shader/ir/verify_node.h"

#include <algorithm>

#include "shader/ir/ir_builder.h"

namespace frisket::ir {
namespace {

using Types = std::vector<jit::Type>;

bool canBeInPrologue(Op op) {
    return op == Op::Input || op == Op::BuiltIn || op == Op::Buffer || op == Op::PushConstants ||
           op == Op::SharedMemory || op == Op::TaskPayload || op == Op::Table || op == Op::ShaderRecord;
}

// Whether it has an instruction whose operands, one after the other, are exactly its inputs.
bool operandsCoverInputs(const Node& node) {
    size_t next = 0;
    for (const Operand& operand : node.operands) {
        if (operand.firstInput != next) return false;
        next += operand.type->componentCount;
    }
    return node.instruction != nullptr && next == node.inputs.size();
}

Types operandTypes(const Node& node) {
    Types types;
    for (const Operand& operand : node.operands) {
        for (const jit::Type type : scalarTypes(*operand.type)) types.push_back(type);
    }
    return types;
}

Types bindingInputs(const Body& body, const Node& node) {
    const bool hasRecord = node.mapping != kNone && body.mappings.at(node.mapping).readsShaderRecord();
    return hasRecord ? Types{jit::kI32, jit::kI64} : Types{jit::kI32};
}

Types outputTypes(const Body& body) {
    Types types;
    for (const InterfaceWord& word : body.outputs) types.push_back(word.slot.isFloat ? jit::kF32 : jit::kI32);
    return types;
}

bool allAre(const Types& types, jit::Type wanted) {
    return std::ranges::all_of(types, [&](jit::Type type) { return type == wanted; });
}

uint32_t totalBits(const Types& types) {
    uint32_t bits = 0;
    for (const jit::Type type : types) bits += type.bits;
    return bits;
}

}  // namespace

bool hasRightShape(const Body& body, BlockIndex block, const Node& node) {
    const auto takesAndGives = [&](size_t inputs, size_t results) {
        return node.inputs.size() == inputs && node.resultCount == results;
    };
    const bool isInPrologue = block == kPrologue;
    if (isInPrologue && !canBeInPrologue(node.op)) return false;
    if (accessesArray(node) && node.array >= body.arrays.size()) return false;
    const size_t components = node.offsets.size();
    const size_t conditions = node.isConditional ? 1 : 0;
    switch (node.op) {
        case Op::Value:
        case Op::Image:
            return operandsCoverInputs(node) &&
                   node.resultCount == (node.instruction->type != nullptr ? node.instruction->type->componentCount : 0);
        case Op::TexelPointer: return operandsCoverInputs(node) && node.operands.size() == 3 && node.resultCount == 2;
        case Op::Select:
        case Op::MultiplyAdd: return takesAndGives(3, 1);
        case Op::Reinterpret: return takesAndGives(1, 1) || takesAndGives(1, 2) || takesAndGives(2, 1);
        case Op::SamePointer:
        case Op::StepAddress: return takesAndGives(2, 1);
        // Only a read of one vertex of a primitive stands outside the prologue.
        case Op::Input:
        case Op::BuiltIn: return takesAndGives(isInPrologue ? 0 : 1, 1);
        case Op::Interpolate: return node.inputs.size() <= 2 && node.resultCount == 1;
        case Op::ReadAttachment: return node.inputs.size() <= 1 && node.resultCount == 4;
        case Op::IsHelper: return takesAndGives(0, 1);
        case Op::Output:
        case Op::EmitVertex: return takesAndGives(body.outputs.size(), 0);
        case Op::EndPrimitive:
        case Op::Discard:
        case Op::Fence:
        case Op::ClearArray: return takesAndGives(0, 0);
        case Op::Convert: return takesAndGives(1, 1);
        case Op::ImageDescriptor:
        case Op::Structure:
        case Op::SamplerDescriptor: return takesAndGives(bindingInputs(body, node).size(), 1);
        case Op::Buffer: return takesAndGives(bindingInputs(body, node).size(), 2);
        case Op::RayCall:
            return node.instruction != nullptr && (node.array == kNone || node.array < body.arrays.size());
        case Op::ShaderRecord:
        case Op::PushConstants:
        case Op::TaskPayload:
        case Op::SharedMemory: return isInPrologue && takesAndGives(0, 1);
        case Op::Table: return isInPrologue && takesAndGives(0, 1) && node.table < body.tables.size();
        case Op::Load: return takesAndGives(kAddressInputs, components);
        case Op::Store: return takesAndGives(kAddressInputs + components + conditions, 0);
        case Op::Atomic:
            return node.instruction != nullptr && components == 1 &&
                   node.inputs.size() >= kAddressInputs + conditions && node.resultCount == 1;
        case Op::LoadMatrix: return node.matrix != nullptr && takesAndGives(kAddressInputs + 1, node.matrix->length);
        case Op::StoreMatrix:
            return node.matrix != nullptr && takesAndGives(kAddressInputs + 1 + node.matrix->length, 0);
        case Op::LoadArray: return takesAndGives(1, components);
        case Op::StoreArray: return takesAndGives(1 + components, 0);
    }
    return false;
}

bool hasRightTypes(const Body& body, const Node& node) {
    Types inputs, results;
    for (const Scalar input : node.inputs) inputs.push_back(body.scalars[input].type);
    for (uint32_t i = 0; i < node.resultCount; ++i) results.push_back(body.scalars[node.firstResult + i].type);
    const Types baseAndLimit{jit::kPointer, jit::kI32};
    switch (node.op) {
        case Op::Value:
        case Op::Image:
            return inputs == operandTypes(node) && (results.empty() || results == scalarTypes(*node.instruction->type));
        case Op::TexelPointer: return inputs == operandTypes(node) && results == baseAndLimit;
        case Op::Select: return inputs == Types{jit::kBool, results[0], results[0]};
        case Op::MultiplyAdd: return results[0].isFloat() && allAre(inputs, results[0]);
        case Op::Convert: return inputs[0] != jit::kPointer && results[0] != jit::kPointer;
        case Op::Reinterpret: return totalBits(inputs) == totalBits(results);
        case Op::SamePointer: return allAre(inputs, jit::kPointer) && results[0].isBool();
        case Op::StepAddress: return inputs[0] == jit::kI64 && inputs[1].isInteger() && results[0] == jit::kI64;
        case Op::Input:
        case Op::BuiltIn:
        case Op::ReadAttachment: return allAre(inputs, jit::kI32) && (results[0].bits == 32 || results[0].isBool());
        case Op::Interpolate:
            return allAre(inputs, inputs.size() == 2 ? jit::kF32 : jit::kI32) && results[0].bits == 32;
        case Op::RayCall: return allAre(inputs, jit::kI32) && allAre(results, jit::kBool);
        case Op::ShaderRecord: return results[0] == jit::kI64;
        case Op::IsHelper: return results[0].isBool();
        case Op::Output:
        case Op::EmitVertex: return inputs == outputTypes(body);
        case Op::Structure: return inputs == bindingInputs(body, node) && results[0] == jit::kI64;
        case Op::Buffer: {
            const bool givesAddress = node.mapping != kNone && body.mappings.at(node.mapping).givesAddress();
            return inputs == bindingInputs(body, node) &&
                   results == (givesAddress ? Types{jit::kI64, jit::kI32} : baseAndLimit);
        }
        case Op::ImageDescriptor:
        case Op::SamplerDescriptor: return inputs == bindingInputs(body, node) && results[0] == jit::kPointer;
        case Op::PushConstants:
        case Op::SharedMemory:
        case Op::TaskPayload:
        case Op::Table: return allAre(inputs, jit::kI32) && results[0] == jit::kPointer;
        case Op::Load:
        case Op::Store:
        case Op::LoadMatrix:
        case Op::StoreMatrix:
        case Op::Atomic:
            return inputs[0] == (node.space == Space::Physical ? jit::kI64 : jit::kPointer) && inputs[1] == jit::kI32 &&
                   inputs[2] == jit::kI32 && (!node.isConditional || inputs.back().isBool());
        case Op::LoadArray:
        case Op::StoreArray: return inputs[0] == jit::kI32;
        case Op::EndPrimitive:
        case Op::Discard:
        case Op::Fence:
        case Op::ClearArray: return true;
    }
    return false;
}

}  // namespace frisket::ir
