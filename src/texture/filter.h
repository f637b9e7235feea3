// Generates texel filtering: within a level, and between two.
#pragma once

#include "texture/footprint.h"

namespace frisket {

struct LevelChoice {
    jit::I32s level = 0;
    jit::I32s weight;  // of the next level, below kWeightOne; invalid when only one level is read

    // Lanes that have no use for a second level read the first again, since there may be no other.
    jit::I32s nextLevel() const;
    // The second level can be skipped when no lane needs it: a weight of zero gives exactly the first.
    jit::Mask isNextLevelNeeded(jit::Mask active) const;
};

// The result is not yet swizzled.
Color filterTexels(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                   const LevelChoice& levels);

// Each tap's colour, after replacement by the border and the depth comparison.
std::vector<Color> tapColors(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                             const Footprint& footprint);

}  // namespace frisket
