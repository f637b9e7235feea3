// Buffers, images and samplers.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstring>
#include <span>
#include <vector>

namespace gallery {

class Device;

// Host-visible, and mapped for as long as it lives.
struct Buffer {
    VkBuffer handle = VK_NULL_HANDLE;
    void* mapped = nullptr;
    size_t sizeBytes = 0;

    template <class T>
    std::span<T> as() const {
        return {static_cast<T*>(mapped), sizeBytes / sizeof(T)};
    }
};

Buffer createBuffer(Device& device, size_t sizeBytes, VkBufferUsageFlags usage);

template <class T>
Buffer createBuffer(Device& device, const std::vector<T>& items, VkBufferUsageFlags usage) {
    const Buffer buffer = createBuffer(device, items.size() * sizeof(T), usage);
    std::memcpy(buffer.mapped, items.data(), buffer.sizeBytes);
    return buffer;
}

struct ImageInfo {
    VkExtent2D size{};
    VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
    VkImageUsageFlags usage = 0;
    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
    uint32_t mipLevels = 1;
    VkImageViewType viewType = VK_IMAGE_VIEW_TYPE_2D;
    uint32_t sliceCount = 1;     // the layers of an array or a cube, or the depth of a 3D image
    bool alwaysGeneral = false;  // whether it rests in VK_IMAGE_LAYOUT_GENERAL, whatever its usage

    uint32_t depth() const { return viewType == VK_IMAGE_VIEW_TYPE_3D ? sliceCount : 1; }
    uint32_t layerCount() const { return sliceCount / depth(); }
};

struct Image {
    ImageInfo info;
    VkImage handle = VK_NULL_HANDLE;
    VkImageView view = VK_NULL_HANDLE;

    bool isDepthStencil() const { return (info.usage & VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT) != 0; }
    VkImageAspectFlags aspects() const;
    // The layout between passes: the one in which its usage says that it is read.
    VkImageLayout restingLayout() const;
};

Image createImage(Device& device, const ImageInfo& info);
VkImageView createView(Device& device, const Image& image, VkImageAspectFlags aspects);

// Repeats. VK_FILTER_LINEAR is trilinear.
VkSampler createSampler(Device& device, VkFilter filter);

}  // namespace gallery
