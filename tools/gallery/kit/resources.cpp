#include "gallery/kit/resources.h"

#include "gallery/kit/device.h"

namespace gallery {

Buffer createBuffer(Device& device, size_t sizeBytes, VkBufferUsageFlags usage) {
    const VkBufferCreateInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = sizeBytes, .usage = usage};
    Buffer buffer{.handle = device.create(vkCreateBuffer, vkDestroyBuffer, info, "vkCreateBuffer"),
                  .sizeBytes = sizeBytes};
    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(device, buffer.handle, &requirements);
    VkDeviceMemory memory =
        device.allocate(requirements, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
                        (usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT) != 0);
    check(vkBindBufferMemory(device, buffer.handle, memory, 0), "vkBindBufferMemory");
    check(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &buffer.mapped), "vkMapMemory");
    return buffer;
}

VkImageAspectFlags Image::aspects() const {
    if (info.format == VK_FORMAT_D16_UNORM || info.format == VK_FORMAT_D32_SFLOAT) return VK_IMAGE_ASPECT_DEPTH_BIT;
    if (isDepthStencil()) return VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    return VK_IMAGE_ASPECT_COLOR_BIT;
}

VkImageLayout Image::restingLayout() const {
    if (info.alwaysGeneral || (info.usage & VK_IMAGE_USAGE_STORAGE_BIT) != 0) return VK_IMAGE_LAYOUT_GENERAL;
    if ((info.usage & VK_IMAGE_USAGE_TRANSFER_SRC_BIT) != 0) return VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    if ((info.usage & (VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT)) != 0) {
        return VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
    }
    return isDepthStencil() ? VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL
                            : VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
}

Image createImage(Device& device, const ImageInfo& info) {
    const bool isCube = info.viewType == VK_IMAGE_VIEW_TYPE_CUBE;
    const VkImageCreateInfo create{
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .flags = isCube ? VkImageCreateFlags{VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT} : 0,
        .imageType = info.viewType == VK_IMAGE_VIEW_TYPE_3D ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
        .format = info.format,
        .extent = {info.size.width, info.size.height, info.depth()},
        .mipLevels = info.mipLevels,
        .arrayLayers = info.layerCount(),
        .samples = info.samples,
        .tiling = VK_IMAGE_TILING_OPTIMAL,
        .usage = info.usage};
    Image image{.info = info, .handle = device.create(vkCreateImage, vkDestroyImage, create, "vkCreateImage")};
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(device, image.handle, &requirements);
    VkDeviceMemory memory = device.allocate(requirements, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    check(vkBindImageMemory(device, image.handle, memory, 0), "vkBindImageMemory");
    image.view = createView(device, image, image.aspects());
    return image;
}

VkImageView createView(Device& device, const Image& image, VkImageAspectFlags aspects) {
    const VkImageViewCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = image.handle,
        .viewType = image.info.viewType,
        .format = image.info.format,
        .subresourceRange = {aspects, 0, image.info.mipLevels, 0, image.info.layerCount()}};
    return device.create(vkCreateImageView, vkDestroyImageView, info, "vkCreateImageView");
}

VkSampler createSampler(Device& device, VkFilter filter) {
    const VkSamplerCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .magFilter = filter,
        .minFilter = filter,
        .mipmapMode = filter == VK_FILTER_LINEAR ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
        .maxLod = VK_LOD_CLAMP_NONE};
    return device.create(vkCreateSampler, vkDestroySampler, info, "vkCreateSampler");
}

}  // namespace gallery
