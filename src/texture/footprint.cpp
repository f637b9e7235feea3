#include "texture/footprint.h"

#include "jit/builder/function.h"

namespace frisket {
namespace {

using namespace jit;

// Further from the origin than any texel plus any offset, and still in range with kWeightBits of fraction.
constexpr float kFarTexels = 1 << 20;

// The one or two texels that are read along an axis.
struct AxisTaps {
    std::array<I32s, 2> index;
    std::array<Mask, 2> isBorder;
    I32s weight;
    Mask areNeighbors;  // or the second has no weight, so that any texel can stand in for it
};

bool isSeamless(const ImageCode& image, SamplerKey sampler) { return image.isCube() && !sampler.nonSeamlessCubeMap; }

VkSamplerAddressMode addressMode(const ImageCode& image, SamplerKey sampler, unsigned axis) {
    return isSeamless(image, sampler) ? VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE : sampler.addressMode(axis);
}

// Takes whole periods off a coordinate. That is the same for every level, and leaves little to do in integers.
F32s withinOnePeriod(F32s position, VkSamplerAddressMode mode) {
    switch (mode) {
        case VK_SAMPLER_ADDRESS_MODE_REPEAT: return position - floor(position);
        case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT: return fma(floor(position * 0.5f), -2.0f, position);
        default: return position;
    }
}

bool isPeriodic(VkSamplerAddressMode mode) {
    return mode == VK_SAMPLER_ADDRESS_MODE_REPEAT || mode == VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT;
}

// The indices before wrapping, and the weight.
AxisTaps findTaps(F32s position, F32s scale, VkSamplerAddressMode mode, FootprintKind kind, Mask isLinear) {
    const F32s reduced = withinOnePeriod(position, mode);
    const auto texels = [&](float shift, float unit) -> F32s {
        const F32s scaled = fma(reduced * unit, scale, shift * unit);
        return isPeriodic(mode) ? scaled : F32s(clamp(scaled, -kFarTexels * unit, kFarTexels * unit));
    };
    AxisTaps taps;
    if (kind == FootprintKind::Linear) {
        I32s fixed = roundToInt(texels(-0.5f, kWeightOne));
        if (isLinear.isValid()) fixed = select(isLinear, fixed, truncateToInt(floor(texels(0, 1))) << kWeightBits);
        taps.index[0] = fixed >> kWeightBits;
        taps.weight = fixed & (kWeightOne - 1);
    } else {
        taps.index[0] = truncateToInt(floor(texels(kind == FootprintKind::Gather ? -0.5f : 0, 1)));
    }
    taps.index[1] = taps.index[0] + 1;
    return taps;
}

// Where sizes are powers of two, one conversion serves all levels: each takes it with a shift, and repeats with a mask.
AxisTaps findRepeatingTaps(F32s position, I32s baseSize, I32s level, I32s offset) {
    const F32s reduced = withinOnePeriod(position, VK_SAMPLER_ADDRESS_MODE_REPEAT);
    const I32s doubled = truncateToInt(reduced * (toFloat(baseSize) * (2.0f * kWeightOne)));
    I32s rounded = (doubled >> level) + (1 - kWeightOne);
    if (offset.isValid()) rounded += offset << (kWeightBits + 1);
    const I32s first = rounded >> (kWeightBits + 1);
    const I32s last = (baseSize - 1) >> level;
    return {.index = {first & last, (first + 1) & last},
            .weight = (rounded >> 1) & (kWeightOne - 1),
            .areNeighbors = (first & last) < last};
}

// Beyond an edge both taps are the texel at that edge, and so the first may as well take all the weight.
AxisTaps findClampedTaps(F32s position, F32s scale, I32s size) {
    const F32s fixedPosition = fma(position * static_cast<float>(kWeightOne), scale, -0.5f * kWeightOne);
    const I32s fixed = roundToInt(clamp(fixedPosition, 0.0f, toFloat((size - 1) << kWeightBits)));
    const I32s first = fixed >> kWeightBits;
    return {.index = {first, min(first + 1, size - 1)}, .weight = fixed & (kWeightOne - 1), .areNeighbors = true};
}

I32s modulo(I32s index, I32s period) {
    return index - truncateToInt(floor((toFloat(index) + 0.5f) / toFloat(period))) * period;
}

I32s mirror(I32s index) { return index ^ (index >> 31); }

// "Wrapping Operation" in the specification. An unsigned minimum also catches whatever a NaN became.
I32s wrap(I32s index, I32s size, VkSamplerAddressMode mode) {
    const I32s last = size - 1;
    switch (mode) {
        case VK_SAMPLER_ADDRESS_MODE_REPEAT: return min(U32s(modulo(index, size)), last);
        case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT:
            return min(U32s(last - mirror(modulo(index, size * 2) - size)), last);
        case VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE: return min(mirror(index), last);
        default: return clamp(index, 0, last);
    }
}

void wrapTaps(AxisTaps& taps, I32s size, VkSamplerAddressMode mode, bool hasOffset) {
    if (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT && !hasOffset) {
        // The first index is at least -1, so no division is needed.
        const I32s first = min(U32s(taps.index[0]), size - 1);
        taps.index = {first, select(first + 1 == size, 0, first + 1)};
        return;
    }
    for (unsigned tap = 0; tap < 2; ++tap) {
        if (mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) taps.isBorder[tap] = U32s(taps.index[tap]) >= size;
        taps.index[tap] = wrap(taps.index[tap], size, mode);
    }
}

void addBorder(Tap& tap, Mask isBorder) {
    if (isBorder.isValid()) tap.isBorder = tap.isBorder.isValid() ? Mask(tap.isBorder | isBorder) : isBorder;
}

class FootprintLoader {
public:
    FootprintLoader(const ImageCode& image, SamplerKey sampler, const SamplePoint& point, I32s levelIndex,
                    FootprintKind kind)
        : image_(image),
          sampler_(sampler),
          point_(point),
          levelIndex_(levelIndex),
          level_(image.level(levelIndex)),
          kind_(kind == FootprintKind::OnTexel ? FootprintKind::Linear : kind) {
        const bool isOneTap = kind == FootprintKind::Nearest || kind == FootprintKind::OnTexel;
        footprint_.taps.resize(isOneTap ? 1 : 1u << image.dimensions());
        for (unsigned axis = 0; axis < image_.dimensions(); ++axis) {
            axes_[axis] = placeAxis(axis);
            footprint_.weights[axis] = axes_[axis].weight;
        }
    }

