// Where a shader that uses descriptor heaps finds its bindings: VkDescriptorSetAndBindingMappingEXT as plain words.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

#include "texture/descriptor.h"

namespace frisket {

// Something lies at `heapOffsetBytes + index * indexStrideBytes + element * arrayStrideBytes` in a heap. The mapping's
// source says where the index is read.
struct HeapPlace {
    uint32_t heapOffsetBytes = 0;
    uint32_t dataOffsetBytes = 0;     // In the push data or the shader record: of the index, an address, or the data.
    uint32_t addressOffsetBytes = 0;  // From that address.
    uint32_t indexStrideBytes = 0;
    uint32_t arrayStrideBytes = 0;
    // An image and its sampler may share the word that has the index.
    uint32_t indexShift = 0;
    uint32_t indexMask = UINT32_MAX;

    bool operator==(const HeapPlace&) const = default;
};

struct BindingMapping {
    uint32_t set = 0;
    uint32_t firstBinding = 0;
    uint32_t bindingCount = 0;
    VkSpirvResourceTypeFlagsEXT resourceMask = 0;
    VkDescriptorMappingSourceEXT source = VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT;
    HeapPlace place;
    // Those of a combined image and sampler.
    HeapPlace combinedImagePlace;
    HeapPlace combinedSamplerPlace;
    VkBool32 hasEmbeddedSampler = VK_FALSE;
    std::array<uint32_t, sizeof(SamplerDescriptor) / sizeof(uint32_t)> embeddedSampler{};

    bool operator==(const BindingMapping&) const = default;

    // Whether a buffer is known only by its device address, and so has no bounds.
    bool givesAddress() const {
        return source == VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT ||
               source == VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT ||
               source == VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_DATA_EXT ||
               source == VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_ADDRESS_EXT;
    }
    // Each lane of a ray shader has a record of its own, so what such a mapping gives differs between lanes.
    bool readsShaderRecord() const {
        return source == VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_SHADER_RECORD_INDEX_EXT ||
               source == VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_DATA_EXT ||
               source == VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_ADDRESS_EXT;
    }
};

}  // namespace frisket
