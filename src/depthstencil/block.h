// The shape of a tile: 8x8 blocks of 8x8 pixels, so that a 64-bit mask describes either level.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

namespace frisket {

constexpr uint32_t kBlockSidePixels = 8;
constexpr uint32_t kBlockPixels = 64;
constexpr uint32_t kTileBlocks = 64;
constexpr uint32_t kTileSidePixels = 64;
constexpr uint32_t kQuadPixels = 4;
constexpr uint32_t kBlockQuads = kBlockPixels / kQuadPixels;
constexpr uint32_t kMaxSamples = 8;

// A tile keeps each sample, and each 32-bit word of a texel, in a plane of its own with this many elements.
constexpr uint32_t kPlanePixels = kTileBlocks * kBlockPixels;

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

// In sixteenths of a pixel from its top left corner.
struct SampleLocation {
    uint8_t x;
    uint8_t y;
};

// Where a pixel's samples lie. Each word has four bits a sample, which any lane can pick with a shift.
struct SamplePattern {
    uint32_t xSixteenths = 0;
    uint32_t ySixteenths = 0;

    constexpr SampleLocation at(uint32_t sample) const {
        return {static_cast<uint8_t>(xSixteenths >> 4 * sample & 15),
                static_cast<uint8_t>(ySixteenths >> 4 * sample & 15)};
    }
    constexpr void place(uint32_t sample, SampleLocation location) {
        xSixteenths |= uint32_t{location.x} << 4 * sample;
        ySixteenths |= uint32_t{location.y} << 4 * sample;
    }
    bool operator==(const SamplePattern&) const = default;
};

// The specification's standard sample locations.
inline SamplePattern standardPattern(uint32_t samples) {
    static constexpr SampleLocation kLocations[] = {
        {8, 8},                                                                   // 1
        {12, 12}, {4, 4},                                                         // 2
        {6, 2},   {14, 6}, {2, 10}, {10, 14},                                     // 4
        {9, 5},   {7, 11}, {13, 9}, {5, 3},   {3, 13}, {1, 7}, {11, 15}, {15, 1}  // 8
    };
    SamplePattern pattern;
    for (uint32_t sample = 0; sample < samples; ++sample) pattern.place(sample, kLocations[samples - 1 + sample]);
    return pattern;
}

}  // namespace frisket
