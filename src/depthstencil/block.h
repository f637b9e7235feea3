// The shape of a tile: 8x8 blocks of 8x8 pixels, so that a 64-bit mask describes either level.
#pragma once

#include <array>
#include <cstdint>

#include "state/sample_pattern.h"

namespace frisket {

constexpr uint32_t kBlockSidePixels = 8;
constexpr uint32_t kBlockPixels = 64;
constexpr uint32_t kTileBlocks = 64;
constexpr uint32_t kTileSidePixels = 64;
constexpr uint32_t kQuadPixels = 4;
constexpr uint32_t kBlockQuads = kBlockPixels / kQuadPixels;

// A tile keeps each sample, and each 32-bit word of a texel, in a plane of its own with this many elements.
constexpr uint32_t kPlanePixels = kTileBlocks * kBlockPixels;
// From the start of one plane to that of the next. Without the unused block between them, a pixel's samples and
// attachments would lie a power of two apart, and so compete for one set of the CPU's caches.
constexpr uint32_t kPlanePitchPixels = kPlanePixels + kBlockPixels;

// The pixels of a block are its cells, numbered 2x2 quad by quad:
//
//      0  1   4  5   8  9  12 13
//      2  3   6  7  10 11  14 15
//     16 17  20 21  ...
constexpr uint32_t cellX(uint32_t cell) { return (cell >> 1 & 6) | (cell & 1); }
constexpr uint32_t cellY(uint32_t cell) { return (cell >> 3 & 6) | (cell >> 1 & 1); }
constexpr uint32_t cellAt(uint32_t x, uint32_t y) { return (y & 6) << 3 | (x & 6) << 1 | (y & 1) << 1 | (x & 1); }

// The blocks of a tile are numbered row by row.
constexpr uint32_t blockX(uint32_t block) { return block % 8; }
constexpr uint32_t blockY(uint32_t block) { return block / 8; }
constexpr uint32_t blockAt(uint32_t x, uint32_t y) { return y * 8 + x; }

// Where a pixel of the tile lies in a plane.
constexpr uint32_t planeIndex(uint32_t x, uint32_t y) { return blockAt(x / 8, y / 8) * kBlockPixels + cellAt(x, y); }

// A value for each cell or each block, for vector code to load.
template <typename T>
constexpr std::array<T, 64> cellTable(uint32_t (*coordinate)(uint32_t), uint32_t scale = 1) {
    std::array<T, 64> table{};
    for (uint32_t cell = 0; cell < 64; ++cell) table[cell] = static_cast<T>(coordinate(cell) * scale);
    return table;
}

}  // namespace frisket
