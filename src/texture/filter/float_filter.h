// Generates filtering in floats, which serves every format and sampler.
#pragma once

#include "texture/filter/filter.h"

namespace frisket {

class FloatFilter {
public:
    FloatFilter(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                const LevelChoice& levels);

    void addLevel(const Footprint& footprint, const Part& part, jit::Mask isSecond) const;
    Color result() const;

private:
    Color reduce(const Color& first, const Color& second, jit::I32s weight) const;
    Color filterByChannels(const Footprint& footprint, const Part& part) const;
    Color filterByTexelsIfPossible(const Footprint& footprint, const Part& part) const;

    const ImageCode& image_;
    const SamplerCode& sampler_;
    const SamplePoint& point_;
    jit::I32s nextLevelWeight_;
    bool prefersTexels_;
    std::array<PartedValue, 4> color_;
};

}  // namespace frisket
