// Lowering: descriptor heaps. A shader reaches them through its bindings' mappings, or as built-in variables. Either
// way a descriptor is a binding node with a mapping, for which codegen/heaps.h writes the code.
#include <algorithm>

#include "base/error.h"
#include "shader/lower/lowering.h"

namespace frisket::ir {
namespace {

using Kind = ShaderType::Kind;

bool isNonWritable(const Module& module, Id variable, const ShaderType& type) {
    uint32_t member = 0;
    while (member < type.members.size() && module.decorations.find(type.id, spv::DecorationNonWritable, member))
        ++member;
    return module.decorations.find(variable, spv::DecorationNonWritable) ||
           (member > 0 && member == type.members.size());
}

VkSpirvResourceTypeFlagBitsEXT resourceTypeOf(const Module& module, Id variable) {
    const ShaderType& pointer = *module.variables.at(variable).type;
    const ShaderType* type = pointer.element;
    while (type->isArray()) type = type->element;
    const bool isReadOnly = isNonWritable(module, variable, *type);
    switch (type->kind) {
        case Kind::Sampler: return VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT;
        case Kind::SampledImage: return VK_SPIRV_RESOURCE_TYPE_COMBINED_SAMPLED_IMAGE_BIT_EXT;
        case Kind::Image:
            if (type->image.isSampled) return VK_SPIRV_RESOURCE_TYPE_SAMPLED_IMAGE_BIT_EXT;
            return isReadOnly ? VK_SPIRV_RESOURCE_TYPE_READ_ONLY_IMAGE_BIT_EXT
                              : VK_SPIRV_RESOURCE_TYPE_READ_WRITE_IMAGE_BIT_EXT;
        case Kind::Struct:
            if (pointer.storageClass == spv::StorageClassUniform &&
                !module.decorations.find(type->id, spv::DecorationBufferBlock)) {
                return VK_SPIRV_RESOURCE_TYPE_UNIFORM_BUFFER_BIT_EXT;
            }
            return isReadOnly ? VK_SPIRV_RESOURCE_TYPE_READ_ONLY_STORAGE_BUFFER_BIT_EXT
                              : VK_SPIRV_RESOURCE_TYPE_READ_WRITE_STORAGE_BUFFER_BIT_EXT;
        default: return VK_SPIRV_RESOURCE_TYPE_ACCELERATION_STRUCTURE_BIT_EXT;
    }
}

// Drops all that a binding of this type does not read, which must not show in the binary of a shader object.
BindingMapping narrowed(BindingMapping mapping, uint32_t binding, VkSpirvResourceTypeFlagBitsEXT type) {
    const bool isCombined = type == VK_SPIRV_RESOURCE_TYPE_COMBINED_SAMPLED_IMAGE_BIT_EXT;
    mapping.bindingCount = binding - mapping.firstBinding + 1;
    mapping.resourceMask = type;
    if (!isCombined && type != VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT) {
        mapping.hasEmbeddedSampler = VK_FALSE;
        mapping.embeddedSampler = {};
    }
    if (isCombined || mapping.hasEmbeddedSampler) mapping.place = {};
    if (!isCombined) mapping.combinedImagePlace = {};
    if (!isCombined || mapping.hasEmbeddedSampler) mapping.combinedSamplerPlace = {};
    return mapping;
}

uint32_t addMapping(Body& body, const BindingMapping& mapping) {
    const auto found = std::ranges::find(body.mappings, mapping);
    if (found != body.mappings.end()) return static_cast<uint32_t>(found - body.mappings.begin());
    body.mappings.push_back(mapping);
    return static_cast<uint32_t>(body.mappings.size() - 1);
}

}  // namespace

// kNone if the binding lies in a set.
uint32_t Lowering::findMapping(Id variable, uint32_t set, uint32_t binding) {
    if (module_.mappings.empty()) return kNone;
    const VkSpirvResourceTypeFlagBitsEXT type = resourceTypeOf(module_, variable);
    for (const BindingMapping& mapping : module_.mappings) {
        if (mapping.set == set && binding >= mapping.firstBinding &&
            binding - mapping.firstBinding < mapping.bindingCount && (mapping.resourceMask & type) != 0) {
            return addMapping(builder_.body(), narrowed(mapping, binding, type));
        }
    }
    rejectShader(formatText("no mapping gives binding %u of set %u a place in a heap", binding, set));
}

// The descriptor that a pointer into a heap points at. It is element `offset` of an array whose stride is one byte.
Node Lowering::heapNode(Op op, const Pointer& pointer) {
    if (pointer.home != Home::Memory || pointer.space != Space::Constant)
        rejectShader("a descriptor is taken from memory that is no heap");
    return {.op = op,
            .mapping = addMapping(builder_.body(), {.place = {.arrayStrideBytes = 1}}),
            .inputs = {pointer.totalOffset(builder_)}};
}

// A heap may hold plain data too, which is read like push constants.
std::optional<Pointer> Lowering::heapPointer(const Instruction& variable) {
    const std::optional<uint32_t> builtIn = module_.decorations.find(variable.result, spv::DecorationBuiltIn);
    if (builtIn != spv::BuiltInResourceHeapEXT && builtIn != spv::BuiltInSamplerHeapEXT) return std::nullopt;
    BindingMapping whole{.source = VK_DESCRIPTOR_MAPPING_SOURCE_RESOURCE_HEAP_DATA_EXT};
    if (builtIn == spv::BuiltInSamplerHeapEXT) whole.resourceMask = VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT;
    const Scalars heap = builder_.addToPrologue(
        {.op = Op::Buffer, .mapping = addMapping(builder_.body(), whole), .inputs = {builder_.integer(0)}},
        std::array{jit::kPointer, jit::kI32});
    return Pointer{.pointee = variable.type->element,
                   .layout = Layout::decorated(),
                   .space = Space::Constant,
                   .base = heap[0],
                   .limit = heap[1],
                   .isUnchanging = true};
}

void Lowering::lowerBufferPointer(const Instruction& instruction) {
    const Scalars buffer =
        builder_.add(heapNode(Op::Buffer, pointer(instruction.operand(0))), std::array{jit::kPointer, jit::kI32});
    const bool isUniform = instruction.type->storageClass == spv::StorageClassUniform;
    definePointer(instruction, {.pointee = instruction.type->element,
                                .layout = Layout::decorated(),
                                .space = isUniform ? Space::Uniform : Space::Storage,
                                .base = buffer[0],
                                .limit = buffer[1],
                                .isUnchanging = isUniform});
}

}  // namespace frisket::ir
