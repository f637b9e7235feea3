#include "texture/descriptor.h"

#include "texture/sampler_key.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace frisket {
namespace {

VkClearColorValue standardBorderColor(VkBorderColor color) {
    switch (color) {
        case VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK: return {.float32 = {0, 0, 0, 1}};
        case VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE: return {.float32 = {1, 1, 1, 1}};
        case VK_BORDER_COLOR_INT_OPAQUE_BLACK: return {.int32 = {0, 0, 0, 1}};
        case VK_BORDER_COLOR_INT_OPAQUE_WHITE: return {.int32 = {1, 1, 1, 1}};
        default: return {};
    }
}

bool isCustom(VkBorderColor color) {
    return color == VK_BORDER_COLOR_FLOAT_CUSTOM_EXT || color == VK_BORDER_COLOR_INT_CUSTOM_EXT;
}

BorderKind borderKindOf(const VkSamplerCreateInfo& info) {
    constexpr VkSamplerAddressMode kBorder = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
    if (info.addressModeU != kBorder && info.addressModeV != kBorder && info.addressModeW != kBorder)
        return kTransparentBlackBorder;
    switch (info.borderColor) {
        case VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK: return kTransparentBlackBorder;
        case VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK: return kOpaqueBlackBorder;
        case VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE: return kOpaqueWhiteBorder;
        default: return kCustomBorder;
    }
}

// In double precision, so that the C library's last bit does not show.
float powerOfTwo(double exponent) { return static_cast<float>(std::exp2(std::clamp(exponent, -64.0, 64.0))); }

SamplerKey keyOf(const VkSamplerCreateInfo& info) {
    SamplerKey key;
    key.magLinear = info.magFilter == VK_FILTER_LINEAR;
    key.minLinear = info.minFilter == VK_FILTER_LINEAR;
    key.mipLinear = info.mipmapMode == VK_SAMPLER_MIPMAP_MODE_LINEAR;
    key.addressModeU = info.addressModeU;
    key.addressModeV = info.addressModeV;
    key.addressModeW = info.addressModeW;
    if (info.compareEnable) key.compareOp = info.compareOp;
    // Whoever asks for nearest filtering both ways wants single texels, which an anisotropic filter would blur.
    key.anisotropic = info.anisotropyEnable && info.maxAnisotropy > 1 && key.isLinear();
    key.unnormalizedCoordinates = info.unnormalizedCoordinates != VK_FALSE;
    key.nonSeamlessCubeMap = (info.flags & VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT) != 0;
    key.border = borderKindOf(info);
    return key;
}

}  // namespace

SamplerDescriptor makeSamplerDescriptor(const VkSamplerCreateInfo& info) {
    SamplerKey key = keyOf(info);
    VkClearColorValue borderColor = standardBorderColor(info.borderColor);
    for (auto* next = static_cast<const VkBaseInStructure*>(info.pNext); next != nullptr; next = next->pNext) {
        if (next->sType == VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO) {
            key.reductionMode = reinterpret_cast<const VkSamplerReductionModeCreateInfo*>(next)->reductionMode;
        }
        if (next->sType == VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT &&
            isCustom(info.borderColor)) {
            borderColor = reinterpret_cast<const VkSamplerCustomBorderColorCreateInfoEXT*>(next)->customBorderColor;
        }
    }
    if (!key.averages()) key.anisotropic = false;
    const float bias = std::clamp(info.mipLodBias, -kMaxSamplerLodBias, kMaxSamplerLodBias);
    return {.key = std::bit_cast<uint32_t>(key),
            .mipLodBias = bias,
            .minLod = info.minLod,
            .maxLod = info.maxLod,
            .maxAnisotropy = key.anisotropic ? std::min(info.maxAnisotropy, kMaxSamplerAnisotropy) : 1,
            .borderColor = borderColor,
            .biasFactor = powerOfTwo(bias),
            .minSquaredScale = powerOfTwo(2 * info.minLod),
            .maxSquaredScale = powerOfTwo(2 * info.maxLod)};
}

}  // namespace frisket
