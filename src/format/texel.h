// Packing one value into a texel on the host, for clears.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

namespace frisket {

// The first FormatInfo::blockBytes bytes are the texel as it lies in memory; the rest are zero.
using PackedTexel = std::array<uint32_t, 4>;

// Gives the same bits as the generated code of packTexel.
PackedTexel packColor(VkFormat format, const VkClearColorValue& color);

// The depth bits of any format with depth: 16 or 24 bits of unorm in the low end, or the bits of a float.
uint32_t packDepth(VkFormat format, float depth);

}  // namespace frisket
