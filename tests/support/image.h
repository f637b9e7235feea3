// Images with every usage that their format allows, their views, and samplers.
#pragma once

#include <array>

#include "support/buffer.h"
#include "support/formats.h"

namespace frisket::test {

using Vec4 = std::array<float, 4>;
using Rgba8 = std::array<uint8_t, 4>;

Rgba8 toRgba8(const Vec4& color);

struct ImageInfo {
    VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
    uint32_t width = 1;
    uint32_t height = 1;
    uint32_t depth = 1;
    uint32_t layers = 1;
    uint32_t levels = 1;
    uint32_t samples = 1;
    VkImageViewType viewType = VK_IMAGE_VIEW_TYPE_2D;
    VkImageCreateFlags flags = 0;
};

// All layers of one level of one aspect.
struct Plane {
    VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT;
    uint32_t level = 0;
};

class Image {
public:
    explicit Image(const ImageInfo& info);

    operator VkImage() const { return image_; }
    const ImageInfo& info() const { return info_; }

    // A view of all levels and layers; by default of all aspects.
    VkImageView view(VkImageAspectFlags aspects = 0) const;

    // Texels are tightly packed, as in a copy to or from a buffer.
    template <class Texel>
    void write(const std::vector<Texel>& texels, Plane plane = {}) const {
        copyFrom(Buffer(texels), plane);
    }
    template <class Texel>
    std::vector<Texel> read(Plane plane = {}) const {
        return copyOut(sizeof(Texel), plane).read<Texel>();
    }

    // These read the first level and layer, multisampled or not: rows of pixels, each with its samples in order.
    std::vector<uint8_t> stencil() const;
    std::vector<uint32_t> depthCodes() const;
    std::vector<float> depth() const;
    std::vector<Vec4> colorSamples() const;

private:
    VkBufferImageCopy region(Plane plane) const;
    void copyFrom(const Buffer& texels, Plane plane) const;
    Buffer copyOut(size_t texelBytes, Plane plane) const;
    Buffer fetchSamples(VkImageAspectFlags aspect) const;

    ImageInfo info_;
    Owned<VkDeviceMemory> memory_;
    Owned<VkImage> image_;
    mutable std::map<VkImageAspectFlags, Owned<VkImageView>> views_;
};

struct SamplerInfo {
    VkFilter filter = VK_FILTER_NEAREST;
    VkSamplerMipmapMode mipmapMode = VK_SAMPLER_MIPMAP_MODE_NEAREST;
    VkSamplerAddressMode addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    VkBool32 compareEnable = VK_FALSE;
    VkCompareOp compareOp = VK_COMPARE_OP_NEVER;
};

// Lives as long as the device.
VkSampler sampler(const SamplerInfo& info = {});

}  // namespace frisket::test
