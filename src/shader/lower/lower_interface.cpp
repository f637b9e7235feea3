// Lowering: a stage's inputs, outputs and input attachments.
#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "shader/lower/lowering.h"

namespace frisket::ir {
namespace {

// Patch is on the variable, or on the members of its block.
bool isPerPatch(const Module& module, const Instruction& variable) {
    const ShaderType* type = variable.type->element;
    while (type->isArray()) type = type->element;
    const uint32_t builtIn = module.decorations.find(variable.result, spv::DecorationBuiltIn).value_or(spv::BuiltInMax);
    return builtIn == spv::BuiltInTessLevelOuter || builtIn == spv::BuiltInTessLevelInner ||
           module.decorations.find(variable.result, spv::DecorationPatch) ||
           module.decorations.find(type->id, spv::DecorationPatch, 0);
}

bool isPerVertex(const Module& module, const Instruction& variable) {
    if (module.stage == VK_SHADER_STAGE_FRAGMENT_BIT) return isFragmentInputPerVertex(module, variable);
    constexpr VkShaderStageFlags kStages = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT |
                                           VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT | VK_SHADER_STAGE_GEOMETRY_BIT;
    return (module.stage & kStages) != 0 && variable.type->element->kind == ShaderType::Kind::Array &&
           !isPerPatch(module, variable);
}

Node inputNode(const InterfaceWord& word) {
    if (word.builtIn == spv::BuiltInMax) return {.op = Op::Input, .slot = word.slot};
    return {.op = Op::BuiltIn, .builtIn = word.builtIn, .element = word.element};
}

}  // namespace

Pointer Lowering::inputPointer(const Instruction& variable) {
    const ShaderType& type = *variable.type->element;
    const bool perVertex = isPerVertex(module_, variable);
    const auto first = static_cast<uint32_t>(inputs_.size());
    const std::vector<InterfaceComponent> components =
        describeInterface(module_, variable.result, perVertex ? *type.element : type);
    inputs_.insert(inputs_.end(), components.begin(), components.end());
    return {.pointee = &type,
            .home = perVertex ? Home::Vertices : Home::Input,
            .variable = variable.result,
            .first = first};
}

Pointer Lowering::outputPointer(const Instruction& variable) {
    if (module_.stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) return patchOutputPointer(variable);
    if (module_.stage == VK_SHADER_STAGE_MESH_BIT_EXT) return meshOutputPointer(variable);
    const ShaderType& type = *variable.type->element;
    const std::vector<InterfaceComponent> components = describeInterface(module_, variable.result, type);
    outputs_.insert(outputs_.end(), components.begin(), components.end());
    isOutputWritten_.resize(outputs_.size());
    Pointer pointer{.pointee = &type,
                    .home = Home::Cells,
                    .variable = variable.result,
                    .first = builder_.addCells(zeros(type)),
                    .cellCount = type.componentCount};
    if (variable.operands.size() > 1) store(pointer, operand(variable, 1));
    return pointer;
}

// The invocations of a patch read and write each other's outputs, so these live in memory until all have finished.
Pointer Lowering::patchOutputPointer(const Instruction& variable) {
    const ShaderType& type = *variable.type->element;
    const bool perVertex = isPerVertex(module_, variable);
    const ShaderType& ownPart = perVertex ? *type.element : type;
    const std::vector<InterfaceComponent> components = describeInterface(module_, variable.result, ownPart);
    outputs_.insert(outputs_.end(), components.begin(), components.end());
    isOutputWritten_.resize(outputs_.size(), true);

    std::vector<Array>& arrays = builder_.body().arrays;
    Pointer pointer{.pointee = &type,
                    .home = Home::Array,
                    .variable = variable.result,
                    .first = static_cast<uint32_t>(arrays.size())};
    arrays.push_back({type.componentCount, cellBytes(type), /*isPatchOutput=*/true});
    patchOutputs_.push_back({pointer, perVertex, builder_.addCells(zeros(ownPart))});
    builder_.add({.op = Op::ClearArray, .array = pointer.first});
    if (variable.operands.size() > 1) {
        store(pointer, operand(variable, 1));
        builder_.addBarrier();
    }
    return pointer;
}

// Each invocation ends with its own vertex and the patch's variables in the outputs' cells.
void Lowering::collectPatchOutputs() {
    builder_.addBarrier();
    const Scalar invocation =
        builder_.addToPrologue({.op = Op::BuiltIn, .builtIn = spv::BuiltInInvocationId}, {&jit::kI32, 1})[0];
    for (PatchOutput output : patchOutputs_) {
        if (output.isPerVertex) output.pointer.step(builder_, invocation);
        setCells(output.firstCell, *output.pointer.pointee, load(output.pointer));
    }
}

Scalar Lowering::readInput(uint32_t component, Scalar vertex) {
    return readComponent(builder_, inputs_[component], [&](const InterfaceWord& word, jit::Type type) {
        // Demotion changes this one, so it is read where the shader reads it.
        if (word.builtIn == spv::BuiltInHelperInvocation) return builder_.addOne({.op = Op::IsHelper}, jit::kBool);
        Node node = inputNode(word);
        if (vertex != kNone) {
            node.inputs = {vertex};
            return builder_.addOne(std::move(node), type);
        }
        const auto [entry, isNew] =
            inputWords_.try_emplace({static_cast<uint32_t>(word.builtIn), word.element, node.slot.word()});
        if (isNew) entry->second = builder_.addToPrologue(std::move(node), {&type, 1})[0];
        // Variables may alias a location with different types.
        return builder_.reinterpret({entry->second}, type);
    });
}

void Lowering::lowerInterpolation(const Instruction& instruction) {
    const Pointer input = pointer(instruction.operand(2));
    if (input.home != Home::Input) rejectShader(formatText("%%%u interpolates what is no input", instruction.result));
    Scalars point;
    if (instruction.operand(1) == GLSLstd450InterpolateAtSample) {
        point = {builder_.convert(scalarOperand(instruction, 3), jit::kI32)};
    } else if (instruction.operand(1) == GLSLstd450InterpolateAtOffset) {
        for (const Scalar offset : operand(instruction, 3)) point.push_back(builder_.convert(offset, jit::kF32));
        if (point.size() != 2) rejectShader("an interpolation offset needs two components");
    }
    define(
        instruction, choose(input, [&](uint32_t offset) {
            const InterfaceComponent& component = inputs_[input.first + offset];
            if (component.word.builtIn != spv::BuiltInMax || component.word.slot.interpolation == Interpolation::Flat) {
                return readInput(input.first + offset, kNone);
            }
            return readComponent(builder_, component, [&](const InterfaceWord& word, jit::Type type) {
                return builder_.addOne({.op = Op::Interpolate, .slot = word.slot, .inputs = point}, type);
            });
        }));
}

Scalar Lowering::attachmentIndex(const Pointer& pointer) {
    const uint32_t first =
        module_.decorations.find(pointer.variable, spv::DecorationInputAttachmentIndex).value_or(kUnindexedInput);
    if (pointer.dynamicOffset != kNone) {
        const uint32_t count = module_.variables.at(pointer.variable).type->element->length;
        for (uint32_t index = first; index < kInputIndexCount && index - first < count; ++index)
            attachmentMask_ |= uint64_t{1} << index;
    }
    return builder_.compute(spv::OpIAdd, pointer.totalOffset(builder_), builder_.integer(first));
}

void Lowering::lowerAttachmentRead(const Instruction& instruction) {
    const Scalars image = operand(instruction, 0);
    Scalars sample;
    if (instruction.operands.size() > 2 && (instruction.operand(2) & spv::ImageOperandsSampleMask) != 0) {
        sample = {builder_.convert(scalarOperand(instruction, 3), jit::kI32)};
    }
    const std::vector<jit::Type> types = scalarTypes(*instruction.type);
    if (image.size() != 1 || types.empty() || types.size() > 4) rejectShader("a subpass input is read wrongly");
    const std::vector<jit::Type> channels(4, types[0].withBits(32));

    const std::optional<uint64_t> known = builder_.known(image[0]);
    Scalars result = zeros(*instruction.type);
    for (uint32_t index = 0; index < kInputIndexCount; ++index) {
        if (known ? *known != index : (attachmentMask_ >> index & 1) == 0) continue;
        const Scalars texel = builder_.add({.op = Op::ReadAttachment, .attachment = index, .inputs = sample}, channels);
        const Scalar isChosen = builder_.compute(spv::OpIEqual, image[0], builder_.integer(index));
        for (size_t i = 0; i < result.size(); ++i) {
            result[i] = builder_.select(isChosen, builder_.convert(texel[i], types[i]), result[i]);
        }
    }
    define(instruction, std::move(result));
}

void Lowering::addOutputNode(Op op, uint32_t stream) {
    Node node{.op = op, .stream = stream};
    for (uint32_t cell = 0; cell < outputs_.size(); ++cell) {
        for (const Scalar word : componentWords(builder_, outputs_[cell], builder_.cell(cell)))
            node.inputs.push_back(word);
    }
    builder_.add(std::move(node));
}

// Fills Body::outputs with the words that the shader writes, sorted by location, and makes the Output and EmitVertex
// nodes match. A built-in is kept whole if any of it is written.
void Lowering::dropUnwrittenOutputs() {
    std::vector<spv::BuiltIn> writtenBuiltIns;
    for (size_t cell = 0; cell < outputs_.size(); ++cell) {
        const spv::BuiltIn builtIn = outputs_[cell].word.builtIn;
        if (isOutputWritten_[cell] && builtIn != spv::BuiltInMax) writtenBuiltIns.push_back(builtIn);
    }
    std::vector<std::pair<InterfaceWord, size_t>> kept;
    size_t position = 0;
    for (size_t cell = 0; cell < outputs_.size(); ++cell) {
        for (const InterfaceWord& word : wordsOf(outputs_[cell])) {
            if (isOutputWritten_[cell] || std::ranges::count(writtenBuiltIns, word.builtIn) != 0)
                kept.emplace_back(word, position);
            ++position;
        }
    }
    std::ranges::sort(kept, {}, [](const auto& entry) {
        return std::tuple(entry.first.slot.index, entry.first.slot.word(), entry.second);
    });

    for (const auto& [word, index] : kept) builder_.body().outputs.push_back(word);
    for (Block& block : builder_.body().blocks) {
        for (Node& node : block.nodes) {
            if (node.op != Op::Output && node.op != Op::EmitVertex) continue;
            const Scalars all = std::exchange(node.inputs, {});
            for (const auto& [word, index] : kept) node.inputs.push_back(all[index]);
        }
    }
}

}  // namespace frisket::ir
