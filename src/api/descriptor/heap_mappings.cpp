#include "api/descriptor/heap_mappings.h"

#include <bit>
#include <span>

#include "base/error.h"

namespace frisket::api {
namespace {

// The low bits of a shared index are the image's, and the others the sampler's.
constexpr uint32_t kImageIndexBits = 20;

void embed(BindingMapping& mapping, const VkSamplerCreateInfo* sampler) {
    if (!sampler) return;
    mapping.hasEmbeddedSampler = VK_TRUE;
    mapping.embeddedSampler = std::bit_cast<decltype(mapping.embeddedSampler)>(makeSamplerDescriptor(*sampler));
}

void setPlaces(BindingMapping& mapping, const HeapPlace& place, const HeapPlace& sampler, bool sharesIndex) {
    mapping.place = mapping.combinedImagePlace = place;
    mapping.combinedSamplerPlace = sampler;
    if (!sharesIndex) return;
    mapping.combinedImagePlace.indexMask = (1U << kImageIndexBits) - 1;
    mapping.combinedSamplerPlace.dataOffsetBytes = place.dataOffsetBytes;
    mapping.combinedSamplerPlace.addressOffsetBytes = place.addressOffsetBytes;
    mapping.combinedSamplerPlace.indexShift = kImageIndexBits;
}

void read(BindingMapping& mapping, const VkDescriptorMappingSourceConstantOffsetEXT& s) {
    setPlaces(mapping, {s.heapOffset, 0, 0, 0, s.heapArrayStride},
              {s.samplerHeapOffset, 0, 0, 0, s.samplerHeapArrayStride}, false);
    embed(mapping, s.pEmbeddedSampler);
}

void read(BindingMapping& mapping, const VkDescriptorMappingSourcePushIndexEXT& s) {
    setPlaces(mapping, {s.heapOffset, s.pushOffset, 0, s.heapIndexStride, s.heapArrayStride},
              {s.samplerHeapOffset, s.samplerPushOffset, 0, s.samplerHeapIndexStride, s.samplerHeapArrayStride},
              s.useCombinedImageSamplerIndex);
    embed(mapping, s.pEmbeddedSampler);
}

void read(BindingMapping& mapping, const VkDescriptorMappingSourceIndirectIndexEXT& s) {
    setPlaces(mapping, {s.heapOffset, s.pushOffset, s.addressOffset, s.heapIndexStride, s.heapArrayStride},
              {s.samplerHeapOffset, s.samplerPushOffset, s.samplerAddressOffset, s.samplerHeapIndexStride,
               s.samplerHeapArrayStride},
              s.useCombinedImageSamplerIndex);
    embed(mapping, s.pEmbeddedSampler);
}

void read(BindingMapping& mapping, const VkDescriptorMappingSourceIndirectIndexArrayEXT& s) {
    setPlaces(mapping, {s.heapOffset, s.pushOffset, s.addressOffset, s.heapIndexStride},
              {s.samplerHeapOffset, s.samplerPushOffset, s.samplerAddressOffset, s.samplerHeapIndexStride},
              s.useCombinedImageSamplerIndex);
    embed(mapping, s.pEmbeddedSampler);
}

void read(BindingMapping& mapping, const VkDescriptorMappingSourceShaderRecordIndexEXT& s) {
    setPlaces(mapping, {s.heapOffset, s.shaderRecordOffset, 0, s.heapIndexStride, s.heapArrayStride},
              {s.samplerHeapOffset, s.samplerShaderRecordOffset, 0, s.samplerHeapIndexStride, s.samplerHeapArrayStride},
              s.useCombinedImageSamplerIndex);
    embed(mapping, s.pEmbeddedSampler);
}

BindingMapping mappingOf(const VkDescriptorSetAndBindingMappingEXT& given) {
    BindingMapping mapping{given.descriptorSet, given.firstBinding, given.bindingCount, given.resourceMask,
                           given.source};
    const VkDescriptorMappingSourceDataEXT& data = given.sourceData;
    HeapPlace& place = mapping.place;
    switch (given.source) {
        case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT: read(mapping, data.constantOffset); break;
        case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT: read(mapping, data.pushIndex); break;
        case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT: read(mapping, data.indirectIndex); break;
        case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_ARRAY_EXT:
            read(mapping, data.indirectIndexArray);
            break;
        case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_SHADER_RECORD_INDEX_EXT:
            read(mapping, data.shaderRecordIndex);
            break;
        case VK_DESCRIPTOR_MAPPING_SOURCE_RESOURCE_HEAP_DATA_EXT:
            place = {data.heapData.heapOffset, data.heapData.pushOffset, 0, 1};
            break;
        case VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT:
            place = {0, data.indirectAddress.pushOffset, data.indirectAddress.addressOffset};
            break;
        case VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_DATA_EXT: place.dataOffsetBytes = data.pushDataOffset; break;
        case VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT: place.dataOffsetBytes = data.pushAddressOffset; break;
        case VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_DATA_EXT:
            place.dataOffsetBytes = data.shaderRecordDataOffset;
            break;
        case VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_ADDRESS_EXT:
            place.dataOffsetBytes = data.shaderRecordAddressOffset;
            break;
        default: fail(VK_ERROR_UNKNOWN, "%u is no source of a descriptor mapping", given.source);
    }
    return mapping;
}

}  // namespace

std::vector<BindingMapping> readMappings(const VkShaderDescriptorSetAndBindingMappingInfoEXT* info) {
    std::vector<BindingMapping> mappings;
    if (!info) return mappings;
    for (const auto& given : std::span(info->pMappings, info->mappingCount)) mappings.push_back(mappingOf(given));
    return mappings;
}

}  // namespace frisket::api
