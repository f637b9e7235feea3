// Generates the sampling of images with planes of luma and chroma, and sampler Y'CbCr conversion.
#pragma once

#include "texture/filter/filter.h"

namespace frisket {

// Reconstructs chroma implicitly: each plane is filtered at its own resolution. Red is Cr, green Y' and blue Cb.
Color filterPlanes(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                   const LevelChoice& levels);

// Range expansion and model conversion. A view without a conversion has the RGB identity model, which does nothing.
Color convertYcbcr(const ImageKey& key, const Color& color);

}  // namespace frisket
