// What a draw's fragment routine asks of the quads that share a vector.
#pragma once

#include <cstdint>

namespace frisket {

struct PackingRules {
    uint32_t quadsPerVector = 1;
    bool perSample = false;         // a quad is queued once for each of its samples
    bool separatesOverlap = false;  // the routine reads what it writes, so quads that overlap must not share a vector
    bool separatesSamples = false;  // nor may the samples of one pixel
    uint32_t quadsPerBand = 0;      // zero if all quads are to be loose
};

}  // namespace frisket