    const std::array<I32s, 3>& weights() const { return footprint_.weights; }

    Footprint load() {
        std::vector<I32s> offsets;
        for (unsigned tap = 0; tap < footprint_.taps.size(); ++tap) {
            for (unsigned axis = 0; axis < image_.dimensions(); ++axis) {
                addBorder(footprint_.taps[tap], axes_[axis].isBorder[tap >> axis & 1]);
            }
            offsets.push_back(offsetOf(axes_[0].index[tap & 1], axes_[1].index[tap >> 1 & 1],
                                       image_.isVolume() ? axes_[2].index[tap >> 2] : point_.face));
        }
        if (crossesFaces()) crossEdges(offsets);
        if (offsets.size() > 1 && image_.loadsPairs()) {
            loadPairs(offsets);
        } else {
            for (size_t tap = 0; tap < offsets.size(); ++tap) footprint_.taps[tap].words = image_.load(offsets[tap]);
        }
        return footprint_;
    }

private:
    bool crossesFaces() const { return isSeamless(image_, sampler_) && kind_ != FootprintKind::Nearest; }

    AxisTaps placeAxis(unsigned axis) const {
        const VkSamplerAddressMode mode = addressMode(image_, sampler_, axis);
        const I32s offset = point_.texelOffset[axis];
        const bool isLinear = kind_ == FootprintKind::Linear && !point_.isLinear.isValid();
        if (isLinear && mode == VK_SAMPLER_ADDRESS_MODE_REPEAT && image_.key().isPowerOfTwo) {
            return findRepeatingTaps(point_.position[axis], image_.baseSize(axis), levelIndex_, offset);
        }
        const I32s size = level_.size[axis];
        const F32s scale = sampler_.unnormalizedCoordinates ? F32s(1.0f) : toFloat(size);
        if (isLinear && mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE && !offset.isValid() && !crossesFaces()) {
            return findClampedTaps(point_.position[axis], scale, size);
        }
        AxisTaps taps = findTaps(point_.position[axis], scale, mode, kind_, point_.isLinear);
        if (offset.isValid()) taps.index = {taps.index[0] + offset, taps.index[1] + offset};
        if (crossesFaces()) {
            // At the very end of a face, nearest filtering stays on it.
            taps.index[0] = clamp(taps.index[0], -1, size - 1);
            taps.index[1] = taps.index[0] + 1;
        } else {
            wrapTaps(taps, size, mode, offset.isValid());
        }
        taps.areNeighbors = taps.index[1] == taps.index[0] + 1;
        return taps;
    }

