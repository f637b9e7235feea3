#include "api/resource/view.h"

#include "api/core/structures.h"
#include "api/device/device.h"
#include "api/entry_points.h"
#include "api/resource/buffer.h"
#include "api/resource/image_region.h"
#include "api/resource/sampler.h"
#include "base/settings.h"
#include "format/blocks.h"
#include "inspect/catalog.h"

namespace frisket::api {
namespace {

ViewShape shapeOf(const Image& image, const VkImageViewCreateInfo& info) {
    ViewShape shape{info.viewType, info.format, info.components, image.countedRange(info.subresourceRange)};
    const bool slicesAreLayers = image.type() == VK_IMAGE_TYPE_3D && info.viewType != VK_IMAGE_VIEW_TYPE_3D;
    if (slicesAreLayers && info.subresourceRange.layerCount == VK_REMAINING_ARRAY_LAYERS) {
        shape.range.layerCount =
            image.layout().levelExtent(shape.range.baseMipLevel).depth - shape.range.baseArrayLayer;
    }
    if (const auto* ycbcr = findInChain<VkSamplerYcbcrConversionInfo>(info); ycbcr && ycbcr->conversion) {
        shape.conversion = SamplerYcbcrConversion::from(ycbcr->conversion)->conversion();
    }
    if (const auto* clamp = findInChain<VkImageViewMinLodCreateInfoEXT>(info)) {
        shape.minLod = std::clamp(clamp->minLod - static_cast<float>(shape.range.baseMipLevel), 0.0F,
                                  static_cast<float>(shape.range.levelCount - 1));
    }
    return shape;
}

ViewShape slicedShape(const Image& image, ViewShape shape, const VkImageViewSlicedCreateInfoEXT& slices) {
    const uint32_t remaining = image.layout().levelExtent(shape.range.baseMipLevel).depth - slices.sliceOffset;
    shape.range.baseArrayLayer = slices.sliceOffset;
    shape.sliceCount = slices.sliceCount == VK_REMAINING_3D_SLICES_EXT ? remaining : slices.sliceCount;
    return shape;
}

}  // namespace

ImageView::ImageView(Device& device, const VkImageViewCreateInfo& info, Lifetime lifetime)
    : image_(*Image::from(info.image)),
      shape_(shapeOf(image_, info)),
      descriptor_(makeImageDescriptor(image_.layout(), image_.memory(), shape_)),
      storageDescriptor_(descriptor_),
      colorOrDepthSurface_(findColorOrDepthSurface()),
      stencilSurface_(formatInfo(shape_.format).hasStencil() ? layersOf(VK_IMAGE_ASPECT_STENCIL_BIT) : Surface{}) {
    // The inspector keeps names by address, and a destroyed view with a name may have had this one.
    if (settings().inspect.isOn()) inspect::Catalog::ofProcess().name(this, "");
    if (const auto* slices = findInChain<VkImageViewSlicedCreateInfoEXT>(info)) {
        storageDescriptor_ =
            makeImageDescriptor(image_.layout(), image_.memory(), slicedShape(image_, shape_, *slices));
    }
    if (!formatInfo(image_.format()).isCompressed() || formatInfo(shape_.format).isCompressed()) return;
    const Surface& blocks = colorOrDepthSurface_;
    const ImageRegion region(image_, VK_IMAGE_ASPECT_COLOR_BIT, shape_.range.baseMipLevel, shape_.range.baseArrayLayer,
                             {0, 0, static_cast<int32_t>(shape_.range.baseArrayLayer)});
    if (lifetime == Lifetime::OfView) blockViews_ = &device.blockViews();
    const void* owner = blockViews_ ? static_cast<const void*>(this) : &image_;
    descriptor_.blocksWritten =
        device.blockViews().add(owner, markStaleCommand(region, {blocks.width, blocks.height, blocks.layers}));
    storageDescriptor_.blocksWritten = colorOrDepthSurface_.blocksWritten = descriptor_.blocksWritten;
}

ImageView::~ImageView() {
    if (blockViews_) blockViews_->remove(this);
}

Surface ImageView::layersOf(VkImageAspectFlags aspect) const {
    Surface surface = image_.surface(aspect, shape_.range.baseMipLevel);
    surface.data = surface.row(0, shape_.range.baseArrayLayer);
    if (shape_.type != VK_IMAGE_VIEW_TYPE_3D) surface.layers = shape_.range.layerCount;
    return surface;
}

Surface ImageView::findColorOrDepthSurface() const {
    const FormatInfo& info = formatInfo(shape_.format);
    if (!info.isColor()) return info.hasDepth() ? layersOf(VK_IMAGE_ASPECT_DEPTH_BIT) : Surface{};

    // Each block of a compressed image is one texel of a view that can be drawn to.
    Surface surface = layersOf(shape_.range.aspectMask);
    const FormatInfo& stored = formatInfo(surface.format);
    surface.width = countBlocks(surface.width, stored.blockWidth);
    surface.height = countBlocks(surface.height, stored.blockHeight);
    surface.format = shape_.format;
    return surface;
}

BufferView::BufferView(const VkBufferViewCreateInfo& info)
    : descriptor_(makeTexelBufferDescriptor(Buffer::from(info.buffer)->data(info.offset), info.format,
                                            Buffer::from(info.buffer)->rangeBytes(info.offset, info.range))) {}

VkResult createImageView(VkDevice device, const VkImageViewCreateInfo* info, const VkAllocationCallbacks* allocator,
                         VkImageView* view) {
    return create<ImageView>(device, allocator, view, *info);
}

void destroyImageView(VkDevice device, VkImageView view, const VkAllocationCallbacks* allocator) {
    destroy<ImageView>(device, view, allocator);
}

VkResult createBufferView(VkDevice device, const VkBufferViewCreateInfo* info, const VkAllocationCallbacks* allocator,
                          VkBufferView* view) {
    return create<BufferView>(device, allocator, view, *info);
}

void destroyBufferView(VkDevice device, VkBufferView view, const VkAllocationCallbacks* allocator) {
    destroy<BufferView>(device, view, allocator);
}

}  // namespace frisket::api
