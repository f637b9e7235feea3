// Generates linear filtering of 8-bit channels in 16-bit integers, two texels to a multiplication.
#pragma once

#include "texture/filter.h"

namespace frisket {

bool filtersInFixedPoint(const ImageCode& image, SamplerKey sampler, const SamplePoint& point);
Color filterInFixedPoint(const ImageCode& image, SamplerKey sampler, const SamplePoint& point,
                         const LevelChoice& levels, FootprintKind kind);

}  // namespace frisket