    I32s offsetOf(I32s x, I32s y, I32s faceOrSlice) const {
        I32s offsetBytes = level_.offsetBytes;
        if (point_.layer.isValid()) offsetBytes += point_.layer * level_.layerPitchBytes;
        if (faceOrSlice.isValid()) offsetBytes += faceOrSlice * level_.layerPitchBytes;
        if (y.isValid()) offsetBytes += y * level_.rowPitchBytes;
        return offsetBytes + x * image_.storedFormat().blockBytes;
    }

    void crossEdges(std::vector<I32s>& offsets) {
        const I32s size = level_.size[0];
        const auto leaves = [&](unsigned axis, unsigned tap) { return U32s(axes_[axis].index[tap]) >= size; };
        std::vector<Variable> crossed(offsets.begin(), offsets.end());
        ifThen(any(leaves(0, 0) | leaves(0, 1) | leaves(1, 0) | leaves(1, 1)), [&] {
            for (unsigned tap = 0; tap < 4; ++tap) {
                const CubeTexel texel =
                    crossCubeEdge({point_.face, axes_[0].index[tap & 1], axes_[1].index[tap >> 1]}, size);
                crossed[tap] = offsetOf(texel.i, texel.j, texel.face);
            }
        });
        for (unsigned tap = 0; tap < 4; ++tap) {
            offsets[tap] = crossed[tap].load();
            footprint_.taps[tap].isCubeCorner = leaves(0, tap & 1) & leaves(1, tap >> 1);
        }
    }

    // The two taps of a row are nearly always neighbours in memory. Only where they are not is the second loaded again.
    void loadPairs(const std::vector<I32s>& offsets) {
        std::vector<std::vector<Variable>> seconds;
        for (size_t tap = 0; tap < offsets.size(); tap += 2) {
            const auto [first, second] = image_.loadPair(offsets[tap]);
            footprint_.taps[tap].words = first;
            seconds.emplace_back(second.begin(), second.end());
        }
        const auto isPair = [&](size_t tap) {
            return offsets[tap + 1] == offsets[tap] + image_.storedFormat().blockBytes;
        };
        const Mask arePairs = crossesFaces() ? Mask(isPair(0) & isPair(2)) : axes_[0].areNeighbors;
        const auto reloadSeconds = [&] {
            for (size_t row = 0; row < seconds.size(); ++row) {
                const TexelWords words = image_.load(offsets[2 * row + 1]);
                for (size_t word = 0; word < words.size(); ++word) seconds[row][word].store(words[word]);
            }
        };
        ifThen(!all(arePairs), reloadSeconds, Likelihood::Unlikely);
        for (size_t row = 0; row < seconds.size(); ++row) {
            for (const Variable& word : seconds[row]) footprint_.taps[2 * row + 1].words.push_back(word.load());
        }
    }

    const ImageCode& image_;
    SamplerKey sampler_;
    const SamplePoint& point_;
    I32s levelIndex_;
    LevelCode level_;
    FootprintKind kind_;
    std::array<AxisTaps, 3> axes_;
    Footprint footprint_;
};

}  // namespace

bool hasBorder(const ImageCode& image, SamplerKey sampler) {
    for (unsigned axis = 0; axis < image.dimensions(); ++axis) {
        if (addressMode(image, sampler, axis) == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) return true;
    }
    return false;
}

Mask fallsOnTexels(const ImageCode& image, SamplerKey sampler, const SamplePoint& point) {
    const FootprintLoader loader(image, sampler, point, 0, FootprintKind::Linear);
    I32s weights = 0;
    for (unsigned axis = 0; axis < image.dimensions(); ++axis) weights |= loader.weights()[axis];
    return holdsWhereActive(weights == 0, point.active);
}

Mask holdsWhereActive(Mask condition, Mask active) {
    // As bits, which is how `active` reaches the routine.
    return (maskToBits(active) & ~maskToBits(broadcast(condition, active.lanes()))) == 0;
}

Footprint loadFootprint(const ImageCode& image, SamplerKey sampler, const SamplePoint& point, I32s levelIndex,
                        FootprintKind kind) {
    return FootprintLoader(image, sampler, point, levelIndex, kind).load();
}

}  // namespace frisket
