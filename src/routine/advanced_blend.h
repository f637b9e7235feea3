// The blend modes of image editors and of SVG, for premultiplied colours whose coverage is uncorrelated.
#pragma once

#include "format/texel_code.h"

namespace frisket {

constexpr bool isAdvanced(VkBlendOp op) { return op > VK_BLEND_OP_MAX; }

Color emitAdvancedBlend(VkBlendOp op, const Color& source, const Color& destination);

}  // namespace frisket
