// VK_EXT_descriptor_heap: descriptors that are made without a view or a sampler object.
#include "api/descriptor/descriptor_bytes.h"
#include "api/device/device.h"
#include "api/entry_points.h"
#include "api/resource/view.h"

namespace frisket::api {
namespace {

ImageDescriptor imageOf(Device& device, const VkResourceDescriptorInfoEXT& info) {
    if (!info.data.pImage) return {};
    const ImageView view(device, *info.data.pImage->pView, ImageView::Lifetime::OfImage);
    return info.type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE ? view.storageDescriptor() : view.descriptor();
}

ImageDescriptor texelBufferOf(const VkTexelBufferDescriptorInfoEXT* info) {
    if (!info) return {};
    return texelBufferDescriptorAt(info->addressRange.address, info->addressRange.size, info->format);
}

BufferDescriptor bufferOf(const VkDeviceAddressRangeEXT* range) {
    return range ? bufferDescriptorAt(range->address, range->size) : BufferDescriptor{};
}

void writeResource(Device& device, const VkResourceDescriptorInfoEXT& info, const VkHostAddressRangeEXT& place) {
    switch (info.type) {
        case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
        case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
        case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT:
            return giveDescriptor(place.address, place.size, imageOf(device, info), kHeapImageBytes);
        case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
            return giveDescriptor(place.address, place.size, texelBufferOf(info.data.pTexelBuffer), kHeapImageBytes);
        case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
        case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR:
            return giveDescriptor(place.address, place.size, bufferOf(info.data.pAddressRange));
        default: fail(VK_ERROR_UNKNOWN, "a resource heap cannot hold descriptors of type %u", info.type);
    }
}

}  // namespace

VkResult writeResourceDescriptorsEXT(VkDevice device, uint32_t count, const VkResourceDescriptorInfoEXT* infos,
                                     const VkHostAddressRangeEXT* places) {
    for (uint32_t i = 0; i < count; ++i) writeResource(*Device::from(device), infos[i], places[i]);
    return VK_SUCCESS;
}

VkResult writeSamplerDescriptorsEXT(VkDevice device, uint32_t count, const VkSamplerCreateInfo* infos,
                                    const VkHostAddressRangeEXT* places) {
    for (uint32_t i = 0; i < count; ++i) {
        const SamplerDescriptor* kept = Device::from(device)->heapSamplers().keep(makeSamplerDescriptor(infos[i]));
        giveDescriptor(places[i].address, places[i].size, std::bit_cast<uintptr_t>(kept));
    }
    return VK_SUCCESS;
}

VkDeviceSize getPhysicalDeviceDescriptorSizeEXT(VkPhysicalDevice, VkDescriptorType type) {
    switch (type) {
        case VK_DESCRIPTOR_TYPE_SAMPLER: return kHeapSamplerBytes;
        case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
        case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR: return kHeapBufferBytes;
        default: return kHeapImageBytes;
    }
}

// A sampler's descriptor holds its border colour, so there is no table of them, and any index will do.
VkResult registerCustomBorderColorEXT(VkDevice, const VkSamplerCustomBorderColorCreateInfoEXT*, VkBool32 requestsIndex,
                                      uint32_t* index) {
    if (!requestsIndex) *index = 0;
    return VK_SUCCESS;
}

void unregisterCustomBorderColorEXT(VkDevice, uint32_t) {}

VkResult getImageOpaqueCaptureDataEXT(VkDevice, uint32_t, const VkImage*, VkHostAddressRangeEXT*) {
    fail(VK_ERROR_FEATURE_NOT_PRESENT, "descriptorHeapCaptureReplay is not offered");
}

}  // namespace frisket::api
