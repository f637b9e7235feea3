#include "texture/filter/footprint.h"

#include "texture/decode_on_demand.h"
#include "texture/per_quad.h"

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
    // At the far edge the second tap has no weight, so whatever follows the first in memory may be read in its place.
    bool mayOverstep = false;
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

// The indices before wrapping, and the weight. `reduced` lies within one period.
AxisTaps findTaps(F32s reduced, F32s scale, VkSamplerAddressMode mode, FootprintKind kind, Mask isLinear) {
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
        const F32s unrounded = texels(kind == FootprintKind::Gather ? -0.5f : 0, 1);
        const bool mayBeNegative = kind == FootprintKind::Gather || !isPeriodic(mode);
        taps.index[0] = truncateToInt(mayBeNegative ? F32s(floor(unrounded)) : unrounded);
    }
    taps.index[1] = taps.index[0] + 1;
    return taps;
}

// Where sizes are powers of two, one conversion to fixed point serves all levels: each takes it with a shift, and
// repeats with a mask. It has one bit more than a weight, for rounding. For s = 0.3, 16 texels and level 1:
//
//     doubled   0.3 * 16 * 512                  = 2457
//     rounded   (2457 >> 1) - half a texel + 1  = 973, which is 1.9 * 512
//     taps      texels 1 and 2, and the second weighs 230 / 256
I32s doubledPosition(F32s position, I32s baseSize) {
    const F32s reduced = withinOnePeriod(position, VK_SAMPLER_ADDRESS_MODE_REPEAT);
    return truncateToInt(reduced * (toFloat(baseSize) * (2.0f * kWeightOne)));
}

AxisTaps findRepeatingTaps(I32s doubled, I32s baseSize, I32s level, I32s offset) {
    I32s rounded = (doubled >> level) + (1 - kWeightOne);
    if (offset.isValid()) rounded += offset << (kWeightBits + 1);
    const I32s first = rounded >> (kWeightBits + 1);
    const I32s last = (baseSize - 1) >> level;
    return {.index = {first & last, (first + 1) & last}, .weight = (rounded >> 1) & (kWeightOne - 1)};
}

// Beyond an edge both taps are the texel at that edge, and so the first may as well take all the weight.
AxisTaps findClampedTaps(F32s positionInWeights, F32s scale, I32s size) {
    const F32s fixedPosition = fma(positionInWeights, scale, -0.5f * kWeightOne);
    const I32s fixed = roundToInt(clamp(fixedPosition, 0.0f, toFloat((size - 1) << kWeightBits)));
    const I32s first = fixed >> kWeightBits;
    return {.index = {first, min(first + 1, size - 1)}, .weight = fixed & (kWeightOne - 1), .mayOverstep = true};
}

