#include "api/resource/image.h"

#include <cinttypes>
#include <span>

#include "api/core/structures.h"
#include "api/device/device.h"
#include "api/entry_points.h"
#include "api/resource/image_region.h"
#include "api/resource/memory.h"
#include "base/error.h"
#include "base/settings.h"
#include "exec/sparse/sparse_image.h"
#include "exec/sparse/sparse_range.h"
#include "inspect/catalog.h"

namespace frisket::api {
namespace {

static_assert(kMemoryAlignmentBytes % kImageAlignmentBytes == 0);

bool viewsMayHaveFormat(const VkImageCreateInfo& info, VkFormat format) {
    if (format == VK_FORMAT_UNDEFINED || !(info.flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT)) return false;
    const auto* list = findInChain<VkImageFormatListCreateInfo>(info);
    return !list || list->viewFormatCount == 0 ||
           std::ranges::count(std::span(list->pViewFormats, list->viewFormatCount), format) != 0;
}

ImageShape shapeOf(const VkImageCreateInfo& info) {
    if (!formatInfo(info.format).isKnown()) fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "format %d is unknown", info.format);
    const bool isPartlyResident = (info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) != 0;
    if (isPartlyResident && !hasSparseBlocks(formatInfo(info.format)))
        fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "an image of format %s cannot be partially resident",
             formatInfo(info.format).name);
    return {.format = info.format,
            .extent = info.extent,
            .mipLevels = info.mipLevels,
            .arrayLayers = info.arrayLayers,
            .samples = static_cast<uint32_t>(info.samples),
            .disjoint = (info.flags & VK_IMAGE_CREATE_DISJOINT_BIT) && formatInfo(info.format).isMultiPlanar(),
            .hasBothDecodings = viewsMayHaveFormat(info, formatInfo(info.format).otherDecoding),
            .isPartlyResident = isPartlyResident};
}

bool isSparseImage(const VkImageCreateInfo& info) { return (info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) != 0; }

// Without the aspect of a plane, of the whole image.
VkMemoryRequirements requirementsOf(const ImageLayout& layout, VkImageType type, bool isSparse,
                                    VkImageAspectFlags planeAspect) {
    if (layout.shape().isPartlyResident)
        return sparseRequirementsFor(BlockGrid(layout, type).blockCount() * kSparseBlockBytes);
    if (isSparse) return sparseRequirementsFor(layout.sizeBytes());
    return requirementsFor(layout.shape().disjoint && planeAspect ? layout.planeSizeBytes(planeAspect)
                                                                  : layout.sizeBytes());
}

VkMemoryRequirements requirementsOf(const Image& image, VkImageAspectFlags planeAspect) {
    return requirementsOf(image.layout(), image.type(), image.isSparse(), planeAspect);
}

void describeSubresource(const Image& image, const VkImageSubresource& subresource, VkSubresourceLayout2& layout) {
    layout.subresourceLayout = image.layout().subresourceLayout(subresource);
    if (auto* hostCopy = findInChain<VkSubresourceHostMemcpySize>(layout)) {
        const ImageRegion region(image, subresource.aspectMask, subresource.mipLevel, 0, {});
        const MemoryBox packed = region.packedBox(nullptr, {region.surface.width, region.surface.height});
        hostCopy->size = packed.layerPitchBytes * image.layout().levelExtent(subresource.mipLevel).depth;
    }
}

}  // namespace

Image::Image(const VkImageCreateInfo& info)
    : type_(info.imageType),
      layout_(shapeOf(info)),
      isOpenToShaders_(info.tiling != VK_IMAGE_TILING_OPTIMAL ||
                       (usageOfAllAspects(info) & (VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT)) != 0),
      isSparse_(isSparseImage(info)) {
    // The inspector keeps names by address, and a destroyed image with a name may have had this one.
    if (settings().inspect.isOn()) inspect::Catalog::ofProcess().name(this, "");
    // A layout ends with a margin for samplers. That of a partially resident image is no part of the memory that the
    // program is asked for, and so does not count towards the limit.
    const uint64_t marginBytes = layout_.shape().isPartlyResident ? kImageAlignmentBytes : 0;
    if (layout_.sizeBytes() - marginBytes > maxImageBytes(usageOfAllAspects(info))) {
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "an image of %" PRIu64 " bytes exceeds maxResourceSize",
             layout_.sizeBytes());
    }
}

