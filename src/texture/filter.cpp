#include "texture/filter.h"

#include "format/compare_op.h"
#include "jit/builder/function.h"
#include "texture/fixed_point_filter.h"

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

Color tapColor(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point, const Tap& tap) {
    Color color = image.decode(tap.words);
    for (uint32_t channel = 0; channel < 4; ++channel) {
        if (!tap.isBorder.isValid() || !image.hasChannel(channel)) continue;
        color[channel] = select(tap.isBorder, borderChannel(image, sampler, channel), color[channel]);
    }
    if (point.depthReference.isValid()) {
        const bool isUnorm = image.storedFormat().numeric() == Numeric::Unorm;
        const F32s reference = isUnorm ? F32s(clamp(point.depthReference, 0.0f, 1.0f)) : point.depthReference;
        const Mask passes = compare(static_cast<VkCompareOp>(sampler.key.compareOp), reference, color[0]);
        color[0] = broadcast(select(passes, F32s(1.0f), F32s(0.0f)), reference.lanes());
    }
    return color;
}

// No texel lies beyond the corner of a cube: the average of the other three stands in for it.
void replaceCubeCorners(const ImageCode& image, const Footprint& footprint, std::vector<Color>& colors) {
    const std::vector<Tap>& taps = footprint.taps;
    for (uint32_t channel = 0; channel < 4; ++channel) {
        if (!image.hasChannel(channel)) continue;
        const auto other = [&](unsigned tap) -> F32s {
            return select(taps[tap].isCubeCorner, 0.0f, colors[tap][channel]);
        };
        const F32s average = (other(0) + other(1) + other(2) + other(3)) * (1.0f / 3);
        for (unsigned tap = 0; tap < 4; ++tap) {
            colors[tap][channel] = select(taps[tap].isCubeCorner, average, colors[tap][channel]);
        }
    }
}

Color reduce(const ImageCode& image, SamplerKey sampler, const Color& first, const Color& second, I32s weight) {
    const F32s fraction = toFloat(weight) * (1.0f / kWeightOne);
    Color result = first;
    for (uint32_t channel = 0; channel < 4; ++channel) {
        if (!image.hasChannel(channel)) continue;
        const F32s a = first[channel];
        const F32s b = second[channel];
        if (sampler.averages()) {
            result[channel] = fma(fraction, b - a, a);
        } else {
            result[channel] = sampler.reductionMode == VK_SAMPLER_REDUCTION_MODE_MIN ? min(a, b) : max(a, b);
        }
        // A texel without weight takes no part, even if it is the least, or is infinite.
        if (!sampler.averages() || image.storedFormat().isFloat())
            result[channel] = select(weight == 0, a, result[channel]);
    }
    return result;
}

Color filterLevel(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point, I32s level,
                  FootprintKind kind) {
    const Footprint footprint = loadFootprint(image, sampler.key, point, level, kind);
    std::vector<Color> colors = tapColors(image, sampler, point, footprint);
    for (unsigned axis = 0; colors.size() > 1; ++axis) {
        for (size_t index = 0; index < colors.size() / 2; ++index) {
            colors[index] =
                reduce(image, sampler.key, colors[2 * index], colors[2 * index + 1], footprint.weights[axis]);
        }
        colors.resize(colors.size() / 2);
    }
    return colors[0];
}

Color filterLevels(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                   const LevelChoice& levels, FootprintKind kind) {
    if (filtersInFixedPoint(image, sampler.key, point))
        return filterInFixedPoint(image, sampler.key, point, levels, kind);
    const Color first = filterLevel(image, sampler, point, levels.level, kind);
    if (!levels.weight.isValid() || image.isInteger()) return first;

    const std::vector<Variable> result(first.begin(), first.end());
    ifThen(levels.isNextLevelNeeded(point.active), [&] {
        const Color second = filterLevel(image, sampler, point, levels.nextLevel(), kind);
        const Color blended = reduce(image, sampler.key, first, second, levels.weight);
        for (uint32_t channel = 0; channel < 4; ++channel) result[channel].store(blended[channel]);
    });
    return {result[0], result[1], result[2], result[3]};
}

}  // namespace

I32s LevelChoice::nextLevel() const { return level + min(weight, 1); }

Mask LevelChoice::isNextLevelNeeded(Mask active) const { return !holdsWhereActive(weight == 0, active); }

std::vector<Color> tapColors(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                             const Footprint& footprint) {
    std::vector<Color> colors;
    for (const Tap& tap : footprint.taps) colors.push_back(tapColor(image, sampler, point, tap));
    if (footprint.taps[0].isCubeCorner.isValid() && !image.isInteger()) replaceCubeCorners(image, footprint, colors);
    return colors;
}

Color filterTexels(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                   const LevelChoice& levels) {
    const auto filter = [&](FootprintKind kind) { return filterLevels(image, sampler, point, levels, kind); };
    if (!sampler.key.isLinear() || image.isInteger()) return filter(FootprintKind::Nearest);
    if (image.key().hasMipmaps || image.isCube()) return filter(FootprintKind::Linear);

    // Compositors and image filters mostly read the centres of texels, through whichever sampler they have.
    const Type vector = kF32.withLanes(point.active.lanes());
    const std::array result = {Variable(vector), Variable(vector), Variable(vector), Variable(vector)};
    const auto keep = [&](const Color& color) {
        for (uint32_t channel = 0; channel < 4; ++channel) result[channel].store(color[channel]);
    };
    ifElse(
        fallsOnTexels(image, sampler.key, point), [&] { keep(filter(FootprintKind::OnTexel)); },
        [&] { keep(filter(FootprintKind::Linear)); });
    return {result[0], result[1], result[2], result[3]};
}

}  // namespace frisket
