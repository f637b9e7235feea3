// Values that have one lane for each 2x2 quad, such as a level of detail: a quarter of the work of one for each pixel.
//
// Shuffles are cheapest within 128 bits, which is one quad. So the quads keep their place in a register, and those of
// several registers go side by side. Four registers of two quads each give this order:
//
//     0 1   2 3   4 5   6 7   ──►   0 2 4 6 1 3 5 7
#pragma once

#include "jit/builder/value.h"

namespace frisket {

// Pixel 0 of a quad is its top left, 1 is to the right of that, and 2 is below it.
jit::Value pixelOfEachQuad(jit::Value perPixel, unsigned pixel);

// Gives each pixel its quad's value. A scalar, and a value that has all the lanes already, stay as they are.
jit::Value spreadOverQuads(jit::Value value, unsigned lanes);

}  // namespace frisket
