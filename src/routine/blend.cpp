#include "routine/blend.h"

#include "jit/builder/ops.h"
#include "routine/advanced_blend.h"

namespace frisket {
namespace {

using namespace jit;

constexpr uint32_t kAlpha = 3;

class Blender {
public:
    Blender(const FormatInfo& format, const BlendSources& sources, const Color& destination)
        : format_(format),
          source_(clampToFormat(sources.source)),
          source1_(clampToFormat(sources.source1)),
          constant_(clampToFormat(sources.constant)),
          destination_(destination) {}

    Color blend(const AttachmentBlend& state) const {
        if (isAdvanced(state.color.op))
            return emitAdvancedBlend(format_, state.color.op, state.advanced, source_, destination_);
        return {blend(state.color, 0), blend(state.color, 1), blend(state.color, 2), blend(state.alpha, kAlpha)};
    }

private:
    F32s blend(const BlendEquation& equation, uint32_t channel) const {
        if (equation.op == VK_BLEND_OP_MIN) return min(source_[channel], destination_[channel]);
        if (equation.op == VK_BLEND_OP_MAX) return max(source_[channel], destination_[channel]);
        F32s source = source_[channel];
        F32s destination = destination_[channel];
        if (equation.op == VK_BLEND_OP_SUBTRACT) destination = -destination;
        if (equation.op == VK_BLEND_OP_REVERSE_SUBTRACT) source = -source;

        const F32s sourceTerm = weigh(source, equation.srcFactor, channel);
        if (equation.dstFactor == VK_BLEND_FACTOR_ZERO) return sourceTerm;
        if (equation.dstFactor == VK_BLEND_FACTOR_ONE) return sourceTerm + destination;
        return fma(destination, factor(equation.dstFactor, channel), sourceTerm);
    }

    // Fixed-point attachments clamp the operands to their range.
    Color clampToFormat(Color color) const {
        if (format_.isFloat()) return color;
        for (Value& channel : color)
            channel = format_.numeric() == Numeric::Snorm ? clamp(channel, -1.0F, 1.0F) : saturate(channel);
        return color;
    }

    // On a signed attachment this can exceed 1. The conformance suite requires that it is not clamped again.
    static F32s oneMinus(F32s value) { return 1.0F - value; }

    F32s weigh(F32s value, VkBlendFactor weight, uint32_t channel) const {
        if (weight == VK_BLEND_FACTOR_ZERO) return 0.0F;
        return weight == VK_BLEND_FACTOR_ONE ? value : F32s(value * factor(weight, channel));
    }

    F32s factor(VkBlendFactor weight, uint32_t channel) const {
        switch (weight) {
            case VK_BLEND_FACTOR_SRC_COLOR: return source_[channel];
            case VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR: return oneMinus(source_[channel]);
            case VK_BLEND_FACTOR_DST_COLOR: return destination_[channel];
            case VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR: return oneMinus(destination_[channel]);
            case VK_BLEND_FACTOR_SRC_ALPHA: return source_[kAlpha];
            case VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA: return oneMinus(source_[kAlpha]);
            case VK_BLEND_FACTOR_DST_ALPHA: return destination_[kAlpha];
            case VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA: return oneMinus(destination_[kAlpha]);
            case VK_BLEND_FACTOR_CONSTANT_COLOR: return constant_[channel];
            case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR: return oneMinus(constant_[channel]);
            case VK_BLEND_FACTOR_CONSTANT_ALPHA: return constant_[kAlpha];
            case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA: return oneMinus(constant_[kAlpha]);
            case VK_BLEND_FACTOR_SRC_ALPHA_SATURATE:
                return channel == kAlpha ? Value(1.0F) : min(source_[kAlpha], 1.0F - destination_[kAlpha]);
            case VK_BLEND_FACTOR_SRC1_COLOR: return source1_[channel];
            case VK_BLEND_FACTOR_ONE_MINUS_SRC1_COLOR: return oneMinus(source1_[channel]);
            case VK_BLEND_FACTOR_SRC1_ALPHA: return source1_[kAlpha];
            case VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA: return oneMinus(source1_[kAlpha]);
            default: return 1.0F;
        }
    }

    const FormatInfo& format_;
    Color source_;
    Color source1_;
    Color constant_;
    Color destination_;
};

// The four bits of a VkLogicOp are its truth table.
U32s applyLogicOp(VkLogicOp op, U32s source, U32s stored) {
    if (op == VK_LOGIC_OP_COPY) return source;
    const std::array<U32s, 4> terms{source & stored, source & ~stored, ~source & stored, ~source & ~stored};
    U32s result = zero(stored.type());
    for (uint32_t row = 0; row < terms.size(); ++row) {
        if ((op >> row & 1) != 0) result |= terms[row];
    }
    return result;
}

// Vulkan leaves an integer that its channel cannot hold undefined, but the CTS expects the nearest one that fits.
Color clampIntegers(const FormatInfo& format, Color color) {
    for (uint32_t index = 0; format.isInteger() && index < color.size(); ++index) {
        const uint32_t bits = format.channels[index].bits;
        if (bits == 0 || bits >= 32) continue;
        const uint32_t largest = (1U << bits) - 1;
        if (format.numeric() == Numeric::Sint) {
            const auto largestSigned = static_cast<int32_t>(largest / 2);
            color[index] = clamp(bitcast(color[index], kI32), -largestSigned - 1, largestSigned);
        } else {
            color[index] = min(bitcast(color[index], kU32), largest);
        }
    }
    return color;
}

}  // namespace

TexelWords emitBlend(const ColorTarget& target, const BlendSources& sources, const TexelWords& stored) {
    const FormatInfo& format = formatInfo(target.format);
    const Color color = target.blend.blendEnable
                            ? Blender(format, sources, unpackTexel(format, stored)).blend(target.blend)
                            : clampIntegers(format, sources.source);
    TexelWords words = packTexel(format, color);
    if (!target.readsDestination()) return words;

    const std::array<uint32_t, 4> writeMasks = channelBitMasks(format, target.blend.colorWriteMask);
    for (size_t word = 0; word < words.size(); ++word) {
        const U32s updated = applyLogicOp(target.logicOp, words[word], stored[word]);
        words[word] = (updated & writeMasks[word]) | (stored[word] & ~writeMasks[word]);
    }
    return words;
}

}  // namespace frisket
