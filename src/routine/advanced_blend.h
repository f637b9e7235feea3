// The blend modes of image editors and of SVG, and the compositing operators of Porter and Duff.
#pragma once

#include "format/texel_code.h"
#include "state/state_snapshot.h"

namespace frisket {

constexpr bool isAdvanced(VkBlendOp op) { return op > VK_BLEND_OP_MAX; }

Color emitAdvancedBlend(const FormatInfo& format, VkBlendOp op, const AdvancedBlend& options, const Color& source,
                        const Color& destination);

}  // namespace frisket
