#include "api/resource/image_region.h"

#include "format/blocks.h"

namespace frisket::api {
namespace {

TexelPart partOf(VkFormat format, VkImageAspectFlags aspects) {
    if (format != VK_FORMAT_D24_UNORM_S8_UINT) return TexelPart::Whole;
    if (aspects == VK_IMAGE_ASPECT_DEPTH_BIT) return TexelPart::Depth24;
    return aspects == VK_IMAGE_ASPECT_STENCIL_BIT ? TexelPart::Stencil8 : TexelPart::Whole;
}

}  // namespace

ImageRegion::ImageRegion(const Image& image, VkImageAspectFlags aspects, uint32_t level, uint32_t baseLayer,
                         VkOffset3D offset)
    : image(image),
      level(level),
      surface(image.surface(aspects & -aspects, level)),
      format(formatInfo(surface.format)),
      part(partOf(image.format(), aspects)),
      xBlocks(blockOf(offset.x, format.blockWidth)),
      yBlocks(blockOf(offset.y, format.blockHeight)),
      layer(image.type() == VK_IMAGE_TYPE_3D ? offset.z : baseLayer) {}

MemoryBox ImageRegion::box(uint32_t sample) const {
    return {surface.row(yBlocks, layer, sample) + size_t{xBlocks} * format.blockBytes, format.blockBytes,
            surface.rowPitchBytes, surface.layerPitchBytes};
}

BoxSize ImageRegion::sizeOf(VkExtent3D extent, uint32_t layerCount) const {
    return {countBlocks(extent.width, format.blockWidth), countBlocks(extent.height, format.blockHeight),
            image.type() == VK_IMAGE_TYPE_3D ? extent.depth : layerCount};
}

MemoryBox ImageRegion::packedBox(std::byte* data, VkExtent2D extent) const {
    const BoxSize blocks = sizeOf({extent.width, extent.height, 1}, 1);
    const size_t blockBytes = part == TexelPart::Stencil8 ? 1 : format.blockBytes;
    const size_t rowPitchBytes = blocks.width * blockBytes;
    return {data, blockBytes, rowPitchBytes, blocks.height * rowPitchBytes};
}

MarkStaleCommand markStaleCommand(const ImageRegion& region, BoxSize size) {
    return {DecodedCopy(region.image.layout(), region.image.memory()[0], region.image.format()),
            {region.level, region.layer, static_cast<uint32_t>(size.layers), region.yBlocks,
             static_cast<uint32_t>(size.height)}};
}

}  // namespace frisket::api
