// Lowering: what each ID stands for, composites, and the choice of who lowers an instruction.
#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>

#include "base/error.h"
#include "shader/lower/lowering.h"
#include "shader/spirv/constants.h"
#include "shader/spirv/grammar.h"
#include "shader/spirv/opcodes.h"

namespace frisket::ir {
namespace {

void append(Scalars& scalars, const Scalars& more) { scalars.insert(scalars.end(), more.begin(), more.end()); }

std::span<const uint32_t> operandsFrom(const Instruction& instruction, size_t first) {
    instruction.operand(first - 1);
    return std::span(instruction.operands).subspan(first);
}

bool isInterpolation(uint32_t glslNumber) {
    return glslNumber == GLSLstd450InterpolateAtCentroid || glslNumber == GLSLstd450InterpolateAtSample ||
           glslNumber == GLSLstd450InterpolateAtOffset;
}

Traits traitsOf(const Instruction& instruction, Families families) {
    for (const Family* family : families) {
        if (!family->traits) continue;
        if (const std::optional<Traits> traits = family->traits(instruction)) return *traits;
    }
    return {};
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
    if (!builder_.haveType(scalars, *instruction.type)) {
        rejectShader(formatText("%%%u does not have the type that it declares", instruction.result));
    }
    definitions_[instruction.result] = {instruction.type, std::move(scalars), nullptr};
}

void Lowering::defineValue(const Instruction& instruction, Definition value) {
    if (!value.origin) return define(instruction, value.pointer ? scalarsOf(value) : std::move(value.scalars));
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
    if (!unrolledLoops_.empty() && foldInstruction(instruction)) return;
    if (module_.hasUntypedPointers && lowerUntypedInstruction(instruction)) return;
    if (lowerComposite(instruction) || lowerPointerInstruction(instruction)) return;
    switch (instruction.opcode) {
        case spv::OpExtInst:
            if (isInterpolation(instruction.operand(1))) return lowerInterpolation(instruction);
            break;
        case spv::OpINotEqual: return lowerNotEqual(instruction);
        case spv::OpControlBarrier:
        case spv::OpMemoryBarrier: return lowerBarrier(instruction);
        case spv::OpDemoteToHelperInvocation: builder_.add({.op = Op::Discard}); return;
        case spv::OpIsHelperInvocationEXT:
            return define(instruction, {builder_.addOne({.op = Op::IsHelper}, jit::kBool)});
        case spv::OpEmitVertex: return addOutputNode(Op::EmitVertex, 0);
        case spv::OpEndPrimitive: builder_.add({.op = Op::EndPrimitive}); return;
        case spv::OpEmitStreamVertex:
        case spv::OpEndStreamPrimitive: {
            const auto stream = static_cast<uint32_t>(builder_.known(scalarOperand(instruction, 0)).value_or(0));
            if (instruction.opcode == spv::OpEmitStreamVertex) return addOutputNode(Op::EmitVertex, stream);
            builder_.add({.op = Op::EndPrimitive, .stream = stream});
            return;
        }
        case spv::OpTraceRayKHR:
        case spv::OpExecuteCallableKHR: return lowerShaderCall(instruction);
        case spv::OpReportIntersectionKHR: return lowerReport(instruction);
        case spv::OpSetMeshOutputsEXT: return storeMeshCounts(instruction);
        case spv::OpImageWrite: addFamilyNode(instruction); return;
        case spv::OpImageRead:
            if (definition(instruction.operand(0)).type->image.dim == spv::DimSubpassData)
                return lowerAttachmentRead(instruction);
            break;
        default: break;
    }
    for (const Family* family : families_) {
        if (family->lower && family->lower(*this, instruction)) return;
    }
    if (instruction.type == nullptr) rejectUnsupported(instruction.opcode);
    define(instruction, addFamilyNode(instruction));
}

// The arithmetic on the counter of an unrolled loop.
bool Lowering::foldInstruction(const Instruction& instruction) {
    const spv::Op opcode = instruction.opcode;
    if (!isIntegerOperation(opcode) || !instruction.type->isScalar()) return false;
    const Scalar a = scalarOperand(instruction, 0), b = scalarOperand(instruction, 1);
    const std::optional<uint64_t> left = builder_.known(a), right = builder_.known(b);
    const auto bits = left && right ? foldIntegers(opcode, *left, *right, builder_.type(a).bits) : std::nullopt;
    Scalar result = bits ? builder_.constant(scalarTypes(*instruction.type)[0], *bits) : kNone;
    if (!bits && opcode == spv::OpIAdd && (left == 0 || right == 0)) result = left == 0 ? b : a;
    if (result != kNone) define(instruction, {result});
    return result != kNone;
}

// These only rearrange components, and leave no node.
bool Lowering::lowerComposite(const Instruction& instruction) {
    Scalars result;
    switch (instruction.opcode) {
        case spv::OpCopyObject: alias(instruction.result, instruction.operand(0)); return true;
        case spv::OpCopyLogical: defineValue(instruction, definition(instruction.operand(0))); return true;
        case spv::OpSampledImage:
            for (const Id id : instruction.operands) append(result, value(id));
            break;
        case spv::OpCompositeConstruct:
            if (instruction.type->kind != ShaderType::Kind::CooperativeMatrix) {
                lowerConstruct(instruction);
                return true;
            }
            [[fallthrough]];
        case spv::OpCompositeConstructReplicateEXT: {
            const uint32_t count = std::min(instruction.type->componentCount, kMaxValueComponents);
            result = operand(instruction, 0);
            while (!result.empty() && result.size() < count) append(result, operand(instruction, 0));
            break;
        }
        case spv::OpImage:  // A sampled image is the image and then the sampler.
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

void Lowering::addOperand(Node& node, Id id) {
    const Definition& found = definition(id);
    const ShaderType& type = *found.type;
    if (type.componentCount == 0) rejectShader(formatText("%%%u is used as a value, but is empty", id));
    const Scalars loaded = found.scalars.empty() ? scalarsOf(found) : Scalars();
    const Scalars& components = found.scalars.empty() ? loaded : found.scalars;
    if (components.size() != type.componentCount)
        rejectShader(formatText("%%%u does not have the type that it declares", id));
    node.operands.push_back({id, &type, static_cast<uint32_t>(node.inputs.size())});
    append(node.inputs, components);
}

Scalars Lowering::addFamilyNode(const Instruction& instruction) {
    Node node{.op = isImageOpcode(instruction.opcode) ? Op::Image : Op::Value,
              .traits = traitsOf(instruction, families_),
              .instruction = &instruction};
    node.operands.reserve(instruction.operands.size());
    if (instruction.type != nullptr)
        node.inputs.reserve(instruction.operands.size() * std::min(instruction.type->componentCount, 4U));
    for (size_t i = 0; i < instruction.operands.size(); ++i) {
        if (!isLiteralOperand(instruction.opcode, i)) addOperand(node, instruction.operands[i]);
    }
    if (instruction.type == nullptr) return builder_.add(std::move(node));
    return builder_.add(std::move(node), scalarTypes(*instruction.type));
}

}  // namespace frisket::ir
