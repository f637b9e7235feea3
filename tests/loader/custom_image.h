// An image and its views made from whole create infos, for what the kit's Image has no field for.
#pragma once

#include "support/kit.h"

namespace frisket::test {

constexpr VkImageLayout kGeneralLayout = VK_IMAGE_LAYOUT_GENERAL;
constexpr VkImageSubresourceLayers kColorLayer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

inline VkImageCreateInfo imageInfo2D(VkFormat format, uint32_t width, uint32_t height, VkImageUsageFlags usage,
                                     VkImageCreateFlags flags = 0) {
    return {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
            .flags = flags,
            .imageType = VK_IMAGE_TYPE_2D,
            .format = format,
            .extent = {width, height, 1},
            .mipLevels = 1,
            .arrayLayers = 1,
            .samples = VK_SAMPLE_COUNT_1_BIT,
            .usage = usage};
}

inline Owned<VkImageView> createView(VkImage image, VkImageViewType type, VkFormat format, const void* next = nullptr,
                                     VkImageSubresourceRange range = {VK_IMAGE_ASPECT_COLOR_BIT, 0,
                                                                      VK_REMAINING_MIP_LEVELS, 0,
                                                                      VK_REMAINING_ARRAY_LAYERS}) {
    return create(vkCreateImageView, vkDestroyImageView,
                  {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, next, 0, image, type, format, {}, range});
}

// It starts in the GENERAL layout.
class CustomImage {
public:
    // Bound to the start of `memory`, or to memory of its own.
    explicit CustomImage(const VkImageCreateInfo& info, const Owned<VkDeviceMemory>& memory = {})
        : memory_(memory), image_(create(vkCreateImage, vkDestroyImage, info)) {
        vkGetImageMemoryRequirements(gpu().device, image_, &requirements_);
        if (!memory_.get()) memory_ = allocateMemory(requirements_);
        check(vkBindImageMemory(gpu().device, image_, memory_, 0));
        submit([&](Commands& commands) { commands.makeGeneral(image_, aspectsOf(info.format)); });
    }

    operator VkImage() const { return image_; }
    const VkMemoryRequirements& requirements() const { return requirements_; }

    template <class Texel>
    void write(const std::vector<Texel>& texels, VkExtent3D extent,
               VkImageSubresourceLayers layers = kColorLayer) const {
        const Buffer source(texels);
        const VkBufferImageCopy region{.imageSubresource = layers, .imageExtent = extent};
        submit(
            [&](Commands& commands) { vkCmdCopyBufferToImage(commands, source, image_, kGeneralLayout, 1, &region); });
    }

private:
    Owned<VkDeviceMemory> memory_;
    Owned<VkImage> image_;
    VkMemoryRequirements requirements_{};
};

// The value of a GLSL expression of type vec4, in which `image` is a combined sampler of the given type.
inline Vec4 evaluateWithImage(const std::string& samplerType, const Binding& image, const std::string& expression) {
    const Buffer result(sizeof(Vec4));
    dispatch({.shader = "layout(binding = 0) uniform " + samplerType +
                        " image; layout(binding = 1) buffer Result { vec4 result; }; void main() { result = " +
                        expression + "; }",
              .bindings = {image, storage(result)}});
    return result.read<Vec4>()[0];
}

inline auto isNearColor(const Vec4& color, float tolerance = 0.002F) {
    return testing::Pointwise(FloatNear(tolerance), color);
}

}  // namespace frisket::test
