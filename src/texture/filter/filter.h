// Generates texel filtering: within a level, and between two.
#pragma once

#include "texture/filter/footprint.h"

namespace frisket {

// Each member is a scalar, or has a lane for each quad (per_quad.h) or for each pixel.
struct LevelChoice {
    jit::I32s level = 0;
    jit::I32s weight;  // of the next level, below kWeightOne; invalid when only one level is read
};

// The result is not yet swizzled.
Color filterTexels(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                   const LevelChoice& levels);

}  // namespace frisket
