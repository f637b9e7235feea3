// Generates the check that goes before each read of a compressed image's decoded copy (decoded_copy.h).
#pragma once

#include <span>

#include "texture/image_code.h"

namespace frisket {

// Whether rows may be missing from a level: a scalar, or one for each quad or each lane. That is known to be false for
// an image that is not compressed.
jit::Mask isAnyLevelStale(const ImageCode& image, jit::I32s level);

// After it, the rows of the texels at these offsets are decoded. All of them must lie in the image.
void decodeOnDemand(const ImageCode& image, jit::Mask isStale, std::span<const jit::I32s> offsetsBytes);

}  // namespace frisket