Image::Image(Device& device, const VkImageCreateInfo& info) : Image(info) {
    if (!isSparse_) return;
    if (layout_.shape().disjoint) fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "a sparse image cannot be disjoint");
    if (layout_.shape().isPartlyResident) {
        sparseImage_ = device.sparseSpace().makeImage(layout_, type_);
        bind(sparseImage_->bytes().data());
    } else {
        sparseRange_ = device.sparseSpace().makeRange(requirementsOf(*this, 0).size, /*isPartlyResident=*/false);
        bind(sparseRange_->bytes().data());
    }
}

VkImageSubresourceRange Image::countedRange(const VkImageSubresourceRange& range) const {
    const ImageShape& shape = layout_.shape();
    VkImageSubresourceRange counted = range;
    if (range.levelCount == VK_REMAINING_MIP_LEVELS) counted.levelCount = shape.mipLevels - range.baseMipLevel;
    if (range.layerCount == VK_REMAINING_ARRAY_LAYERS) counted.layerCount = shape.arrayLayers - range.baseArrayLayer;
    return counted;
}

uint32_t Image::layerCountOf(const VkImageSubresourceLayers& layers) const {
    const bool takesTheRest = layers.layerCount == VK_REMAINING_ARRAY_LAYERS;
    return takesTheRest ? layout_.shape().arrayLayers - layers.baseArrayLayer : layers.layerCount;
}

VkResult createImage(VkDevice device, const VkImageCreateInfo* info, const VkAllocationCallbacks* allocator,
                     VkImage* image) {
    return create<Image>(device, allocator, image, *info);
}

void destroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks* allocator) {
    Device::from(device)->blockViews().remove(Image::from(image));
    destroy<Image>(device, image, allocator);
}

void getImageMemoryRequirements(VkDevice, VkImage image, VkMemoryRequirements* requirements) {
    *requirements = requirementsOf(*Image::from(image), 0);
}

void getImageMemoryRequirements2(VkDevice, const VkImageMemoryRequirementsInfo2* info,
                                 VkMemoryRequirements2* requirements) {
    const auto* plane = findInChain<VkImagePlaneMemoryRequirementsInfo>(*info);
    const VkImageAspectFlags aspect = plane ? plane->planeAspect : VK_IMAGE_ASPECT_PLANE_0_BIT;
    describeRequirements(requirementsOf(*Image::from(info->image), aspect), *requirements);
}

void getDeviceImageMemoryRequirements(VkDevice, const VkDeviceImageMemoryRequirements* info,
                                      VkMemoryRequirements2* requirements) {
    const VkImageCreateInfo& image = *info->pCreateInfo;
    describeRequirements(
        requirementsOf(ImageLayout(shapeOf(image)), image.imageType, isSparseImage(image), info->planeAspect),
        *requirements);
}

void getImageSubresourceLayout(VkDevice, VkImage image, const VkImageSubresource* subresource,
                               VkSubresourceLayout* layout) {
    *layout = Image::from(image)->layout().subresourceLayout(*subresource);
}

void getImageSubresourceLayout2(VkDevice, VkImage image, const VkImageSubresource2* subresource,
                                VkSubresourceLayout2* layout) {
    describeSubresource(*Image::from(image), subresource->imageSubresource, *layout);
}

void getDeviceImageSubresourceLayout(VkDevice, const VkDeviceImageSubresourceInfo* info, VkSubresourceLayout2* layout) {
    describeSubresource(Image(*info->pCreateInfo), info->pSubresource->imageSubresource, *layout);
}

}  // namespace frisket::api
