#include "texture/filter/taps.h"

#include "format/compare_op.h"
#include "jit/builder/records.h"

namespace frisket {
namespace {

using namespace jit;

Value borderChannel(const ImageCode& image, const SamplerCode& sampler, uint32_t channel) {
    const Pointer address = JIT_ADDRESS(sampler.descriptor, SamplerDescriptor, borderColor) + 4 * channel;
    const Value value = loadInvariant(image.isInteger() ? kU32 : kF32, address);
    // A custom colour behaves as if it had been stored in the image.
    const ChannelInfo& stored = image.storedFormat().channels[image.key().readsStencil ? kStencilChannel : channel];
    const uint32_t largest = ~0u >> (32 - stored.bits);
    switch (stored.numeric) {
        case Numeric::Unorm:
        case Numeric::Srgb: return clamp(value, 0.0f, 1.0f);
        case Numeric::Snorm: return clamp(value, -1.0f, 1.0f);
        case Numeric::Ufloat: return max(value, 0.0f);
        case Numeric::Uint: return min(value, largest);
        case Numeric::Sint: return clamp(I32s(value), I32s(~(largest / 2)), I32s(largest / 2));
        default: return value;
    }
}

void replaceBorder(const ImageCode& image, const SamplerCode& sampler, Mask isBorder, Color& color) {
    for (uint32_t channel = 0; channel < 4; ++channel) {
        if (image.hasChannel(channel))
            color[channel] = select(isBorder, borderChannel(image, sampler, channel), color[channel]);
    }
}

F32s compareDepth(const ImageCode& image, SamplerKey sampler, F32s reference, F32s depth) {
    if (image.storedFormat().numeric() == Numeric::Unorm) reference = clamp(reference, 0.0f, 1.0f);
    return select(compare(static_cast<VkCompareOp>(sampler.compareOp), reference, depth), F32s(1.0f), F32s(0.0f));
}

// No texel lies beyond the corner of a cube: the average of the other three stands in for it.
void replaceCubeCorners(const ImageCode& image, const Footprint& footprint, const Part& part,
                        std::vector<Color>& colors) {
    std::vector<Mask> isCorner;
    for (const Tap& tap : footprint.taps) isCorner.emplace_back(part.of(tap.isCubeCorner));
    for (uint32_t channel = 0; channel < 4; ++channel) {
        if (!image.hasChannel(channel)) continue;
        const auto other = [&](unsigned tap) -> F32s { return select(isCorner[tap], 0.0f, colors[tap][channel]); };
        const F32s average = (other(0) + other(1) + other(2) + other(3)) * (1.0f / 3);
        for (unsigned tap = 0; tap < 4; ++tap)
            colors[tap][channel] = select(isCorner[tap], average, colors[tap][channel]);
    }
}

// The cost of a load is by the lane, not by the byte, and the two taps of a row are nearly always neighbours in memory.
// So they come in one load, and only where they are not neighbours is the second loaded again.
std::vector<TexelWords> loadPairs(const ImageCode& image, const Footprint& footprint, const Part& part) {
    const FormatInfo& format = image.storedFormat();
    std::vector<TexelWords> taps(footprint.taps.size());
    std::vector<std::vector<Variable>> seconds;
    for (size_t tap = 0; tap < taps.size(); tap += 2) {
        const OffsetList offsets{part.addressOf(footprint.taps[tap].offsetBytes), part.lanes()};
        const TexelWords both = gatherWords(image.data(), offsets, format.blockBytes <= 2 ? 1 : 2 * format.wordCount());
        const auto middle = both.begin() + format.wordCount();
        taps[tap].assign(both.begin(), middle);
        const TexelWords second =
            format.blockBytes <= 2 ? TexelWords{both[0] >> format.blockBytes * 8} : TexelWords(middle, both.end());
        seconds.emplace_back(second.begin(), second.end());
    }
    const auto reloadSeconds = [&] {
        for (size_t row = 0; row < seconds.size(); ++row) {
            const TexelWords words = image.load(footprint.offsetBytes(2 * row + 1, part));
            for (size_t word = 0; word < words.size(); ++word) seconds[row][word].store(words[word]);
        }
    };
    ifThen(any(footprint.hasSplitRow(image, part)), reloadSeconds, Likelihood::Unlikely);
    for (size_t row = 0; row < seconds.size(); ++row)
        taps[2 * row + 1].assign(seconds[row].begin(), seconds[row].end());
    return taps;
}

}  // namespace

std::vector<TexelWords> loadTaps(const ImageCode& image, const Footprint& footprint, const Part& part) {
    const FormatInfo& format = image.storedFormat();
    if (footprint.taps.size() > 1 && format.blockBytes <= 8 && std::has_single_bit(format.blockBytes))
        return loadPairs(image, footprint, part);
    std::vector<TexelWords> taps;
    for (unsigned tap = 0; tap < footprint.taps.size(); ++tap) {
        const OffsetList offsets{part.addressOf(footprint.taps[tap].offsetBytes), part.lanes()};
        taps.push_back(gatherWords(image.data(), offsets, format.wordCount()));
    }
    return taps;
}

std::vector<Color> tapColors(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                             const Footprint& footprint, const Part& part, const std::vector<TexelWords>& taps) {
    std::vector<Color> colors;
    for (size_t tap = 0; tap < taps.size(); ++tap) {
        Color& color = colors.emplace_back(image.decode(taps[tap]));
        const Mask isBorder = footprint.taps[tap].isBorder;
        if (isBorder.isValid()) replaceBorder(image, sampler, part.of(isBorder), color);
        if (point.depthReference.isValid())
            color[0] = compareDepth(image, sampler.key, part.of(point.depthReference), color[0]);
    }
    if (footprint.crossesFaces() && !image.isInteger()) replaceCubeCorners(image, footprint, part, colors);
    return colors;
}

}  // namespace frisket
