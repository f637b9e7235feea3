// VK_EXT_descriptor_buffer. A set in a buffer is laid out like any other, and the program writes its descriptors.
#include "api/descriptor/descriptor_bytes.h"
#include "api/descriptor/descriptor_set_layout.h"
#include "api/entry_points.h"
#include "api/resource/sampler.h"
#include "api/resource/view.h"

namespace frisket::api {
namespace {

ImageDescriptor imageOf(const VkDescriptorImageInfo* info, bool isStorage = false) {
    const ImageView* view = info ? ImageView::from(info->imageView) : nullptr;
    if (!view) return {};
    return isStorage ? view->storageDescriptor() : view->descriptor();
}

SamplerDescriptor samplerOf(VkSampler sampler) {
    return sampler ? Sampler::from(sampler)->descriptor() : SamplerDescriptor{};
}

BufferDescriptor bufferOf(const VkDescriptorAddressInfoEXT* info) {
    return info ? bufferDescriptorAt(info->address, info->range) : BufferDescriptor{};
}

ImageDescriptor texelBufferOf(const VkDescriptorAddressInfoEXT* info) {
    return info ? texelBufferDescriptorAt(info->address, info->range, info->format) : ImageDescriptor{};
}

VkDeviceSize largestSizeBytes(const SetLayout& layout) {
    return layout.sizeBytes(layout.bindings.empty() ? 0 : layout.bindings.back().count);
}

[[noreturn]] void refuseCapture() {
    fail(VK_ERROR_FEATURE_NOT_PRESENT, "descriptorBufferCaptureReplay is not offered");
}

}  // namespace

void getDescriptorSetLayoutSizeEXT(VkDevice, VkDescriptorSetLayout layout, VkDeviceSize* sizeBytes) {
    *sizeBytes = largestSizeBytes(*DescriptorSetLayout::from(layout)->layout());
}

void getDescriptorSetLayoutBindingOffsetEXT(VkDevice, VkDescriptorSetLayout handle, uint32_t binding,
                                            VkDeviceSize* offsetBytes) {
    const SetLayout& layout = *DescriptorSetLayout::from(handle)->layout();
    const size_t index = layout.indexOf(binding);
    *offsetBytes = index < layout.bindings.size() ? layout.bindings[index].offsetBytes : largestSizeBytes(layout);
}

void getDescriptorEXT(VkDevice, const VkDescriptorGetInfoEXT* info, size_t roomBytes, void* destination) {
    const auto give = [&](const auto& descriptor) { giveDescriptor(destination, roomBytes, descriptor); };
    const VkDescriptorDataEXT& data = info->data;
    switch (info->type) {
        case VK_DESCRIPTOR_TYPE_SAMPLER: return give(samplerOf(*data.pSampler));
        case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER: {
            const VkDescriptorImageInfo* both = data.pCombinedImageSampler;
            return give(CombinedImageSamplerDescriptor{imageOf(both), samplerOf(both ? both->sampler : nullptr)});
        }
        case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE: return give(imageOf(data.pSampledImage));
        case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE: return give(imageOf(data.pStorageImage, /*isStorage=*/true));
        case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: return give(imageOf(data.pInputAttachmentImage));
        case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER: return give(texelBufferOf(data.pUniformTexelBuffer));
        case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: return give(texelBufferOf(data.pStorageTexelBuffer));
        case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER: return give(bufferOf(data.pUniformBuffer));
        case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER: return give(bufferOf(data.pStorageBuffer));
        case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR:
            return give(StructureDescriptor{bytesAt(data.accelerationStructure)});
        default: fail(VK_ERROR_UNKNOWN, "a descriptor buffer cannot hold descriptors of type %u", info->type);
    }
}

VkResult getBufferOpaqueCaptureDescriptorDataEXT(VkDevice, const VkBufferCaptureDescriptorDataInfoEXT*, void*) {
    refuseCapture();
}

VkResult getImageOpaqueCaptureDescriptorDataEXT(VkDevice, const VkImageCaptureDescriptorDataInfoEXT*, void*) {
    refuseCapture();
}

VkResult getImageViewOpaqueCaptureDescriptorDataEXT(VkDevice, const VkImageViewCaptureDescriptorDataInfoEXT*, void*) {
    refuseCapture();
}

VkResult getSamplerOpaqueCaptureDescriptorDataEXT(VkDevice, const VkSamplerCaptureDescriptorDataInfoEXT*, void*) {
    refuseCapture();
}

VkResult getAccelerationStructureOpaqueCaptureDescriptorDataEXT(
    VkDevice, const VkAccelerationStructureCaptureDescriptorDataInfoEXT*, void*) {
    refuseCapture();
}

}  // namespace frisket::api
