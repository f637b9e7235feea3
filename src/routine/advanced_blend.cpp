#include "routine/advanced_blend.h"

#include <algorithm>

#include "base/error.h"
#include "jit/builder/ops.h"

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

F32s vividLight(F32s s, F32s d) {
    const F32s burnt = select(s > 0.0F, 1.0F - min((1.0F - d) / (s * 2.0F), 1.0F), 0.0F);
    const F32s dodged = select(s < 1.0F, min(d / ((1.0F - s) * 2.0F), 1.0F), 1.0F);
    return select(s < 0.5F, burnt, dodged);
}

F32s pinLight(F32s s, F32s d) {
    const F32s raised = s * 2.0F - 1.0F;
    return select(raised > d, max(raised, 0.0F), min(s * 2.0F, d));
}

F32s mixChannel(VkBlendOp op, F32s s, F32s d) {
    switch (op) {
        case VK_BLEND_OP_ZERO_EXT:
        case VK_BLEND_OP_SRC_OUT_EXT:
        case VK_BLEND_OP_DST_OUT_EXT:
        case VK_BLEND_OP_XOR_EXT: return 0.0F;
        case VK_BLEND_OP_SRC_EXT:
        case VK_BLEND_OP_SRC_OVER_EXT:
        case VK_BLEND_OP_SRC_IN_EXT:
        case VK_BLEND_OP_SRC_ATOP_EXT: return s;
        case VK_BLEND_OP_DST_EXT:
        case VK_BLEND_OP_DST_OVER_EXT:
        case VK_BLEND_OP_DST_IN_EXT:
        case VK_BLEND_OP_DST_ATOP_EXT: return d;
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
        case VK_BLEND_OP_INVERT_EXT: return 1.0F - d;
        case VK_BLEND_OP_INVERT_RGB_EXT: return s * (1.0F - d);
        case VK_BLEND_OP_LINEARDODGE_EXT: return min(s + d, 1.0F);
        case VK_BLEND_OP_LINEARBURN_EXT: return max(s + d - 1.0F, 0.0F);
        case VK_BLEND_OP_VIVIDLIGHT_EXT: return vividLight(s, d);
        case VK_BLEND_OP_LINEARLIGHT_EXT: return clamp(s * 2.0F + d - 1.0F, 0.0F, 1.0F);
        case VK_BLEND_OP_PINLIGHT_EXT: return pinLight(s, d);
        default: fail(VK_ERROR_INITIALIZATION_FAILED, "%d is not a blend operation", op);
    }
}

// A fixed-point attachment has rounded the destination, so a sum within half a step of one counts as one.
Rgb hardMix(const FormatInfo& format, const Rgb& s, const Rgb& d) {
    const float threshold = format.isFloat() ? 1 : 1 - 0.5F / static_cast<float>(1U << format.firstChannel().bits);
    const auto channel = [&](size_t i) { return select(s[i] + d[i] < threshold, 0.0F, 1.0F); };
    return {channel(0), channel(1), channel(2)};
}

// The colour where source and destination overlap.
Rgb mix(const FormatInfo& format, VkBlendOp op, const Rgb& s, const Rgb& d) {
    switch (op) {
        case VK_BLEND_OP_HARDMIX_EXT: return hardMix(format, s, d);
        case VK_BLEND_OP_HSL_HUE_EXT: return withLuminosity(withSaturation(s, saturation(d)), luminosity(d));
        case VK_BLEND_OP_HSL_SATURATION_EXT: return withLuminosity(withSaturation(d, saturation(s)), luminosity(d));
        case VK_BLEND_OP_HSL_COLOR_EXT: return withLuminosity(s, luminosity(d));
        case VK_BLEND_OP_HSL_LUMINOSITY_EXT: return withLuminosity(d, luminosity(s));
        default: return {mixChannel(op, s[0], d[0]), mixChannel(op, s[1], d[1]), mixChannel(op, s[2], d[2])};
    }
}

Rgb rgbOf(const Color& color) { return {color[0], color[1], color[2]}; }

Rgb withoutAlpha(const Color& color) {
    return each(rgbOf(color), [&](F32s c) { return select(color[3] == 0.0F, 0.0F, c / color[3]); });
}

Rgb timesAlpha(const Color& color) {
    return each(rgbOf(color), [&](F32s c) { return c * color[3]; });
}

// Alpha counts as the share of the pixel that a colour covers. Source and destination then divide it into three
// regions.
template <class T>
struct Regions {
    T both;
    T sourceOnly;
    T destinationOnly;
};

Regions<F32s> areasOf(uint8_t overlap, F32s s, F32s d) {
    switch (overlap) {
        case VK_BLEND_OVERLAP_CONJOINT_EXT: return {min(s, d), max(s - d, 0.0F), max(d - s, 0.0F)};
        case VK_BLEND_OVERLAP_DISJOINT_EXT: return {max(s + d - 1.0F, 0.0F), min(s, 1.0F - d), min(d, 1.0F - s)};
        default: return {s * d, s * (1.0F - d), d * (1.0F - s)};
    }
}

