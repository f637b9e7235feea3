// Counting in the blocks of a format. Most formats have blocks of one texel, and are spared a slow division.
#pragma once

#include <cstdint>

namespace frisket {

// The block in which a texel lies, along one axis.
inline uint32_t blockOf(uint32_t texel, uint32_t blockTexels) { return blockTexels <= 1 ? texel : texel / blockTexels; }

inline uint32_t countBlocks(uint32_t texels, uint32_t blockTexels) {
    return blockOf(texels + blockTexels - 1, blockTexels);
}

}  // namespace frisket
