// A partially resident image.
//
// A sparse block is a rectangle, whose rows are far shorter than a page, so it cannot be mapped into an image of rows.
// Instead the image has addresses of its own, in the usual layout, and these are a write-through cache of the memory
// that is bound. Samplers, attachments and transfers therefore treat it like any other image.
//
//     the image's rows                        a block of device memory
//     . . . . a a a a . . . .      load
//     . . . . b b b b . . . .    <-------     a a a a b b b b c c c c
//     . . . . c c c c . . . .    ------->
//                                 store
//
// Unbound blocks are zeros there, and take no memory where they fill whole pages.
#pragma once

#include <optional>
#include <unordered_map>

#include "base/function_ref.h"
#include "base/sparse/reservation.h"
#include "exec/sparse/block_grid.h"

namespace frisket {

class SparseImage {
public:
    SparseImage(const ImageLayout& layout, VkImageType type);

    std::span<std::byte> bytes() const { return bytes_; }
    const BlockGrid& grid() const { return grid_; }
    // Each bound block's memory, by its number.
    const std::unordered_map<uint32_t, std::byte*>& boundBlocks() const { return boundBlocks_; }

    // Null unbinds.
    void bind(uint32_t block, std::byte* memory);
    void load(uint32_t block) const;
    // Returns whether the memory changed.
    bool store(uint32_t block) const;

    using VisitBlock = FunctionRef<void(uint32_t block)>;
    // `corners` runs from the first byte of a box in one level to its last. This zeroes the unbound blocks that the box
    // touches, and visits the bound ones.
    void finishWrite(std::span<std::byte> corners, VisitBlock visit) const;
    // Visits the blocks that shaders have stored to since the last call.
    void takeShaderWrites(VisitBlock visit) const;

private:
    struct Rows;

    Rows rowsOf(const BlockPlace& place, uint32_t blocksAlongX = 1) const;
    Rows rowsIn(const Surface& surface, const BlockPlace& place, uint32_t blocksAlongX) const;
    Surface surfaceOf(uint32_t plane, uint32_t level) const;
    std::optional<BlockPlace> placeOfByte(const std::byte* byte) const;
    bool isBound(const BlockPlace& place) const { return boundBlocks_.contains(grid_.blockAt(place)); }

    uint32_t zeroUnboundRun(BlockPlace place) const;
    std::span<uint8_t> marksOf(std::span<std::byte> row) const;
    void setMarks(const Rows& rows, uint8_t mark) const;
    void setDecodedMarks(const BlockPlace& place, VkFormat viewFormat) const;
    void markDecodedStale(const BlockPlace& place) const;

    ImageLayout layout_;
    BlockGrid grid_;
    Reservation addresses_;  // the residency map, then the image
    std::span<std::byte> bytes_;
    std::unordered_map<uint32_t, std::byte*> boundBlocks_;
};

}  // namespace frisket
