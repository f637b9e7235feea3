// Loads a small record for each lane, such as a texel or two, and gives it word by word.
#pragma once

#include <vector>

#include "jit/builder/value.h"

namespace frisket::jit {

// Element w has, in each lane, the 32-bit word at base + offsetBytes + 4 * w. Lanes that are masked off give zero.
// Unless all of them are, the record at `base` itself must be readable.
std::vector<Value> gatherWords(Pointer base, I32s offsetBytes, unsigned wordCount, Mask mask = true);

}  // namespace frisket::jit
