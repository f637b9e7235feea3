#include "routine/advanced_blend.h"

#include "base/error.h"
#include "jit/ops.h"

namespace frisket {
namespace {

using namespace jit;
using Rgb = std::array<F32s, 3>;

template <typename Function>
Rgb each(const Rgb& color, Function function) {
    return {function(color[0]), function(color[1]), function(color[2])};
}

F32s lowest(const Rgb& c) { return min(min(c[0], c[1]), c[2]); }
F32s highest(const Rgb& c) { return max(max(c[0], c[1]), c[2]); }
F32s luminosity(const Rgb& c) { return c[0] * 0.30F + c[1] * 0.59F + c[2] * 0.11F; }
F32s saturation(const Rgb& c) { return highest(c) - lowest(c); }

// A colour that leaves [0, 1] on the way is drawn toward the grey of that luminosity.
Rgb withLuminosity(const Rgb& base, F32s wanted) {
    const F32s shift = wanted - luminosity(base);
    Rgb color = each(base, [&](F32s c) { return c + shift; });
    const F32s grey = luminosity(color);
    const F32s low = lowest(color);
    const F32s high = highest(color);
    color = each(color, [&](F32s c) { return select(low < 0.0F, grey + (c - grey) * grey / (grey - low), c); });
    return each(color,
                [&](F32s c) { return select(high > 1.0F, grey + (c - grey) * (1.0F - grey) / (high - grey), c); });
}

Rgb withSaturation(const Rgb& base, F32s wanted) {
    const F32s low = lowest(base);
    const F32s own = saturation(base);
    return each(base, [&](F32s c) { return select(own > 0.0F, (c - low) * wanted / own, 0.0F); });
}

F32s hardLight(F32s s, F32s d) { return select(s <= 0.5F, s * d * 2.0F, 1.0F - (1.0F - s) * (1.0F - d) * 2.0F); }

F32s softLight(F32s s, F32s d) {
    const F32s lightening = select(d <= 0.25F, d * ((d * 16.0F - 12.0F) * d + 3.0F), sqrt(d) - d);
    return d + (s * 2.0F - 1.0F) * select(s <= 0.5F, d * (1.0F - d), lightening);
}

F32s mixChannel(VkBlendOp op, F32s s, F32s d) {
    switch (op) {
        case VK_BLEND_OP_MULTIPLY_EXT: return s * d;
        case VK_BLEND_OP_SCREEN_EXT: return s + d - s * d;
        case VK_BLEND_OP_OVERLAY_EXT: return hardLight(d, s);
        case VK_BLEND_OP_DARKEN_EXT: return min(s, d);
        case VK_BLEND_OP_LIGHTEN_EXT: return max(s, d);
        case VK_BLEND_OP_COLORDODGE_EXT:
            return select(d <= 0.0F, 0.0F, select(s < 1.0F, min(d / (1.0F - s), 1.0F), 1.0F));
        case VK_BLEND_OP_COLORBURN_EXT:
            return select(d >= 1.0F, 1.0F, select(s > 0.0F, 1.0F - min((1.0F - d) / s, 1.0F), 0.0F));
        case VK_BLEND_OP_HARDLIGHT_EXT: return hardLight(s, d);
        case VK_BLEND_OP_SOFTLIGHT_EXT: return softLight(s, d);
        case VK_BLEND_OP_DIFFERENCE_EXT: return abs(d - s);
        case VK_BLEND_OP_EXCLUSION_EXT: return s + d - s * d * 2.0F;
        default: fail(VK_ERROR_INITIALIZATION_FAILED, "blend operation %d needs advancedBlendAllOperations", op);
    }
}

// The colour where source and destination overlap.
Rgb mix(VkBlendOp op, const Rgb& s, const Rgb& d) {
    switch (op) {
        case VK_BLEND_OP_HSL_HUE_EXT: return withLuminosity(withSaturation(s, saturation(d)), luminosity(d));
        case VK_BLEND_OP_HSL_SATURATION_EXT: return withLuminosity(withSaturation(d, saturation(s)), luminosity(d));
        case VK_BLEND_OP_HSL_COLOR_EXT: return withLuminosity(s, luminosity(d));
        case VK_BLEND_OP_HSL_LUMINOSITY_EXT: return withLuminosity(d, luminosity(s));
        default: return {mixChannel(op, s[0], d[0]), mixChannel(op, s[1], d[1]), mixChannel(op, s[2], d[2])};
    }
}

Rgb withoutAlpha(const Color& color) {
    return each({color[0], color[1], color[2]}, [&](F32s c) { return select(color[3] == 0.0F, 0.0F, c / color[3]); });
}

}  // namespace

Color emitAdvancedBlend(VkBlendOp op, const Color& source, const Color& destination) {
    const F32s both = source[3] * destination[3];
    const F32s sourceOnly = source[3] * (1.0F - destination[3]);
    const F32s destinationOnly = destination[3] * (1.0F - source[3]);
    const Rgb s = withoutAlpha(source);
    const Rgb d = withoutAlpha(destination);
    const Rgb mixed = mix(op, s, d);
    const auto channel = [&](size_t i) { return mixed[i] * both + s[i] * sourceOnly + d[i] * destinationOnly; };
    return {channel(0), channel(1), channel(2), both + sourceOnly + destinationOnly};
}

}  // namespace frisket
