// Generates the check that goes before each read of a compressed image's decoded copy (decoded_copy.h).
#pragma once

#include <span>

#include "texture/image_code.h"

namespace frisket {

// After it, the rows of the texels at these offsets are decoded. All of them must lie in the image. `level` is theirs:
// a scalar, or one for each quad or each lane. It does nothing for an image that is not compressed.
void decodeOnDemand(const ImageCode& image, jit::I32s level, std::span<const jit::I32s> offsetsBytes);

}  // namespace frisket
