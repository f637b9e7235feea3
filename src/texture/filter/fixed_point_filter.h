// Generates linear filtering of 8-bit channels in 16-bit integers, two texels to a multiplication.
#pragma once

#include "texture/filter/filter.h"

namespace frisket {

class FixedPointFilter {
public:
    static bool suits(const ImageCode& image, SamplerKey sampler, const SamplePoint& point);

    FixedPointFilter(const ImageCode& image, SamplerKey sampler, const SamplePoint& point, const LevelChoice& levels);

    void addLevel(const Footprint& footprint, jit::Mask isSecond) const;
    Color result() const;

private:
    std::vector<jit::U32s> loadTexels(const Footprint& footprint, const Part& part) const;

    const ImageCode& image_;
    SamplerKey sampler_;
    jit::Mask active_;
    jit::I32s nextLevelWeight_;
    std::array<PartedValue, 4> sums_;
};

}  // namespace frisket
