#include "api/descriptor/descriptor_set_layout.h"

#include <algorithm>
#include <functional>
#include <span>

#include "api/core/device_limit.h"
#include "api/core/structures.h"
#include "api/entry_points.h"
#include "api/resource/sampler.h"
#include "base/bits.h"
#include "base/error.h"

namespace frisket::api {
namespace {

std::span<const VkDescriptorSetLayoutBinding> bindingsOf(const VkDescriptorSetLayoutCreateInfo& info) {
    return {info.pBindings, info.bindingCount};
}

// Null when no binding has a variable count.
const VkDescriptorSetLayoutBinding* variableBinding(const VkDescriptorSetLayoutCreateInfo& info) {
    const auto* flags = findInChain<VkDescriptorSetLayoutBindingFlagsCreateInfo>(info);
    for (uint32_t i = 0; flags && i < flags->bindingCount; ++i) {
        if (flags->pBindingFlags[i] & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT) return &info.pBindings[i];
    }
    return nullptr;
}

bool isInline(const VkDescriptorSetLayoutBinding& binding) {
    return binding.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
}

bool hasSampler(VkDescriptorType type) {
    return type == VK_DESCRIPTOR_TYPE_SAMPLER || type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
}

// Room for 2^27 images. Programs see this as maxVariableDescriptorCount.
constexpr uint64_t kMaxSetBytes = sizeof(ImageDescriptor) << 27;

// Pushed descriptors and embedded samplers lie in the command buffer, even beside descriptor buffers.
bool liesInBuffer(const VkDescriptorSetLayoutCreateInfo& info) {
    constexpr VkDescriptorSetLayoutCreateFlags kElsewhere =
        VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT |
        VK_DESCRIPTOR_SET_LAYOUT_CREATE_EMBEDDED_IMMUTABLE_SAMPLERS_BIT_EXT;
    return (info.flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT) && !(info.flags & kElsewhere);
}

// The room that one descriptor takes. Each byte of an inline uniform block counts as a descriptor.
uint32_t descriptorSizeBytes(VkDescriptorType type) {
    switch (type) {
        case VK_DESCRIPTOR_TYPE_SAMPLER: return sizeof(SamplerDescriptor);
        case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER: return sizeof(CombinedImageSamplerDescriptor);
        case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
        case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
        case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC: return sizeof(BufferDescriptor);
        case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK: return 1;
        case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR: return sizeof(StructureDescriptor);
        default: return sizeof(ImageDescriptor);
    }
}

// `binding` is one of the info's own. A mutable descriptor has room for the largest type that it may become.
uint32_t strideBytesOf(const VkDescriptorSetLayoutCreateInfo& info, const VkDescriptorSetLayoutBinding& binding) {
    if (binding.descriptorType != VK_DESCRIPTOR_TYPE_MUTABLE_EXT) return descriptorSizeBytes(binding.descriptorType);
    constexpr uint32_t kWithSamplerBytes = sizeof(CombinedImageSamplerDescriptor);
    const auto* lists = findInChain<VkMutableDescriptorTypeCreateInfoEXT>(info);
    const size_t index = &binding - info.pBindings;
    if (!lists || index >= lists->mutableDescriptorTypeListCount) return kWithSamplerBytes;
    const VkMutableDescriptorTypeListEXT& list = lists->pMutableDescriptorTypeLists[index];
    const std::span types(list.pDescriptorTypes, list.descriptorTypeCount);
    // In a buffer the program works the stride out for itself, and puts every type at the start of its place.
    if (!liesInBuffer(info) && std::ranges::any_of(types, hasSampler)) return kWithSamplerBytes;
    uint32_t largestBytes = liesInBuffer(info) ? 1 : sizeof(BufferDescriptor);
    for (const VkDescriptorType type : types) largestBytes = std::max(largestBytes, descriptorSizeBytes(type));
    return largestBytes;
}

uint64_t sizeBytesOf(const VkDescriptorSetLayoutCreateInfo& info, const VkDescriptorSetLayoutBinding& binding) {
    return alignUp(uint64_t{binding.descriptorCount} * strideBytesOf(info, binding), kDescriptorAlignmentBytes);
}

uint64_t sizeBytesOf(const VkDescriptorSetLayoutCreateInfo& info) {
    uint64_t sizeBytes = 0;
    for (const VkDescriptorSetLayoutBinding& binding : bindingsOf(info)) sizeBytes += sizeBytesOf(info, binding);
    return sizeBytes;
}

uint32_t maxVariableCount(const VkDescriptorSetLayoutCreateInfo& info) {
    const VkDescriptorSetLayoutBinding* binding = variableBinding(info);
    if (!binding) return 0;
    if (isInline(*binding)) return kMaxInlineUniformBlockBytes;
    const uint64_t fixedBytes = std::min(sizeBytesOf(info) - sizeBytesOf(info, *binding), kMaxSetBytes);
    return static_cast<uint32_t>((kMaxSetBytes - fixedBytes) / strideBytesOf(info, *binding));
}

// For other types the pointer may be garbage.
std::span<const VkSampler> immutableSamplersOf(const VkDescriptorSetLayoutBinding& binding) {
    if (!hasSampler(binding.descriptorType) || !binding.pImmutableSamplers) return {};
    return {binding.pImmutableSamplers, binding.descriptorCount};
}

bool isDynamic(VkDescriptorType type) {
    return type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

}  // namespace

DescriptorForm formOf(const BindingLayout& binding, VkDescriptorType writtenType, bool hasImmutableSamplers) {
    using enum DescriptorForm;
    const bool isMutable = binding.type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT;
    switch (isMutable ? writtenType : binding.type) {
        case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER: return hasImmutableSamplers ? Image : ImageAndSampler;
        case VK_DESCRIPTOR_TYPE_SAMPLER:
            if (hasImmutableSamplers) return Nothing;
            return isMutable ? SamplerAfterImage : Sampler;
        case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE: return StorageImage;
        case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
        case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: return Image;
        case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: return TexelBuffer;
        case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK: return Bytes;
        case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR:
            return binding.strideBytes >= sizeof(ImageDescriptor) ? StructureOverImage : Structure;
        default: return binding.strideBytes >= sizeof(ImageDescriptor) ? BufferOverImage : Buffer;
    }
}

SetLayout::SetLayout(const VkDescriptorSetLayoutCreateInfo& info) {
    if (sizeBytesOf(info) > kMaxSetBytes) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "a set layout has too many descriptors");
    const VkDescriptorSetLayoutBinding* variable = variableBinding(info);
    hasVariableCount = variable && variable->descriptorCount != 0;

