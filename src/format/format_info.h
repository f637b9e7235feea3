// The one table of formats: what a texel holds, and where.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>
#include <span>

namespace frisket {

enum class Numeric : uint8_t { Unorm, Snorm, Uscaled, Sscaled, Uint, Sint, Ufloat, Sfloat, Srgb };

enum class Compression : uint8_t { None, Bc, Etc2, Eac, Astc };

struct ChannelInfo {
    uint8_t bits = 0;                  // 0 when the format lacks the channel
    uint8_t shiftBits = 0;             // from the lowest bit of the texel, read as one little-endian number
    Numeric numeric = Numeric::Unorm;  // the alpha of an sRGB format is Unorm
};

struct PlaneInfo {
    VkFormat format = VK_FORMAT_UNDEFINED;
    uint8_t widthDivisor = 1;
    uint8_t heightDivisor = 1;
};

constexpr uint32_t kMaxPlanes = 3;
constexpr uint32_t kDepthChannel = 0;
constexpr uint32_t kStencilChannel = 1;

struct FormatInfo {
    VkFormat format = VK_FORMAT_UNDEFINED;
    const char* name = "UNDEFINED";
    VkImageAspectFlags aspects = 0;  // colour, or depth and stencil
    uint8_t blockBytes = 0;          // of a texel, or of a block when the format is compressed or packs 4:2:2
    uint8_t blockWidth = 1;
    uint8_t blockHeight = 1;
    // R, G, B, A; or depth at kDepthChannel and stencil at kStencilChannel. For a compressed format, or one of several
    // planes, they tell only which channels exist and how precise they are.
    std::array<ChannelInfo, 4> channels{};
    Compression compression = Compression::None;
    VkFormat decodedFormat = VK_FORMAT_UNDEFINED;  // what the blocks of a compressed format decode to
    // The compressed format that a view may have instead, if that decodes the same blocks to other bytes.
    VkFormat otherDecoding = VK_FORMAT_UNDEFINED;
    VkFormat withoutSrgb = VK_FORMAT_UNDEFINED;  // the UNORM format with the bits of an sRGB one; otherwise `format`
    bool needsYcbcrConversion = false;
    // The separate stretches of memory of an image. D16S8 and D32S8 have two, depth then stencil; D24S8 has one.
    uint8_t planeCount = 0;
    std::array<PlaneInfo, kMaxPlanes> planes{};

    bool isKnown() const { return aspects != 0; }
    bool isColor() const { return (aspects & VK_IMAGE_ASPECT_COLOR_BIT) != 0; }
    bool hasDepth() const { return (aspects & VK_IMAGE_ASPECT_DEPTH_BIT) != 0; }
    bool hasStencil() const { return (aspects & VK_IMAGE_ASPECT_STENCIL_BIT) != 0; }
    bool hasChannel(uint32_t channel) const { return channels[channel].bits != 0; }
    bool isCompressed() const { return compression != Compression::None; }
    bool isMultiPlanar() const { return isColor() && planeCount > 1; }
    bool packsChromaPairs() const { return needsYcbcrConversion && blockWidth == 2; }  // the packed 4:2:2 formats
    bool hasSharedExponent() const { return format == VK_FORMAT_E5B9G9R9_UFLOAT_PACK32; }

    // Red or depth; for S8 it is stencil, and for A8 alpha.
    const ChannelInfo& firstChannel() const { return channels[hasChannel(0) ? 0 : hasChannel(1) ? 1 : 3]; }
    Numeric numeric() const { return firstChannel().numeric; }
    bool isInteger() const { return numeric() == Numeric::Uint || numeric() == Numeric::Sint; }
    bool isFloat() const { return numeric() == Numeric::Ufloat || numeric() == Numeric::Sfloat; }
    bool isSrgb() const { return numeric() == Numeric::Srgb; }
    uint32_t wordCount() const { return (blockBytes + 3u) / 4u; }

    // The plane that holds one aspect.
    uint32_t planeOf(VkImageAspectFlags aspect) const {
        if (aspect == VK_IMAGE_ASPECT_PLANE_2_BIT) return 2;
        if (aspect == VK_IMAGE_ASPECT_PLANE_1_BIT) return 1;
        return aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? planeCount - 1u : 0u;
    }
};

// Any value may be asked for: a format that the table lacks gives a row that is not isKnown().
const FormatInfo& formatInfo(VkFormat format);
std::span<const FormatInfo> allFormats();

// What the driver can do with a format. The low 31 bits of each are the VkFormatFeatureFlags.
struct FormatFeatures {
    VkFormatFeatureFlags2 linearTiling = 0;
    VkFormatFeatureFlags2 optimalTiling = 0;
    VkFormatFeatureFlags2 buffer = 0;
};

FormatFeatures formatFeatures(VkFormat format);

}  // namespace frisket
