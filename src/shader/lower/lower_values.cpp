// Lowering: what each ID stands for, and the instructions that take no pointer.
#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>

#include "base/error.h"
#include "shader/ir/fusing.h"
#include "shader/lower/lowering.h"
#include "shader/spirv/grammar.h"
#include "shader/spirv/opcodes.h"

namespace frisket::ir {
namespace {

using Kind = ShaderType::Kind;

void append(Scalars& scalars, const Scalars& more) { scalars.insert(scalars.end(), more.begin(), more.end()); }

std::span<const uint32_t> operandsFrom(const Instruction& instruction, size_t first) {
    instruction.operand(first - 1);
    return std::span(instruction.operands).subspan(first);
}

}  // namespace

const Lowering::Definition& Lowering::definition(Id id) {
    if (id < definitions_.size() && definitions_[id].type != nullptr) return definitions_[id];
    if (const auto constant = module_.constants.find(id); constant != module_.constants.end()) {
        return definitions_[id] = constantValue(constant->second);
    }
    const auto variable = module_.variables.find(id);
    if (variable == module_.variables.end()) rejectShader(formatText("%%%u is used where it has no value", id));
    declareVariable(variable->second);
    return definitions_[id];
}

Scalar Lowering::scalarOperand(const Instruction& instruction, size_t index) {
    const Definition& found = definition(instruction.operand(index));
    if (!found.type->isScalar()) rejectShader(formatText("%%%u is used as a scalar", instruction.operand(index)));
    return found.scalars[0];
}

Scalars Lowering::zeros(const ShaderType& type) {
    builder_.spend(type.componentCount);
    Scalars scalars;
    for (const jit::Type scalar : scalarTypes(type)) scalars.push_back(builder_.constant(scalar, 0));
    return scalars;
}

void Lowering::define(const Instruction& instruction, Scalars scalars) {
    builder_.spend(scalars.size());
    const auto typeOf = [&](Scalar scalar) { return builder_.type(scalar); };
    if (!std::ranges::equal(scalarTypes(*instruction.type), scalars, {}, {}, typeOf)) {
        rejectShader(formatText("%%%u does not have the type that it declares", instruction.result));
    }
    definitions_[instruction.result] = {instruction.type, std::move(scalars), nullptr};
}

void Lowering::defineValue(const Instruction& instruction, Definition value) {
    if (!value.origin) return define(instruction, scalarsOf(value));
    if (!matchLogically(*value.type, *instruction.type))
        rejectShader(formatText("%%%u does not have the type that it declares", instruction.result));
    builder_.spend(value.scalars.size());
    value.type = instruction.type;
    definitions_[instruction.result] = std::move(value);
}

void Lowering::alias(Id id, Id original) {
    definitions_[id] = definition(original);
    builder_.spend(definitions_[id].scalars.size());
}

void Lowering::lowerInstruction(const Instruction& instruction) {
    if (lowerComposite(instruction) || lowerPointerInstruction(instruction)) return;
    switch (instruction.opcode) {
        case spv::OpSelect: return lowerSelect(instruction);
        case spv::OpVectorExtractDynamic: return lowerDynamicExtract(instruction);
        case spv::OpVectorInsertDynamic: return lowerDynamicInsert(instruction);
        case spv::OpBitcast: return lowerBitcast(instruction);
        case spv::OpExtInst: return lowerExtended(instruction);
        case spv::OpINotEqual: return lowerNotEqual(instruction);
        case spv::OpFAdd:
        case spv::OpFSub: return lowerSum(instruction);
        case spv::OpControlBarrier:
        case spv::OpMemoryBarrier: return lowerBarrier(instruction);
        // Fragments that overlap already run one after the other, whole.
        case spv::OpBeginInvocationInterlockEXT:
        case spv::OpEndInvocationInterlockEXT: return;
        // These two are hints, and the compiler takes neither.
        case spv::OpAssumeTrueKHR: return;
        case spv::OpExpectKHR: return define(instruction, operand(instruction, 0));
        case spv::OpDemoteToHelperInvocation: builder_.add({.op = Op::Discard}); return;
        case spv::OpIsHelperInvocationEXT:
            return define(instruction, {builder_.addOne({.op = Op::IsHelper}, jit::kBool)});
        case spv::OpEmitVertex: return addOutputNode(Op::EmitVertex, 0);
        case spv::OpEndPrimitive: builder_.add({.op = Op::EndPrimitive}); return;
        case spv::OpEmitStreamVertex:
        case spv::OpEndStreamPrimitive: {
            const auto stream = static_cast<uint32_t>(builder_.known(scalarOperand(instruction, 0)).value_or(0));
            if (instruction.opcode == spv::OpEmitStreamVertex) return addOutputNode(Op::EmitVertex, stream);
            builder_.add({.op = Op::EndPrimitive, .number = stream});
            return;
        }
        case spv::OpImageWrite: addFamilyNode(instruction); return;
        case spv::OpImageRead:
            if (definition(instruction.operand(0)).type->image.dim == spv::DimSubpassData)
                return lowerAttachmentRead(instruction);
            break;
        default: break;
    }
    if (instruction.type == nullptr) rejectUnsupported(instruction.opcode);
    define(instruction, addFamilyNode(instruction));
}

// These only rearrange components, and leave no node.
bool Lowering::lowerComposite(const Instruction& instruction) {
    Scalars result;
    switch (instruction.opcode) {
        case spv::OpCopyObject: alias(instruction.result, instruction.operand(0)); return true;
        case spv::OpCopyLogical: defineValue(instruction, definition(instruction.operand(0))); return true;
        case spv::OpCompositeConstruct: lowerConstruct(instruction); return true;
        case spv::OpSampledImage:
            for (const Id id : instruction.operands) append(result, value(id));
            break;
        case spv::OpCompositeConstructReplicateEXT: do { append(result, operand(instruction, 0));
            } while (!result.empty() &&
                     result.size() < std::min(instruction.type->componentCount, kMaxValueComponents));
            break;
        case spv::OpImage:
            result = operand(instruction, 0);
            if (!result.empty()) result.pop_back();
            break;
        case spv::OpCompositeExtract:
            defineValue(instruction, extractPart(definition(instruction.operand(0)), operandsFrom(instruction, 1)));
            return true;
        case spv::OpCompositeInsert: {
            const Scalars object = operand(instruction, 0);
            const CompositePart part = findPart(*definition(instruction.operand(1)).type, operandsFrom(instruction, 2));
            if (object.size() != part.type->componentCount) rejectShader("an object is inserted where it cannot fit");
            result = operand(instruction, 1);
            std::ranges::copy(object, result.begin() + part.firstComponent);
            break;
        }
        case spv::OpVectorShuffle: {
            Scalars both = operand(instruction, 0);
            append(both, operand(instruction, 1));
            if (both.empty()) rejectShader("a shuffle has no vectors");
            for (const uint32_t index : operandsFrom(instruction, 2))
                result.push_back(both[index < both.size() ? index : 0]);
            break;
        }
        default: return false;
    }
    define(instruction, std::move(result));
    return true;
}

void Lowering::lowerSelect(const Instruction& instruction) {
    const Scalars condition = operand(instruction, 0);
    Scalars result = operand(instruction, 1);
    const Scalars otherwise = operand(instruction, 2);
    if (otherwise.size() != result.size() || (condition.size() != 1 && condition.size() != result.size())) {
        rejectShader(formatText("the operands of %%%u differ in size", instruction.result));
    }
    for (size_t i = 0; i < result.size(); ++i) {
        result[i] = builder_.select(condition[i % condition.size()], result[i], otherwise[i]);
    }
    define(instruction, std::move(result));
}

// An index beyond the vector reads its first component.
void Lowering::lowerDynamicExtract(const Instruction& instruction) {
    const Scalar index = builder_.convert(scalarOperand(instruction, 1), jit::kI32);
    const Scalars vector = operand(instruction, 0);
    if (vector.empty()) rejectShader(formatText("%%%u is taken from no vector", instruction.result));
    Scalar result = vector[0];
    for (uint32_t i = 1; i < vector.size(); ++i) {
        result = builder_.select(builder_.compute(spv::OpIEqual, index, builder_.integer(i)), vector[i], result);
    }
    define(instruction, {result});
}

void Lowering::lowerDynamicInsert(const Instruction& instruction) {
    const Scalar index = builder_.convert(scalarOperand(instruction, 2), jit::kI32);
    Scalars vector = operand(instruction, 0);
    for (uint32_t i = 0; i < vector.size(); ++i) {
        const Scalar isChosen = builder_.compute(spv::OpIEqual, index, builder_.integer(i));
        vector[i] = builder_.select(isChosen, scalarOperand(instruction, 1), vector[i]);
    }
    define(instruction, std::move(vector));
}

void Lowering::lowerBitcast(const Instruction& instruction) {
    Scalars parts = operand(instruction, 0);
    const std::vector<jit::Type> types = scalarTypes(*instruction.type);
    if (parts.size() == types.size()) {
        for (size_t i = 0; i < parts.size(); ++i) parts[i] = builder_.reinterpret({parts[i]}, types[i]);
        define(instruction, std::move(parts));
    } else if (instruction.type->kind == Kind::Pointer) {
        define(instruction, {builder_.reinterpret(parts, jit::kI64)});
    } else if (definition(instruction.operand(0)).type->kind == Kind::Pointer) {
        define(instruction, builder_.splitIntoWords(builder_.reinterpret(parts, jit::kI64)));
    } else {
        define(instruction, addFamilyNode(instruction));
    }
}

void Lowering::lowerExtended(const Instruction& instruction) {
    switch (instruction.operand(1)) {
        case GLSLstd450Modf: return lowerTwoResults(instruction, GLSLstd450ModfStruct);
        case GLSLstd450Frexp: return lowerTwoResults(instruction, GLSLstd450FrexpStruct);
        case GLSLstd450InterpolateAtCentroid:
        case GLSLstd450InterpolateAtSample:
        case GLSLstd450InterpolateAtOffset: return lowerInterpolation(instruction);
        default: return define(instruction, addFamilyNode(instruction));
    }
}

// An instruction that returns its second result through a pointer becomes the form that returns a structure.
void Lowering::lowerTwoResults(const Instruction& instruction, uint32_t structForm) {
    const Pointer target = pointer(instruction.operand(3));
    const uint32_t firstCount = instruction.type->componentCount;
    const ShaderType& both = builder_.body().types.emplace_back(
        ShaderType{.kind = Kind::Struct,
                   .componentCount = firstCount + target.pointee->componentCount,
                   .members = {{instruction.type, 0}, {target.pointee, firstCount}}});
    const Scalars results = addFamilyNode(builder_.body().instructions.emplace_back(Instruction{
        spv::OpExtInst, &both, instruction.result, {instruction.operand(0), structForm, instruction.operand(2)}}));
    storeValue(target, {target.pointee, Scalars(results.begin() + firstCount, results.end())});
    define(instruction, Scalars(results.begin(), results.begin() + firstCount));
}

void Lowering::lowerSum(const Instruction& instruction) {
    const Scalars left = operand(instruction, 0);
    const Scalars right = operand(instruction, 1);
    std::vector<std::optional<Node>> fused;
    for (size_t i = 0; i < left.size() && left.size() == right.size(); ++i) {
        fused.push_back(fuseSum(module_, builder_.body(), instruction, left[i], right[i]));
    }
    if (std::ranges::none_of(fused, [](const std::optional<Node>& node) { return node.has_value(); })) {
        return define(instruction, addFamilyNode(instruction));
    }
    Scalars results;
    for (std::optional<Node>& node : fused) {
        const size_t i = results.size();
        results.push_back(node ? builder_.addOne(std::move(*node), builder_.type(left[i]))
                               : builder_.compute(instruction.opcode, left[i], right[i]));
    }
    define(instruction, std::move(results));
}

// Makes a node that is emitted by the code for the instruction's family (emitter.h).
Scalars Lowering::addFamilyNode(const Instruction& instruction) {
    Node node{.op = isImageOpcode(instruction.opcode) ? Op::Image : Op::Value, .instruction = &instruction};
    for (size_t i = 0; i < instruction.operands.size(); ++i) {
        if (isLiteralOperand(instruction.opcode, i)) continue;
        const Id id = instruction.operands[i];
        if (definition(id).type->componentCount == 0)
            rejectShader(formatText("%%%u is used as a value, but is empty", id));
        node.operands.push_back({id, definition(id).type, static_cast<uint32_t>(node.inputs.size())});
        append(node.inputs, value(id));
    }
    if (instruction.type == nullptr) return builder_.add(std::move(node));
    return builder_.add(std::move(node), scalarTypes(*instruction.type));
}

}  // namespace frisket::ir
