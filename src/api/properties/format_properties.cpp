// What the physical device can do with a format, and with an image of it.
#include <bit>

#include "api/core/structures.h"
#include "api/entry_points.h"
#include "api/resource/image.h"
#include "api/resource/image_limits.h"
#include "api/resource/memory.h"
#include "exec/sparse/block_grid.h"
#include "format/format_info.h"
#include "texture/image_layout.h"

namespace frisket::api {
namespace {

constexpr VkFormatFeatureFlags2 kAttachmentFeatures =
    VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT;

constexpr VkFormatFeatureFlags2 kAnyFeature = ~VkFormatFeatureFlags2{0};

struct UsageNeed {
    VkImageUsageFlags usage;
    VkFormatFeatureFlags2 anyOfFeatures;
};

constexpr UsageNeed kUsageNeeds[] = {
    {VK_IMAGE_USAGE_TRANSFER_SRC_BIT, VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT},
    {VK_IMAGE_USAGE_TRANSFER_DST_BIT, VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT},
    {VK_IMAGE_USAGE_SAMPLED_BIT, VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT},
    {VK_IMAGE_USAGE_STORAGE_BIT, VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT},
    {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT},
    {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT},
    {VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, kAttachmentFeatures},
    {VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR,
     VK_FORMAT_FEATURE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR},
    {VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT, kAnyFeature},
    {VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT, kAnyFeature},
    {VK_IMAGE_USAGE_HOST_TRANSFER_BIT, VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT},
};

constexpr VkImageCreateFlags kSparseFlags =
    VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT | VK_IMAGE_CREATE_SPARSE_ALIASED_BIT;

// A query may name any flag, usage, type or tiling, also those of extensions that are not offered.
constexpr VkImageCreateFlags kSupportedFlags =
    VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT | VK_IMAGE_CREATE_ALIAS_BIT |
    VK_IMAGE_CREATE_SPLIT_INSTANCE_BIND_REGIONS_BIT | VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT |
    VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT |
    VK_IMAGE_CREATE_DISJOINT_BIT | VK_IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT |
    VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT | VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT |
    VK_IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR | kSparseFlags;

VkFormatFeatureFlags2 tilingFeatures(VkFormat format, VkImageTiling tiling) {
    const FormatFeatures features = formatFeatures(format);
    if (tiling == VK_IMAGE_TILING_LINEAR) return features.linearTiling;
    return tiling == VK_IMAGE_TILING_OPTIMAL ? features.optimalTiling : 0;
}

// With extended usage it is enough that some view could serve: one with texels as large as a block, or as a plane's.
VkFormatFeatureFlags2 featuresOfAnyView(const FormatInfo& format, VkImageTiling tiling) {
    VkFormatFeatureFlags2 features = tilingFeatures(format.format, tiling);
    if (!format.isColor()) return features;
    for (uint32_t plane = 0; plane < format.planeCount; ++plane) {
        const uint32_t blockBytes = formatInfo(format.planes[plane].format).blockBytes;
        for (const FormatInfo& view : allFormats()) {
            if (view.isColor() && view.blockBytes == blockBytes) features |= tilingFeatures(view.format, tiling);
        }
    }
    return features;
}

bool supportsUsage(const VkPhysicalDeviceImageFormatInfo2& info, const FormatInfo& format) {
    const VkFormatFeatureFlags2 features = (info.flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT)
                                               ? featuresOfAnyView(format, info.tiling)
                                               : tilingFeatures(info.format, info.tiling);
    VkImageUsageFlags supported = 0;
    for (const UsageNeed& need : kUsageNeeds) supported |= (features & need.anyOfFeatures) ? need.usage : 0;
    return (usageOfAllAspects(info) & ~supported) == 0;
}

bool supportsType(VkImageType type, const FormatInfo& format) {
    if (type == VK_IMAGE_TYPE_2D) return true;
    if (format.needsYcbcrConversion) return false;
    if (type == VK_IMAGE_TYPE_1D) return !format.isCompressed();
    return type == VK_IMAGE_TYPE_3D;
}

// Zero for an image that is not shared.
VkExternalMemoryHandleTypeFlagBits handleTypeOf(const VkPhysicalDeviceImageFormatInfo2& info) {
    const auto* external = findInChain<VkPhysicalDeviceExternalImageFormatInfo>(info);
    return external ? external->handleType : VkExternalMemoryHandleTypeFlagBits{};
}

bool canBeSparse(const VkPhysicalDeviceImageFormatInfo2& info, const FormatInfo& format) {
    if (handleTypeOf(info) || ((info.flags & VK_IMAGE_CREATE_DISJOINT_BIT) && format.isMultiPlanar())) return false;
    if (!(info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT)) return true;
    return info.tiling == VK_IMAGE_TILING_OPTIMAL && info.type != VK_IMAGE_TYPE_1D && hasSparseBlocks(format);
}

bool supportsImage(const VkPhysicalDeviceImageFormatInfo2& info, const FormatInfo& format) {
    if (info.flags & ~kSupportedFlags) return false;
    if ((info.flags & kSparseFlags) && !canBeSparse(info, format)) return false;
    if (handleTypeOf(info) && externalMemoryProperties(handleTypeOf(info)).externalMemoryFeatures == 0) return false;
    return tilingFeatures(info.format, info.tiling) != 0 && supportsType(info.type, format) &&
           supportsUsage(info, format);
}

VkExtent3D maxExtent(VkImageType type, bool isCube) {
    if (type == VK_IMAGE_TYPE_1D) return {kMaxImageDimension2D, 1, 1};
    if (type == VK_IMAGE_TYPE_3D) return {kMaxImageDimension3D, kMaxImageDimension3D, kMaxImageDimension3D};
    const uint32_t side = isCube ? kMaxImageDimensionCube : kMaxImageDimension2D;
    return {side, side, 1};
}

VkImageFormatProperties imageLimits(const VkPhysicalDeviceImageFormatInfo2& info, const FormatInfo& format) {
    const bool isCube = (info.flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) != 0;
    const bool canMultisample = info.type == VK_IMAGE_TYPE_2D && info.tiling == VK_IMAGE_TILING_OPTIMAL && !isCube &&
                                !format.needsYcbcrConversion &&
                                (tilingFeatures(info.format, info.tiling) & kAttachmentFeatures);
    const VkExtent3D extent = maxExtent(info.type, isCube);
    return {
        .maxExtent = extent,
        .maxMipLevels = format.needsYcbcrConversion ? 1 : static_cast<uint32_t>(std::bit_width(extent.width)),
        .maxArrayLayers = info.type == VK_IMAGE_TYPE_3D ? 1 : kMaxImageArrayLayers,
        .sampleCounts = canMultisample ? kSampleCounts : VkSampleCountFlags{VK_SAMPLE_COUNT_1_BIT},
        .maxResourceSize = maxImageBytes(usageOfAllAspects(info)),
    };
}

std::vector<VkSparseImageFormatProperties> sparseProperties(const VkPhysicalDeviceSparseImageFormatInfo2& sparse) {
    const VkPhysicalDeviceImageFormatInfo2 info{kStructureType<VkPhysicalDeviceImageFormatInfo2>,
                                                nullptr,
                                                sparse.format,
                                                sparse.type,
                                                sparse.tiling,
                                                sparse.usage,
                                                kSparseFlags};
    const FormatInfo& format = formatInfo(info.format);
    if (!supportsImage(info, format) || !(imageLimits(info, format).sampleCounts & sparse.samples)) return {};
    return sparseFormatProperties(format, sparse.type, sparse.samples);
}

}  // namespace

void getPhysicalDeviceFormatProperties(VkPhysicalDevice, VkFormat format, VkFormatProperties* properties) {
    const auto low = [](VkFormatFeatureFlags2 flags) { return static_cast<VkFormatFeatureFlags>(flags & INT32_MAX); };
    const FormatFeatures features = formatFeatures(format);
    *properties = {low(features.linearTiling), low(features.optimalTiling), low(features.buffer)};
}

void getPhysicalDeviceFormatProperties2(VkPhysicalDevice device, VkFormat format, VkFormatProperties2* properties) {
    getPhysicalDeviceFormatProperties(device, format, &properties->formatProperties);
    if (auto* wide = findInChain<VkFormatProperties3>(*properties)) {
        const FormatFeatures features = formatFeatures(format);
        *wide = {wide->sType, wide->pNext, features.linearTiling, features.optimalTiling, features.buffer};
    }
    if (auto* resolve = findInChain<VkSubpassResolvePerformanceQueryEXT>(*properties)) resolve->optimal = VK_TRUE;
}

VkResult getPhysicalDeviceImageFormatProperties2(VkPhysicalDevice, const VkPhysicalDeviceImageFormatInfo2* info,
                                                 VkImageFormatProperties2* properties) {
    const FormatInfo& format = formatInfo(info->format);
    const bool isSupported = supportsImage(*info, format);
    properties->imageFormatProperties = isSupported ? imageLimits(*info, format) : VkImageFormatProperties{};
    if (auto* external = findInChain<VkExternalImageFormatProperties>(*properties)) {
        external->externalMemoryProperties = externalMemoryProperties(handleTypeOf(*info));
    }
    if (auto* ycbcr = findInChain<VkSamplerYcbcrConversionImageFormatProperties>(*properties)) {
        ycbcr->combinedImageSamplerDescriptorCount = 1;
    }
    if (auto* hostCopy = findInChain<VkHostImageCopyDevicePerformanceQuery>(*properties)) {
        hostCopy->optimalDeviceAccess = hostCopy->identicalMemoryLayout = VK_TRUE;
    }
    return isSupported ? VK_SUCCESS : VK_ERROR_FORMAT_NOT_SUPPORTED;
}

VkResult getPhysicalDeviceImageFormatProperties(VkPhysicalDevice device, VkFormat format, VkImageType type,
                                                VkImageTiling tiling, VkImageUsageFlags usage, VkImageCreateFlags flags,
                                                VkImageFormatProperties* properties) {
    const VkPhysicalDeviceImageFormatInfo2 info{
        kStructureType<VkPhysicalDeviceImageFormatInfo2>, nullptr, format, type, tiling, usage, flags};
    VkImageFormatProperties2 chain{kStructureType<VkImageFormatProperties2>};
    const VkResult result = getPhysicalDeviceImageFormatProperties2(device, &info, &chain);
    *properties = chain.imageFormatProperties;
    return result;
}

void getPhysicalDeviceSparseImageFormatProperties(VkPhysicalDevice, VkFormat format, VkImageType type,
                                                  VkSampleCountFlagBits samples, VkImageUsageFlags usage,
                                                  VkImageTiling tiling, uint32_t* count,
                                                  VkSparseImageFormatProperties* properties) {
    enumerate(sparseProperties({.format = format, .type = type, .samples = samples, .usage = usage, .tiling = tiling}),
              count, properties);
}

void getPhysicalDeviceSparseImageFormatProperties2(VkPhysicalDevice, const VkPhysicalDeviceSparseImageFormatInfo2* info,
                                                   uint32_t* count, VkSparseImageFormatProperties2* properties) {
    enumerate(sparseProperties(*info), count, properties, [](auto& out, const auto& item) { out.properties = item; });
}

}  // namespace frisket::api
