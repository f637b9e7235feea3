#include "texture/filter/texel_filter.h"

#include "jit/builder/quads.h"
#include "jit/builder/records.h"

namespace frisket {
namespace {

using namespace jit;

constexpr unsigned kChannels = 4;
constexpr unsigned kPairChannels = 2 * kChannels;

// The texels of the lanes `first`, `first` + 4, and so on, side by side: one of the rows that transposeBlocks() takes.
class TexelRow {
public:
    TexelRow(const ImageCode& image, const Footprint& footprint, const Part& part, unsigned first)
        : image_(image), footprint_(footprint), part_(part), first_(first) {}

    // `fractions` has those of each axis, for all lanes of the part. Those along y also lie at `yFractions`.
    F32s filter(const std::array<F32s, 3>& fractions, Pointer yFractions) const {
        const F32s alongY =
            concatLanes([&](unsigned lane) { return broadcast(loadLane(kF32, yFractions, lane), kPairChannels); });
        const auto filterSlice = [&](unsigned firstTap) {
            const F32s pairs = interpolate(loadPairs(firstTap), loadPairs(firstTap + 2), alongY);
            return interpolate(texelOfEachPair(pairs, 0), texelOfEachPair(pairs, 1),
                               broadcastInQuad(fractions[0], first_));
        };
        const F32s front = filterSlice(0);
        return image_.isVolume() ? interpolate(front, filterSlice(4), broadcastInQuad(fractions[2], first_)) : front;
    }

private:
    Value concatLanes(FunctionRef<Value(unsigned lane)> piece) const {
        std::vector<Value> pieces;
        for (unsigned lane = first_; lane < part_.lanes(); lane += kChannels) pieces.push_back(piece(lane));
        return concat(pieces);
    }

    F32s loadPairs(unsigned tap) const {
        const bool isHalf = image_.storedFormat().format == VK_FORMAT_R16G16B16A16_SFLOAT;
        const Pointer offsets = part_.addressOf(footprint_.taps[tap].offsetBytes);
        return concatLanes([&](unsigned lane) -> Value {
            const Pointer pair = image_.data() + loadLane(kI32, offsets, lane);
            if (isHalf) return halfToFloat(load(kU16.withLanes(kPairChannels), pair));
            return load(kF32.withLanes(kPairChannels), pair);
        });
    }

    static F32s texelOfEachPair(F32s pairs, unsigned texel) {
        return shuffle(pairs, pairs.lanes() / 2,
                       [&](unsigned i) { return i / kChannels * kPairChannels + texel * kChannels + i % kChannels; });
    }

    const ImageCode& image_;
    const Footprint& footprint_;
    const Part& part_;
    unsigned first_;
};

}  // namespace

bool canFilterByTexels(const ImageCode& image, SamplerKey sampler, const SamplePoint& point) {
    const VkFormat format = image.storedFormat().format;
    return (format == VK_FORMAT_R16G16B16A16_SFLOAT || format == VK_FORMAT_R32G32B32A32_SFLOAT) &&
           image.dimensions() > 1 && sampler.isLinear() && sampler.averages() && !point.depthReference.isValid();
}

TexelFiltering filterByTexels(const ImageCode& image, const Footprint& footprint, const Part& part) {
    std::array<F32s, 3> fractions;
    Pointer yFractions;
    for (unsigned axis = 0; axis < image.dimensions(); ++axis) {
        const F32s fraction = part.inFirstLoop([&] { return fractionOf(footprint.weights[axis]); });
        if (axis == 1) {
            yFractions = part.addressOf(fraction);
        } else {
            fractions[axis] = part.of(fraction);
        }
    }
    std::vector<Value> rows;
    for (unsigned first = 0; first < kChannels; ++first)
        rows.push_back(bitcast(TexelRow(image, footprint, part, first).filter(fractions, yFractions), kU32));

    TexelFiltering result{.hasFailed = footprint.hasSplitRow(image, part) | footprint.hasTapWithoutTexel(part)};
    const std::vector<Value> channels = transposeBlocks(rows);
    // An infinite texel may have no weight, or may be subtracted from itself. Either makes a NaN.
    for (unsigned channel = 0; channel < kChannels; ++channel) {
        result.color[channel] = bitcast(channels[channel], kF32);
        result.hasFailed |= isNan(result.color[channel]);
    }
    return result;
}

}  // namespace frisket