// A linear filter is symmetric, so it can mirror the position instead of the texels, and then only has to clamp. The
// two taps of a row then stay in the order in which they lie in memory.
F32s mirrorPosition(F32s position, VkSamplerAddressMode mode) {
    if (mode == VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE) return abs(position);
    if (mode != VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT) return position;
    const F32s reduced = withinOnePeriod(position, mode);
    return min(reduced, 2.0f - reduced);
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

void wrapTaps(AxisTaps& taps, I32s size, VkSamplerAddressMode mode, bool hasOffset, bool isPowerOfTwo) {
    if (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT && hasOffset && isPowerOfTwo) {
        for (I32s& index : taps.index) index &= size - 1;
        return;
    }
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

// From the first tap along x to the second, in texels.
I32s stepOf(const AxisTaps& taps) {
    if (taps.mayOverstep) return 1;
    const I32s step = taps.index[1] - taps.index[0];
    return taps.isBorder[1].isValid() ? I32s(select(taps.isBorder[1], 1, step)) : step;
}

// The two taps of a row lie in one row of blocks, unless they are on different faces.
std::vector<I32s> rowsOf(const Footprint& footprint) {
    std::vector<I32s> rows;
    for (size_t tap = 0; tap < footprint.taps.size(); tap += footprint.crossesFaces() ? 1 : 2)
        rows.push_back(footprint.taps[tap].offsetBytes);
    return rows;
}

}  // namespace

// The search in one level, for one part of the lanes.
class FootprintSearch::PartSearch {
public:
    PartSearch(const FootprintSearch& search, I32s levelIndex, const LevelCode& level, const Part& part)
        : search_(search), levelIndex_(levelIndex), level_(level), part_(part) {
        for (unsigned axis = 0; axis < image_.dimensions(); ++axis) axes_[axis] = placeAxis(axis);
        layerBytes_ = part.of(level.offsetBytes);
        if (point_.layer.isValid()) layerBytes_ += part.of(point_.layer) * part.of(level.layerPitchBytes);
    }

    Footprint find() const {
        Footprint footprint;
        footprint.taps.resize(search_.kind_ == FootprintKind::Nearest ? 1 : 1u << image_.dimensions());
        for (unsigned axis = 0; axis < image_.dimensions(); ++axis) footprint.weights[axis] = axes_[axis].weight;
        for (unsigned index = 0; index < footprint.taps.size(); ++index) {
            Tap& tap = footprint.taps[index];
            for (unsigned axis = 0; axis < image_.dimensions(); ++axis)
                addBorder(tap, axes_[axis].isBorder[index >> axis & 1]);
            tap.offsetBytes = offsetOf(axes_[0].index[index & 1], axes_[1].index[index >> 1 & 1],
                                       image_.isVolume() ? axes_[2].index[index >> 2] : face_);
        }
        if (search_.crossesFaces()) {
            crossEdges(footprint.taps);
        } else {
            footprint.stepBytes = stepOf(axes_[0]) * image_.storedFormat().blockBytes;
        }
        return footprint;
    }

private:
    AxisTaps placeAxis(unsigned axis) const {
        const Method method = search_.methodFor(axis);
        const Value position = part_.of(search_.positions_[axis]);
        const I32s offset = part_.of(point_.texelOffset[axis]);
        if (method == Method::RepeatPowerOfTwo)
            return findRepeatingTaps(position, image_.baseSize(axis), part_.of(levelIndex_), offset);
        const I32s size = part_.of(level_.size[axis]);
        const F32s scale = search_.sampler_.unnormalizedCoordinates ? F32s(1.0f) : toFloat(size);
        if (method == Method::StopAtEdges) return findClampedTaps(position, scale, size);
        const VkSamplerAddressMode mode = addressMode(image_, search_.sampler_, axis);
        AxisTaps taps = findTaps(position, scale, mode, search_.kind_, part_.of(point_.isLinear));
        if (offset.isValid()) taps.index = {taps.index[0] + offset, taps.index[1] + offset};
        if (search_.crossesFaces()) {
            // At the very end of a face, nearest filtering stays on it.
            taps.index[0] = clamp(taps.index[0], -1, size - 1);
            taps.index[1] = taps.index[0] + 1;
        } else {
            wrapTaps(taps, size, mode, offset.isValid(), image_.key().isPowerOfTwo);
        }
        return taps;
    }

    I32s offsetOf(I32s x, I32s y, I32s faceOrSlice) const {
        I32s offsetBytes = layerBytes_ + x * image_.storedFormat().blockBytes;
        if (faceOrSlice.isValid()) offsetBytes += faceOrSlice * part_.of(level_.layerPitchBytes);
        return y.isValid() ? I32s(offsetBytes + y * part_.of(level_.rowPitchBytes)) : offsetBytes;
    }

    void crossEdges(std::vector<Tap>& taps) const {
        const I32s size = part_.of(level_.size[0]);
        std::vector<Variable> offsets;
        for (const Tap& tap : taps) offsets.emplace_back(broadcast(tap.offsetBytes, part_.lanes()));
        // Both taps stay on the face where the first is from 0 to the last but one.
        ifThen(any(max(U32s(axes_[0].index[0]), axes_[1].index[0]) >= size - 1), [&] {
            for (unsigned tap = 0; tap < 4; ++tap) {
                const CubeTexel texel = crossCubeEdge({face_, axes_[0].index[tap & 1], axes_[1].index[tap >> 1]}, size);
                offsets[tap].store(offsetOf(texel.i, texel.j, texel.face));
            }
        });
        const auto leaves = [&](unsigned axis, unsigned tap) { return U32s(axes_[axis].index[tap]) >= size; };
        for (unsigned tap = 0; tap < 4; ++tap) {
            taps[tap].offsetBytes = offsets[tap].load();
            taps[tap].isCubeCorner = leaves(0, tap & 1) & leaves(1, tap >> 1);
        }
    }

    const FootprintSearch& search_;
    const ImageCode& image_ = search_.image_;
    const SamplePoint& point_ = search_.point_;
    I32s levelIndex_;
    const LevelCode& level_;
    const Part& part_;
    I32s face_ = part_.of(point_.face);
    std::array<AxisTaps, 3> axes_;
    I32s layerBytes_;  // where the layer, or its first face, begins
};

bool hasBorder(const ImageCode& image, SamplerKey sampler) {
    for (unsigned axis = 0; axis < image.dimensions(); ++axis) {
        if (addressMode(image, sampler, axis) == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) return true;
    }
    return false;
}

Mask Footprint::fallsOnTexels(const Part& part) const {
    I32s allWeights = 0;
    for (const I32s& weight : weights) {
        if (weight.isValid()) allWeights |= part.of(weight);
    }
    return part.holdsWhereWanted(allWeights == 0);
}

// The second tap of a row is seldom needed, so it is found from the first, inside the loop.
I32s Footprint::offsetBytes(unsigned tap, const Part& part) const {
    if (tap % 2 == 0 || !stepBytes.isValid()) return part.of(taps[tap].offsetBytes);
    // A tap on the border steps beyond the row. After the last texel of an image of 2 GiB that would make the offset
    // negative, so it wraps round to the first texel instead. The border replaces whatever is read.
    return (part.of(taps[tap - 1].offsetBytes) + part.of(stepBytes)) & INT32_MAX;
}

Mask Footprint::hasSplitRow(const ImageCode& image, const Part& part) const {
    const uint32_t texelBytes = image.storedFormat().blockBytes;
    if (stepBytes.isValid()) return part.of(stepBytes) != texelBytes;
    const auto isSplit = [&](unsigned first) {
        return offsetBytes(first + 1, part) - offsetBytes(first, part) != texelBytes;
    };
    return isSplit(0) | isSplit(2);
}

Mask Footprint::hasTapWithoutTexel(const Part& part) const {
    return part.of(part.inFirstLoop([&] {
        Mask lacksTexel = false;
        for (const Tap& tap : taps) {
            if (tap.isBorder.isValid()) lacksTexel |= tap.isBorder;
            if (tap.isCubeCorner.isValid()) lacksTexel |= tap.isCubeCorner;
        }
        return lacksTexel;
    }));
}

FootprintSearch::FootprintSearch(const ImageCode& image, SamplerKey sampler, const SamplePoint& point,
                                 FootprintKind kind)
    : image_(image), sampler_(sampler), point_(point), kind_(kind) {
    for (unsigned axis = 0; axis < image.dimensions(); ++axis) positions_[axis] = prepare(axis);
}

bool FootprintSearch::crossesFaces() const { return isSeamless(image_, sampler_) && kind_ != FootprintKind::Nearest; }

FootprintSearch::Method FootprintSearch::methodFor(unsigned axis) const {
    if (kind_ != FootprintKind::Linear || point_.isLinear.isValid()) return Method::General;
    switch (addressMode(image_, sampler_, axis)) {
        case VK_SAMPLER_ADDRESS_MODE_REPEAT:
            return image_.key().isPowerOfTwo ? Method::RepeatPowerOfTwo : Method::General;
        case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER: return Method::General;
        default: return point_.texelOffset[axis].isValid() || crossesFaces() ? Method::General : Method::StopAtEdges;
    }
}

Value FootprintSearch::prepare(unsigned axis) const {
    const VkSamplerAddressMode mode = addressMode(image_, sampler_, axis);
    const F32s position = point_.position[axis];
    switch (methodFor(axis)) {
        case Method::RepeatPowerOfTwo: return doubledPosition(position, image_.baseSize(axis));
        case Method::StopAtEdges: return mirrorPosition(position, mode) * static_cast<float>(kWeightOne);
        default: return withinOnePeriod(position, mode);
    }
}

void FootprintSearch::forEachPart(I32s levelIndex, FunctionRef<void(const Footprint&, const Part&)> use) const {
    const I32s levelOfEachLane = spreadOverQuads(levelIndex, point_.lanes());
    const LevelCode level = image_.level(levelIndex, point_.lanes());
    const Mask isStale = isAnyLevelStale(image_, levelIndex);
    Footprint footprint;
    const auto find = [&](const Part& part) {
        footprint = PartSearch(*this, levelOfEachLane, level, part).find();
        decodeOnDemand(image_, isStale, rowsOf(footprint));
    };
    forEachPartTwice(point_.active, find, [&](const Part& part) { use(footprint, part); });
}

}  // namespace frisket