// The specification's X, Y and Z.
Regions<bool> regionsKeptBy(VkBlendOp op) {
    switch (op) {
        case VK_BLEND_OP_ZERO_EXT: return {false, false, false};
        case VK_BLEND_OP_SRC_IN_EXT:
        case VK_BLEND_OP_DST_IN_EXT: return {true, false, false};
        case VK_BLEND_OP_SRC_OUT_EXT: return {false, true, false};
        case VK_BLEND_OP_DST_OUT_EXT: return {false, false, true};
        case VK_BLEND_OP_XOR_EXT: return {false, true, true};
        case VK_BLEND_OP_SRC_EXT:
        case VK_BLEND_OP_DST_ATOP_EXT: return {true, true, false};
        case VK_BLEND_OP_DST_EXT:
        case VK_BLEND_OP_SRC_ATOP_EXT:
        case VK_BLEND_OP_INVERT_EXT:
        case VK_BLEND_OP_INVERT_RGB_EXT: return {true, false, true};
        default: return {true, true, true};
    }
}

Color blendByRegions(const FormatInfo& format, VkBlendOp op, const AdvancedBlend& options, const Color& source,
                     const Color& destination) {
    const Regions<F32s> areas = areasOf(options.overlap, source[3], destination[3]);
    const Regions<bool> kept = regionsKeptBy(op);
    const F32s both = kept.both ? areas.both : F32s(0.0F);
    const F32s sourceOnly = kept.sourceOnly ? areas.sourceOnly : F32s(0.0F);
    const F32s destinationOnly = kept.destinationOnly ? areas.destinationOnly : F32s(0.0F);
    const Rgb s = options.srcPremultiplied ? withoutAlpha(source) : rgbOf(source);
    const Rgb d = options.dstPremultiplied ? withoutAlpha(destination) : rgbOf(destination);
    const Rgb mixed = mix(format, op, s, d);
    const auto channel = [&](size_t i) { return mixed[i] * both + s[i] * sourceOnly + d[i] * destinationOnly; };
    return {channel(0), channel(1), channel(2), both + sourceOnly + destinationOnly};
}

// The operations from VK_BLEND_OP_PLUS_EXT on know no regions, and work on premultiplied colours.
Color blendPremultiplied(VkBlendOp op, const Rgb& source, F32s sAlpha, const Rgb& destination, F32s dAlpha) {
    const auto result = [&](F32s alpha, auto channel) -> Color {
        return {channel(source[0], destination[0]), channel(source[1], destination[1]),
                channel(source[2], destination[2]), alpha};
    };
    const F32s sum = min(sAlpha + dAlpha, 1.0F);
    switch (op) {
        case VK_BLEND_OP_PLUS_EXT: return result(sAlpha + dAlpha, [](F32s s, F32s d) { return s + d; });
        case VK_BLEND_OP_PLUS_CLAMPED_EXT: return result(sum, [](F32s s, F32s d) { return min(s + d, 1.0F); });
        case VK_BLEND_OP_PLUS_CLAMPED_ALPHA_EXT: return result(sum, [&](F32s s, F32s d) { return min(s + d, sum); });
        case VK_BLEND_OP_PLUS_DARKER_EXT:
            return result(sum, [&](F32s s, F32s d) { return max(sum - ((sAlpha - s) + (dAlpha - d)), 0.0F); });
        case VK_BLEND_OP_MINUS_EXT: return result(dAlpha - sAlpha, [](F32s s, F32s d) { return d - s; });
        case VK_BLEND_OP_MINUS_CLAMPED_EXT:
            return result(max(dAlpha - sAlpha, 0.0F), [](F32s s, F32s d) { return max(d - s, 0.0F); });
        case VK_BLEND_OP_CONTRAST_EXT:
            return result(dAlpha, [&](F32s s, F32s d) {
                return dAlpha * 0.5F + (d - dAlpha * 0.5F) * (s - sAlpha * 0.5F) * 2.0F;
            });
        case VK_BLEND_OP_INVERT_OVG_EXT:
            return result(sAlpha + dAlpha - sAlpha * dAlpha,
                          [&](F32s, F32s d) { return sAlpha * (1.0F - d) + (1.0F - sAlpha) * d; });
        case VK_BLEND_OP_RED_EXT: return {source[0], destination[1], destination[2], dAlpha};
        case VK_BLEND_OP_GREEN_EXT: return {destination[0], source[1], destination[2], dAlpha};
        case VK_BLEND_OP_BLUE_EXT: return {destination[0], destination[1], source[2], dAlpha};
        default: fail(VK_ERROR_INITIALIZATION_FAILED, "%d is not a blend operation", op);
    }
}

}  // namespace

Color emitAdvancedBlend(const FormatInfo& format, VkBlendOp op, const AdvancedBlend& options, const Color& source,
                        const Color& destination) {
    Color result = op < VK_BLEND_OP_PLUS_EXT
                       ? blendByRegions(format, op, options, source, destination)
                       : blendPremultiplied(
                             op, options.srcPremultiplied ? rgbOf(source) : timesAlpha(source), source[3],
                             options.dstPremultiplied ? rgbOf(destination) : timesAlpha(destination), destination[3]);
    if (!options.dstPremultiplied) std::ranges::copy(withoutAlpha(result), result.begin());
    if (options.clampsResults) {
        for (Value& channel : result) channel = clamp(channel, 0.0F, 1.0F);
    }
    return result;
}

}  // namespace frisket
