// An image: a layout, and the memory that it is bound to.
#pragma once

#include <memory>

#include "api/core/object.h"
#include "api/core/structures.h"
#include "texture/image_layout.h"

namespace frisket {
class SparseImage;
class SparseRange;
}  // namespace frisket

namespace frisket::api {

// Of a VkImageCreateInfo or a VkPhysicalDeviceImageFormatInfo2.
template <class Info>
VkImageUsageFlags usageOfAllAspects(const Info& info) {
    const auto* stencil = findInChain<VkImageStencilUsageCreateInfo>(info);
    return info.usage | (stencil && formatInfo(info.format).hasStencil() ? stencil->stencilUsage : 0);
}

class Image : public Object<Image, VkImage> {
public:
    // Without a device, a sparse image gets no addresses, and only answers questions.
    explicit Image(const VkImageCreateInfo& info);
    Image(Device& device, const VkImageCreateInfo& info);

    // Only a disjoint image has a plane other than 0 to bind.
    void bind(std::byte* data, uint32_t plane = 0) { memory_[plane] = data; }

    VkImageType type() const { return type_; }
    VkFormat format() const { return layout_.shape().format; }
    const ImageLayout& layout() const { return layout_; }
    // Whether a shader could reach its memory other than as an attachment. A buffer may alias a linear image.
    bool isOpenToShaders() const { return isOpenToShaders_; }
    const ImageMemory& memory() const { return memory_; }
    // A sparse image has the first if it is partially resident, and otherwise the second.
    const std::shared_ptr<SparseImage>& sparseImage() const { return sparseImage_; }
    const std::shared_ptr<SparseRange>& sparseRange() const { return sparseRange_; }
    bool isSparse() const { return isSparse_; }

    // All layers, or slices, of one aspect of a level.
    Surface surface(VkImageAspectFlags aspect, uint32_t level) const { return layout_.surface(memory_, aspect, level); }

    // The range with VK_REMAINING_MIP_LEVELS and VK_REMAINING_ARRAY_LAYERS replaced by counts.
    VkImageSubresourceRange countedRange(const VkImageSubresourceRange& range) const;
    uint32_t layerCountOf(const VkImageSubresourceLayers& layers) const;  // which may be VK_REMAINING_ARRAY_LAYERS

private:
    VkImageType type_;
    ImageLayout layout_;
    bool isOpenToShaders_;
    bool isSparse_;
    ImageMemory memory_{};
    std::shared_ptr<SparseImage> sparseImage_;
    std::shared_ptr<SparseRange> sparseRange_;
};

}  // namespace frisket::api
