// Makes the descriptors of image views and buffer views.
#pragma once

#include "texture/descriptor.h"
#include "texture/image_layout.h"

#include <optional>

namespace frisket {

struct YcbcrConversion {
    VkSamplerYcbcrModelConversion model = VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY;
    VkSamplerYcbcrRange range = VK_SAMPLER_YCBCR_RANGE_ITU_FULL;
    VkComponentMapping components{};
    VkChromaLocation xChromaOffset = VK_CHROMA_LOCATION_COSITED_EVEN;
    VkChromaLocation yChromaOffset = VK_CHROMA_LOCATION_COSITED_EVEN;
};

struct ViewShape {
    VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D;
    VkFormat format = VK_FORMAT_UNDEFINED;
    VkComponentMapping components{};
    VkImageSubresourceRange range{};  // without VK_REMAINING_*
    std::optional<YcbcrConversion> conversion;
    float minLod = 0;  // counted from the view's first level
    // A 3D view with a count has only that many slices, from range.baseArrayLayer on.
    std::optional<uint32_t> sliceCount;
};

// The descriptor is good for as long as the layout and the memory last.
ImageDescriptor makeImageDescriptor(const ImageLayout& layout, const ImageMemory& memory, const ViewShape& view);

ImageDescriptor makeTexelBufferDescriptor(std::byte* data, VkFormat format, uint64_t rangeBytes);

}  // namespace frisket
