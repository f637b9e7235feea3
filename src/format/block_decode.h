// Decoding of BC, ETC2, EAC and ASTC blocks into texels that samplers can read.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

#include "format/surface.h"

namespace frisket {

// In blocks.
struct BlockRect {
    uint32_t x = 0;
    uint32_t y = 0;
    uint32_t width = 0;
    uint32_t height = 0;
};

// `decoded` is in the FormatInfo::decodedFormat of `blocks`, and has room for whole blocks.
void decodeBlocks(const Surface& blocks, const Surface& decoded, uint32_t layer, const BlockRect& rect);

}  // namespace frisket
