// Moves one aspect of an attachment between image memory, where rows are linear, and the planes of a tile.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>

namespace frisket {

// Pixels of a tile, from its corner; `right` and `bottom` are the first outside.
struct TileRect {
    uint32_t left = 0;
    uint32_t top = 0;
    uint32_t right = 0;
    uint32_t bottom = 0;

    bool isEmpty() const { return left >= right || top >= bottom; }
    bool operator==(const TileRect&) const = default;
};

// One sample of a tile's part of an image. `corner` is where the tile's first pixel would be.
struct TileMemory {
    std::byte* corner;
    size_t rowPitchBytes;
    TileRect rect;
};

// `planes` are those of one sample. A load makes the pixels outside the rectangle zero.
struct TileTransfer {
    void (*load)(const TileMemory& memory, void* planes);
    void (*store)(const TileMemory& memory, const void* planes);
    // What store() would write for planes that are filled with these words, one each.
    void (*storeFilled)(const TileMemory& memory, const uint32_t* words);
    void (*fill)(void* plane, size_t sizeBytes, uint32_t word);
    void (*fillRect)(void* plane, TileRect rect, uint32_t word);
};

// `surfaceFormat` is that of the memory that holds the aspect.
TileTransfer tileTransfer(VkFormat surfaceFormat, VkImageAspectFlagBits aspect);

}  // namespace frisket
