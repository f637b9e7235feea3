#include "shader/lower/reflect.h"

#include <algorithm>
#include <unordered_map>

#include "shader/lower/captures.h"
#include "shader/lower/interface.h"
#include "shader/spirv/opcodes.h"

namespace frisket {
namespace {

template <typename T>
bool contains(const std::vector<T>& items, T item) {
    return std::ranges::find(items, item) != items.end();
}

template <typename T>
void addOnce(std::vector<T>& items, T item) {
    if (!contains(items, item)) items.push_back(item);
}

void countDistance(const ir::InterfaceWord& word, Reflection& reflection) {
    if (word.builtIn == spv::BuiltInClipDistance) reflection.clipDistanceCount = word.element + 1;
    if (word.builtIn == spv::BuiltInCullDistance) reflection.cullDistanceCount = word.element + 1;
}

void addPrimitiveInput(const ir::Node& node, Reflection& reflection) {
    if (node.op == ir::Op::Input && node.slot.perPatch) {
        addOnce(reflection.patchInputs, node.slot.name());
    } else if (node.op == ir::Op::Input && !node.inputs.empty()) {
        addOnce(reflection.vertexInputs, node.slot.name());
    } else if (node.op == ir::Op::BuiltIn && !node.inputs.empty()) {
        addOnce(reflection.vertexInputs, {node.builtIn, node.element});
    }
}

void addOutput(const ir::InterfaceWord& word, Reflection& reflection) {
    if (word.builtIn == spv::BuiltInMax) return reflection.outputs.push_back(word.slot);
    addOnce(reflection.builtInOutputs, word.builtIn);
    countDistance(word, reflection);
}

void addMode(const ModeDeclaration& declaration, Reflection& reflection) {
    reflection.modes.push_back(declaration.mode);
    if (declaration.operands.empty()) return;
    if (declaration.mode == spv::ExecutionModeOutputVertices) reflection.outputVertices = declaration.operands[0];
    if (declaration.mode == spv::ExecutionModeOutputPrimitivesEXT)
        reflection.outputPrimitives = declaration.operands[0];
    if (declaration.mode == spv::ExecutionModeInvocations) reflection.invocations = declaration.operands[0];
}

bool writesBufferOrImage(const ir::Node& node) {
    if (node.op == ir::Op::Value) return node.traits.writesMemory;
    if (node.op == ir::Op::Image) return node.instruction->opcode == spv::OpImageWrite;
    const bool writes = node.op == ir::Op::Store || node.op == ir::Op::StoreMatrix || node.op == ir::Op::Atomic;
    return writes && node.space != ir::Space::Shared;
}

void addNode(const ir::Node& node, Reflection& reflection) {
    addPrimitiveInput(node, reflection);
    reflection.hasSideEffects |= writesBufferOrImage(node);
    reflection.usesDeviceAddresses |= node.space == ir::Space::Physical || node.traits.writesMemory;
    reflection.readsStructures |= node.traits.readsStructures;
    switch (node.op) {
        case ir::Op::Interpolate: reflection.usesInterpolateAt = true; [[fallthrough]];
        case ir::Op::Input:
            if (std::ranges::count(reflection.inputs, node.slot.word(), &InterfaceSlot::word) == 0) {
                reflection.inputs.push_back(node.slot);
            }
            break;
        case ir::Op::BuiltIn: addOnce(reflection.builtInInputs, node.builtIn); break;
        case ir::Op::IsHelper: addOnce(reflection.builtInInputs, spv::BuiltInHelperInvocation); break;
        case ir::Op::ReadAttachment: reflection.inputAttachmentMask |= uint64_t{1} << node.attachment; break;
        case ir::Op::ImageDescriptor:
        case ir::Op::SamplerDescriptor:
        case ir::Op::Structure:
        case ir::Op::Buffer:
            // A descriptor in a heap may lead anywhere, as a device address does.
            reflection.usesDeviceAddresses |= node.mapping != ir::kNone;
            if (node.mapping == ir::kNone) reflection.bindings.push_back({node.set, node.binding});
            break;
        case ir::Op::Discard: reflection.discards = true; break;
        case ir::Op::Value: reflection.usesSubgroups |= node.traits.usesSubgroup; break;
        default: break;
    }
}

// A write whose address does not come straight from one binding, as after a phi, may reach any.
std::vector<BindingName> findWrittenBindings(const ir::Body& body, const std::vector<BindingName>& allBindings) {
    std::unordered_map<ir::Scalar, BindingName> origins;
    std::vector<BindingName> written;
    for (const ir::Block& block : body.blocks) {
        for (const ir::Node& node : block.nodes) {
            if (node.op == ir::Op::Buffer || node.op == ir::Op::ImageDescriptor)
                origins[node.firstResult] = {node.set, node.binding};
            if (node.op != ir::Op::TexelPointer && !writesBufferOrImage(node)) continue;
            const auto origin = node.inputs.empty() ? origins.end() : origins.find(node.inputs[0]);
            if (origin == origins.end()) return allBindings;
            addOnce(written, origin->second);
            if (node.op == ir::Op::TexelPointer) origins[node.firstResult] = BindingName(origin->second);
        }
    }
    return written;
}

// "Sample Shading" goes by what the interface declares, whether or not the value is of any use.
void addFragmentInterface(const Module& module, Reflection& reflection) {
    for (const Id id : module.interface) {
        const ShaderType& type = *module.variables.at(id).type;
        if (type.storageClass != spv::StorageClassInput ||
            ir::isFragmentInputPerVertex(module, module.variables.at(id)))
            continue;
        for (const ir::InterfaceComponent& component : ir::describeInterface(module, id, *type.element)) {
            const ir::InterfaceWord& word = component.word;
            reflection.shadesPerSample |= word.slot.sampling == Sampling::Sample ||
                                          word.builtIn == spv::BuiltInSampleId ||
                                          word.builtIn == spv::BuiltInSamplePosition;
            if (reflection.reads(word.builtIn)) countDistance(word, reflection);
        }
    }
}

}  // namespace

Reflection reflect(const Module& module, const ir::Body& body) {
    Reflection reflection;
    reflection.workgroupSize = module.workgroupSize;
    reflection.usesSubgroups = module.hasCooperativeMatrices;
    for (const ModeDeclaration& declaration : module.modes) addMode(declaration, reflection);
    for (const ir::Block& block : body.blocks) {
        for (const ir::Node& node : block.nodes) addNode(node, reflection);
    }
    for (const ir::Array& array : body.arrays) {
        if (array.role != ir::Array::Role::IncomingPayload) continue;
        reflection.incomingPayloadBytes =
            std::max(reflection.incomingPayloadBytes, array.componentCount * array.cellBytes);
    }
    reflection.seesSubgroupSize = reflection.usesSubgroups || reflection.reads(spv::BuiltInSubgroupId) ||
                                  reflection.reads(spv::BuiltInNumSubgroups) ||
                                  std::ranges::any_of(reflection.builtInInputs, isSubgroupBuiltIn);
    std::ranges::sort(reflection.bindings);
    reflection.bindings.erase(std::ranges::unique(reflection.bindings).begin(), reflection.bindings.end());
    if (reflection.hasSideEffects) reflection.writtenBindings = findWrittenBindings(body, reflection.bindings);
    std::ranges::sort(reflection.inputs, {}, [](const InterfaceSlot& slot) { return slot.word(); });
    for (const ir::InterfaceWord& word : body.outputs) addOutput(word, reflection);
    for (const ir::MeshOutput& output : body.mesh.outputs) addOutput(output.word, reflection);
    reflection.payloadBytes = body.mesh.payloadBytes;
    if (module.stage == VK_SHADER_STAGE_FRAGMENT_BIT) addFragmentInterface(module, reflection);
    if (reflection.hasMode(spv::ExecutionModeXfb)) addCaptures(module, reflection);
    return reflection;
}

}  // namespace frisket
