// Generates linear filtering of 8-bit channels in 16-bit integers, two texels to a multiplication.
#pragma once

#include "texture/filter/filter.h"

namespace frisket {

// Whether each of its channels is a byte of UNORM or sRGB.
bool hasByteChannels(const FormatInfo& format);

// What a FixedPointFilter makes of four texels that the caller has loaded itself. They are in the order of taps.
Color filterFourTexels(const FormatInfo& format, const std::array<jit::U32s, 4>& texels, jit::I32s xWeight,
                       jit::I32s yWeight);

class FixedPointFilter {
public:
    static bool suits(const ImageCode& image, SamplerKey sampler, const SamplePoint& point);

    FixedPointFilter(const ImageCode& image, SamplerKey sampler, const SamplePoint& point, const LevelChoice& levels);

    void addLevel(const Footprint& footprint, const Part& part, jit::Mask isSecond) const;
    Color result() const;

private:
    std::vector<jit::U32s> loadTexels(const Footprint& footprint, const Part& part) const;

    const ImageCode& image_;
    SamplerKey sampler_;
    bool hasTwoLevels_;
    PartedValue levelWeight_;  // of the level that is added next, in both halves of a lane
    std::array<PartedValue, 4> sums_;
};

}  // namespace frisket