    std::vector<std::reference_wrapper<const VkDescriptorSetLayoutBinding>> sorted(info.pBindings,
                                                                                   info.pBindings + info.bindingCount);
    std::ranges::sort(sorted, {}, &VkDescriptorSetLayoutBinding::binding);
    bindings.reserve(sorted.size());
    forms.reserve(sorted.size());
    directBindings.reserve(sorted.size());
    uint64_t offsetBytes = 0;
    for (const VkDescriptorSetLayoutBinding& binding : sorted) {
        if (binding.descriptorCount == 0) continue;
        const VkDescriptorType type = binding.descriptorType;
        bindings.push_back({.binding = binding.binding,
                            .type = type,
                            .count = binding.descriptorCount,
                            .strideBytes = strideBytesOf(info, binding),
                            .offsetBytes = offsetBytes,
                            .dynamicIndex = isDynamic(type) ? dynamicCount : 0});
        if (liesInBuffer(info))
            bindings.back().home = &binding == variable ? BindingHome::VariableBuffer : BindingHome::Buffer;
        const std::span<const VkSampler> samplers = immutableSamplersOf(binding);
        forms.push_back(formOf(bindings.back(), type, !samplers.empty()));
        if (binding.binding == directBindings.size()) {
            const uint32_t count = type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT ? 0 : binding.descriptorCount;
            directBindings.push_back(
                {offsetBytes, count, static_cast<uint16_t>(bindings.back().strideBytes), forms.back()});
        }
        for (size_t i = 0; i < samplers.size(); ++i) {
            immutableSamplers.push_back({offsetBytes + i * bindings.back().strideBytes + samplerOffsetBytes(type),
                                         Sampler::from(samplers[i])->descriptor()});
        }
        offsetBytes += sizeBytesOf(info, binding);
        if (isDynamic(type)) dynamicCount += binding.descriptorCount;
    }
}

size_t SetLayout::searchFor(uint32_t binding) const {
    return std::ranges::lower_bound(bindings, binding, {}, &BindingLayout::binding) - bindings.begin();
}

size_t SetLayout::sizeBytes(uint32_t variableCount) const {
    if (bindings.empty()) return 0;
    const BindingLayout& last = bindings.back();
    return last.offsetBytes + size_t{hasVariableCount ? variableCount : last.count} * last.strideBytes;
}

DescriptorSetLayout::DescriptorSetLayout(const VkDescriptorSetLayoutCreateInfo& info)
    : layout_(std::make_shared<SetLayout>(info)) {}

PipelineLayout::PipelineLayout(const VkPipelineLayoutCreateInfo& info) {
    for (uint32_t i = 0; i < info.setLayoutCount; ++i) {
        if (const auto* set = DescriptorSetLayout::from(info.pSetLayouts[i])) sets_.at(i) = set->layout();
    }
}

const SetLayout& PipelineLayout::pushedSet(uint32_t set) const {
    requireWithinLimit(uint64_t{set} + 1, kMaxDescriptorSets, "maxBoundDescriptorSets");
    if (!sets_[set]) fail(VK_ERROR_UNKNOWN, "descriptors are pushed to set %u, which the pipeline layout lacks", set);
    return *sets_[set];
}

void getDescriptorSetLayoutSupport(VkDevice, const VkDescriptorSetLayoutCreateInfo* info,
                                   VkDescriptorSetLayoutSupport* support) {
    support->supported = sizeBytesOf(*info) <= kMaxSetBytes &&
                         std::ranges::none_of(bindingsOf(*info), [](const VkDescriptorSetLayoutBinding& binding) {
                             return isInline(binding) && binding.descriptorCount > kMaxInlineUniformBlockBytes;
                         });
    if (auto* variable = findInChain<VkDescriptorSetVariableDescriptorCountLayoutSupport>(*support)) {
        variable->maxVariableDescriptorCount = maxVariableCount(*info);
    }
}

VkResult createDescriptorSetLayout(VkDevice device, const VkDescriptorSetLayoutCreateInfo* info,
                                   const VkAllocationCallbacks* allocator, VkDescriptorSetLayout* layout) {
    return create<DescriptorSetLayout>(device, allocator, layout, *info);
}

void destroyDescriptorSetLayout(VkDevice device, VkDescriptorSetLayout layout, const VkAllocationCallbacks* allocator) {
    destroy<DescriptorSetLayout>(device, layout, allocator);
}

VkResult createPipelineLayout(VkDevice device, const VkPipelineLayoutCreateInfo* info,
                              const VkAllocationCallbacks* allocator, VkPipelineLayout* layout) {
    return create<PipelineLayout>(device, allocator, layout, *info);
}

void destroyPipelineLayout(VkDevice device, VkPipelineLayout layout, const VkAllocationCallbacks* allocator) {
    destroy<PipelineLayout>(device, layout, allocator);
}

}  // namespace frisket::api
