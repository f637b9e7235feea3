// Generates the loads of a footprint's texels, and what each of them contributes to a filter.
#pragma once

#include "texture/filter/footprint.h"
#include "texture/filter/parts.h"

namespace frisket {

// The texel of each tap, as it lies in memory.
std::vector<TexelWords> loadTaps(const ImageCode& image, const Footprint& footprint, const Part& part);

// Each tap's colour, after replacement by the border, the depth comparison, and the repair of a cube's corners.
std::vector<Color> tapColors(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                             const Footprint& footprint, const Part& part, const std::vector<TexelWords>& taps);

}  // namespace frisket
