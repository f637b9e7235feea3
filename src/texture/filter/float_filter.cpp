#include "texture/filter/float_filter.h"

#include "texture/filter/taps.h"
#include "texture/filter/texel_filter.h"
#include "texture/per_quad.h"

namespace frisket {

using namespace jit;

FloatFilter::FloatFilter(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                         const LevelChoice& levels)
    : image_(image),
      sampler_(sampler),
      point_(point),
      nextLevelWeight_(levels.weight.isValid() ? I32s(spreadOverQuads(levels.weight, point.lanes())) : I32s()),
      prefersTexels_(canFilterByTexels(image, sampler.key, point)),
      color_(partedColor((image.isInteger() ? kU32 : kF32).withLanes(point.lanes()))) {}

Color FloatFilter::reduce(const Color& first, const Color& second, I32s weight) const {
    const SamplerKey sampler = sampler_.key;
    // A comparison gives 0 or 1, whatever the format.
    const bool mayBeInfinite = image_.storedFormat().isFloat() && !point_.depthReference.isValid();
    Color result = first;
    for (uint32_t channel = 0; channel < 4; ++channel) {
        if (!image_.needsChannel(channel)) continue;
        const F32s a = first[channel];
        const F32s b = second[channel];
        if (sampler.averages()) {
            result[channel] = interpolate(a, b, fractionOf(weight));
        } else {
            result[channel] = sampler.reductionMode == VK_SAMPLER_REDUCTION_MODE_MIN ? min(a, b) : max(a, b);
        }
        // A texel without weight takes no part, even if it is the least, or is infinite.
        if (!sampler.averages() || mayBeInfinite) result[channel] = select(weight == 0, a, result[channel]);
    }
    return result;
}

// A register holds one channel of one tap, for all lanes.
Color FloatFilter::filterByChannels(const Footprint& footprint, const Part& part) const {
    std::vector<Color> colors = tapColors(image_, sampler_, point_, footprint, part, loadTaps(image_, footprint, part));
    for (unsigned axis = 0; colors.size() > 1; ++axis) {
        const I32s weight = part.of(footprint.weights[axis]);
        for (size_t index = 0; index < colors.size() / 2; ++index)
            colors[index] = reduce(colors[2 * index], colors[2 * index + 1], weight);
        colors.resize(colors.size() / 2);
    }
    return colors[0];
}

// The two ways may differ in the last bit, so each lane keeps to one of them, whatever its neighbours need.
Color FloatFilter::filterByTexelsIfPossible(const Footprint& footprint, const Part& part) const {
    const TexelFiltering quick = filterByTexels(image_, footprint, part);
    const std::vector<Variable> color(quick.color.begin(), quick.color.end());
    const auto repair = [&] {
        const Color general = filterByChannels(footprint, part);
        for (uint32_t channel = 0; channel < 4; ++channel) {
            if (image_.needsChannel(channel)) color[channel].store(general[channel], quick.hasFailed);
        }
    };
    ifThen(any(quick.hasFailed), repair, Likelihood::Unlikely);
    return {color[0], color[1], color[2], color[3]};
}

void FloatFilter::addLevel(const Footprint& footprint, const Part& part, Mask isSecond) const {
    const Color color = prefersTexels_ && footprint.taps.size() > 1 ? filterByTexelsIfPossible(footprint, part)
                                                                    : filterByChannels(footprint, part);
    const auto keep = [&](const Color& kept) {
        for (uint32_t channel = 0; channel < 4; ++channel) {
            if (image_.needsChannel(channel)) color_[channel].store(part, kept[channel]);
        }
    };
    const auto blendWithFirstLevel = [&] {
        const Color first{color_[0].load(part), color_[1].load(part), color_[2].load(part), color_[3].load(part)};
        keep(reduce(first, color, part.of(nextLevelWeight_)));
    };
    ifElse(isSecond, blendWithFirstLevel, [&] { keep(color); });
}

Color FloatFilter::result() const {
    Color color;
    for (uint32_t channel = 0; channel < 4; ++channel) {
        color[channel] = image_.needsChannel(channel) ? color_[channel].load() : image_.missingChannel(channel);
        // Filtering by texels loses the sign of a zero, and flushes a denormal, even in a texel that has all the
        // weight. Adding zero does the same to one that was read alone.
        if (prefersTexels_) color[channel] = color[channel] + 0.0f;
    }
    return color;
}

}  // namespace frisket
