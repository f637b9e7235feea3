// What the specification says about the seven depth-stencil formats.
#pragma once

#include <vulkan/vulkan.h>

#include <bit>
#include <cmath>
#include <cstdint>

namespace frisket::test {

struct DepthStencilFormat {
    VkFormat format;
    const char* name;
    uint32_t depthBits;
    bool hasStencil;

    bool hasDepth() const { return depthBits != 0; }
    bool isFloat() const { return depthBits == 32; }
    uint32_t depthMask() const { return uint32_t((uint64_t{1} << depthBits) - 1); }

    // A depth's code is the bits that the attachment holds. For depths in 0..1, codes order as depths do.
    uint32_t encode(float depth) const {
        return isFloat() ? std::bit_cast<uint32_t>(depth) : uint32_t(std::lround(double(depth) * depthMask()));
    }
    float decode(uint32_t code) const {
        return isFloat() ? std::bit_cast<float>(code) : float(double(code) / depthMask());
    }
};

constexpr DepthStencilFormat kDepthStencilTable[] = {
    {VK_FORMAT_S8_UINT, "S8", 0, true},
    {VK_FORMAT_D16_UNORM, "D16", 16, false},
    {VK_FORMAT_X8_D24_UNORM_PACK32, "X8D24", 24, false},
    {VK_FORMAT_D32_SFLOAT, "D32", 32, false},
    {VK_FORMAT_D16_UNORM_S8_UINT, "D16S8", 16, true},
    {VK_FORMAT_D24_UNORM_S8_UINT, "D24S8", 24, true},
    {VK_FORMAT_D32_SFLOAT_S8_UINT, "D32S8", 32, true},
};

constexpr VkFormat kCombinedFormats[] = {VK_FORMAT_D16_UNORM_S8_UINT, VK_FORMAT_D24_UNORM_S8_UINT,
                                         VK_FORMAT_D32_SFLOAT_S8_UINT};
constexpr VkFormat kStencilFormats[] = {VK_FORMAT_S8_UINT, VK_FORMAT_D16_UNORM_S8_UINT, VK_FORMAT_D24_UNORM_S8_UINT,
                                        VK_FORMAT_D32_SFLOAT_S8_UINT};
constexpr VkFormat kDepthFormats[] = {VK_FORMAT_D16_UNORM,         VK_FORMAT_X8_D24_UNORM_PACK32,
                                      VK_FORMAT_D32_SFLOAT,        VK_FORMAT_D16_UNORM_S8_UINT,
                                      VK_FORMAT_D24_UNORM_S8_UINT, VK_FORMAT_D32_SFLOAT_S8_UINT};

// Any other format has neither aspect.
constexpr DepthStencilFormat depthStencilFormat(VkFormat format) {
    for (const DepthStencilFormat& row : kDepthStencilTable) {
        if (row.format == format) return row;
    }
    return {format, "None", 0, false};
}

inline VkImageAspectFlags aspectsOf(VkFormat format) {
    const DepthStencilFormat facts = depthStencilFormat(format);
    VkImageAspectFlags aspects = 0;
    if (facts.hasDepth()) aspects |= VK_IMAGE_ASPECT_DEPTH_BIT;
    if (facts.hasStencil) aspects |= VK_IMAGE_ASPECT_STENCIL_BIT;
    return aspects != 0 ? aspects : VkImageAspectFlags{VK_IMAGE_ASPECT_COLOR_BIT};
}

}  // namespace frisket::test
