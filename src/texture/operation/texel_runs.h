// Generates the loads and stores of one texel for each lane, for fetches and storage images.
//
// A compute shader mostly gives neighbouring lanes neighbouring texels. Where every four lanes have a *run* of four
// texels that follow each other in memory, each run moves in one piece.
#pragma once

#include "texture/image_code.h"

namespace frisket {

// Lanes outside the mask read zeros.
TexelWords loadTexels(const ImageCode& image, jit::I32s offsetBytes, jit::Mask mask);

// Where several lanes write one texel, the highest wins.
void storeTexels(const ImageCode& image, jit::I32s offsetBytes, const TexelWords& words, jit::Mask mask);

}  // namespace frisket
