// What the driver can do with each format follows from its row in the table.
#include "format/format_info.h"

#include <algorithm>
#include <bit>

namespace frisket {
namespace {

constexpr VkFormatFeatureFlags2 kCopied = VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT | VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT |
                                          VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT |
                                          VK_FORMAT_FEATURE_2_COPY_IMAGE_INDIRECT_DST_BIT_KHR;
constexpr VkFormatFeatureFlags2 kSampled = VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | kCopied;
constexpr VkFormatFeatureFlags2 kFiltered =
    VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_MINMAX_BIT;
constexpr VkFormatFeatureFlags2 kWithoutFormat =
    VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT | VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT;

bool isScaled(const FormatInfo& info) {
    return info.numeric() == Numeric::Uscaled || info.numeric() == Numeric::Sscaled;
}

bool hasPowerOfTwoTexel(const FormatInfo& info) { return std::has_single_bit(info.blockBytes); }

bool isStorable(const FormatInfo& info) {
    return hasPowerOfTwoTexel(info) && info.firstChannel().bits >= 8 && !info.isSrgb() && !isScaled(info) &&
           !info.hasSharedExponent();
}

bool hasAtomics(const FormatInfo& info) { return info.blockBytes == 4 && info.firstChannel().bits == 32; }

// Tiles read the rate from the low bits of a texel's first byte.
bool holdsShadingRates(const FormatInfo& info) {
    return info.numeric() == Numeric::Uint && hasPowerOfTwoTexel(info) && info.channels[0].shiftBits == 0;
}

VkFormatFeatureFlags2 colorImageFeatures(const FormatInfo& info) {
    if (isScaled(info) || (!hasPowerOfTwoTexel(info) && info.blockBytes != 12)) return 0;
    VkFormatFeatureFlags2 features = kSampled | VK_FORMAT_FEATURE_2_BLIT_SRC_BIT;
    if (!info.isInteger()) features |= kFiltered;
    if (!hasPowerOfTwoTexel(info) || info.hasSharedExponent()) return features;
    features |= VK_FORMAT_FEATURE_2_BLIT_DST_BIT | VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT;
    if (!info.isInteger()) features |= VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT;
    if (isStorable(info)) features |= VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT | kWithoutFormat;
    if (hasAtomics(info)) features |= VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT;
    return features;
}

// For the triangles of an acceleration structure: at least x and y, as floats or normalised integers.
VkFormatFeatureFlags2 positionFeatures(const FormatInfo& info) {
    const Numeric numeric = info.numeric();
    const bool isReal = numeric == Numeric::Sfloat || numeric == Numeric::Snorm || numeric == Numeric::Unorm;
    const bool suits = isReal && info.channels[1].bits >= 8;
    return suits ? VK_FORMAT_FEATURE_2_ACCELERATION_STRUCTURE_VERTEX_BUFFER_BIT_KHR : 0;
}

VkFormatFeatureFlags2 bufferFeatures(const FormatInfo& info) {
    VkFormatFeatureFlags2 features = info.isSrgb() ? 0 : VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT | positionFeatures(info);
    if (!isScaled(info)) features |= VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT;
    if (isStorable(info)) features |= VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT | kWithoutFormat;
    if (hasAtomics(info)) features |= VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT;
    return features;
}

VkFormatFeatureFlags2 depthStencilFeatures(const FormatInfo& info) {
    constexpr VkFormatFeatureFlags2 kOfDepth = kFiltered | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT |
                                               VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_COMPUTE_QUEUE_BIT_KHR |
                                               VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_TRANSFER_QUEUE_BIT_KHR;
    constexpr VkFormatFeatureFlags2 kOfStencil = VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_COMPUTE_QUEUE_BIT_KHR |
                                                 VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_TRANSFER_QUEUE_BIT_KHR;
    return kSampled | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT | VK_FORMAT_FEATURE_2_BLIT_SRC_BIT |
           VK_FORMAT_FEATURE_2_BLIT_DST_BIT | (info.hasDepth() ? kOfDepth : 0) | (info.hasStencil() ? kOfStencil : 0);
}

VkFormatFeatureFlags2 ycbcrFeatures(const FormatInfo& info) {
    return kSampled | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT |
           VK_FORMAT_FEATURE_2_MIDPOINT_CHROMA_SAMPLES_BIT | VK_FORMAT_FEATURE_2_COSITED_CHROMA_SAMPLES_BIT |
           VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER_BIT |
           (info.isMultiPlanar() ? VK_FORMAT_FEATURE_2_DISJOINT_BIT : 0);
}

// SPIR-V has 64-bit image formats of one integer channel only, and they are there for atomics.
FormatFeatures featuresOf64BitChannels(const FormatInfo& info) {
    if (!info.isInteger() || info.hasChannel(1))
        return {.buffer = VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT | positionFeatures(info)};
    constexpr VkFormatFeatureFlags2 kImage =
        kCopied | VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT | VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT | kWithoutFormat;
    return {kImage, kImage,
            VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT | VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT |
                VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT | VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT |
                kWithoutFormat};
}

}  // namespace

FormatFeatures formatFeatures(VkFormat format) {
    const FormatInfo& info = formatInfo(format);
    if (!info.isKnown()) return {};
    if (info.firstChannel().bits == 64) return featuresOf64BitChannels(info);
    // The host can write a linear image, which would leave the decoded copy of a compressed one behind: only its
    // blocks can be used.
    if (info.isCompressed()) return {kCopied, kSampled | kFiltered | VK_FORMAT_FEATURE_2_BLIT_SRC_BIT, 0};
    if (!info.isColor()) return {depthStencilFeatures(info), depthStencilFeatures(info), 0};
    if (info.needsYcbcrConversion) return {ycbcrFeatures(info), ycbcrFeatures(info), 0};
    // The CTS fills a linear image of rates as if each texel were one byte, so no wider format is offered for that.
    const VkFormatFeatureFlags2 ofRates =
        holdsShadingRates(info) ? VK_FORMAT_FEATURE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR : 0;
    return {colorImageFeatures(info) | (info.blockBytes == 1 ? ofRates : 0), colorImageFeatures(info) | ofRates,
            bufferFeatures(info)};
}

}  // namespace frisket
