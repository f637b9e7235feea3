// Generates the checks of whether memory is bound to a part of a sparse resource.
#pragma once

#include "texture/image_code.h"

namespace frisket {

// Those of `lanes` whose texel has memory. That is all of them, unless the view is of a partially resident resource.
jit::Mask residentLanes(const ImageCode& image, jit::I32s offsetBytes, jit::Mask lanes);
// Tells the queue that these lanes, all resident, have stored to their texels.
void markWritten(const ImageCode& image, jit::I32s offsetBytes, jit::Mask lanes);

// For addresses in any buffer. Both call C++ code.
jit::Mask lanesNotUnbound(jit::Pointer addresses, jit::Mask lanes);
void zeroWhereUnbound(jit::Pointer addresses, uint32_t sizeBytes, jit::Mask lanes);

}  // namespace frisket
