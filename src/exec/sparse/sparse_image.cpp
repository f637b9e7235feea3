#include "exec/sparse/sparse_image.h"

#include <algorithm>
#include <atomic>
#include <cstring>

#include "base/bits.h"
#include "base/sparse_blocks.h"
#include "texture/decoded_copy.h"
#include "texture/residency_map.h"

namespace frisket {
namespace {

size_t mapBytesFor(const ImageLayout& layout) {
    return alignUp(residency_map::sizeBytesFor(layout.sizeBytes()), kSparseBlockBytes);
}

}  // namespace

// The rows of a block, or of several side by side. At the edges of a level there are fewer and shorter ones.
struct SparseImage::Rows {
    Surface surface;  // its data is their first byte, and its height and layers count them
    size_t rowBytes;
    // Of a whole block. They give the layout in device memory, which is the same for all blocks of one shape.
    size_t blockRowBytes = 0;
    size_t blockRows = 0;

    // Calls visit(row, its offset in device memory).
    template <typename Visit>
    void forEach(const Visit& visit) const {
        for (uint32_t slice = 0; slice < surface.layers; ++slice) {
            for (uint32_t sample = 0; sample < surface.samples; ++sample) {
                const size_t rowsBefore = (size_t{slice} * surface.samples + sample) * blockRows;
                for (uint32_t y = 0; y < surface.height; ++y)
                    visit(std::span(surface.row(y, slice, sample), rowBytes), (rowsBefore + y) * blockRowBytes);
            }
        }
    }
};

SparseImage::SparseImage(const ImageLayout& layout, VkImageType type)
    : layout_(layout),
      grid_(layout, type),
      addresses_(mapBytesFor(layout) + layout.sizeBytes()),
      bytes_(addresses_.bytes().last(layout.sizeBytes())) {}

Surface SparseImage::surfaceOf(uint32_t plane, uint32_t level) const {
    return layout_.surface({bytes_.data()}, grid_.planes()[plane].aspect, level);
}

SparseImage::Rows SparseImage::rowsOf(const BlockPlace& place, uint32_t blocksAlongX) const {
    const Surface surface = surfaceOf(place.plane, place.level);
    if (!grid_.isInTail(place)) return rowsIn(surface, place, blocksAlongX);
    const size_t offsetBytes = place.x * kSparseBlockBytes;
    return {{.data = surface.data + offsetBytes, .height = 1},
            std::min(blocksAlongX * kSparseBlockBytes, grid_.planes()[place.plane].tailBytes - offsetBytes)};
}

// `surface` is the block's level, or a decoded copy of that.
SparseImage::Rows SparseImage::rowsIn(const Surface& surface, const BlockPlace& place, uint32_t blocksAlongX) const {
    const FormatInfo& format = formatInfo(surface.format);
    const VkExtent3D block = grid_.planes()[place.plane].properties.imageGranularity;
    const size_t blockRowBytes = size_t{block.width} / format.blockWidth * format.blockBytes;
    const uint32_t blockRows = block.height / format.blockHeight;
    const auto levelRows = static_cast<uint32_t>(surface.samplePitchBytes / surface.rowPitchBytes);
    const size_t leftBytes = place.x * blockRowBytes;
    Surface part = surface;
    part.data = surface.row(place.y * blockRows, place.z * block.depth) + leftBytes;
    part.height = std::min(blockRows, levelRows - place.y * blockRows);
    part.layers = std::min(block.depth, surface.layers - place.z * block.depth);
    return {part, std::min(blocksAlongX * blockRowBytes, surface.rowPitchBytes - leftBytes), blockRowBytes, blockRows};
}

std::optional<BlockPlace> SparseImage::placeOfByte(const std::byte* byte) const {
    for (uint32_t plane = 0; plane < grid_.planes().size(); ++plane) {
        const BlockGrid::Plane& blocks = grid_.planes()[plane];
        for (uint32_t level = 0; level < std::min(blocks.tailLevel + 1, layout_.shape().mipLevels); ++level) {
            const Surface surface = surfaceOf(plane, level);
            const auto offsetBytes = static_cast<size_t>(byte - surface.data);
            if (level == blocks.tailLevel) {
                if (offsetBytes >= blocks.tailBytes) continue;
                return BlockPlace{plane, level, static_cast<uint32_t>(offsetBytes / kSparseBlockBytes)};
            }
            if (offsetBytes >= surface.layers * surface.layerPitchBytes) continue;
            const Rows rows = rowsIn(surface, {plane, level}, 1);
            const size_t x = offsetBytes % surface.rowPitchBytes / rows.blockRowBytes;
            const size_t y = offsetBytes % surface.samplePitchBytes / surface.rowPitchBytes / rows.blockRows;
            const size_t z = offsetBytes / surface.layerPitchBytes / blocks.properties.imageGranularity.depth;
            return BlockPlace{plane, level, static_cast<uint32_t>(x), static_cast<uint32_t>(y),
                              static_cast<uint32_t>(z)};
        }
    }
    return std::nullopt;
}

void SparseImage::bind(uint32_t block, std::byte* memory) {
    const BlockPlace place = grid_.placeOf(block);
    if (memory) {
        boundBlocks_[block] = memory;
        load(block);
    } else {
        if (boundBlocks_.erase(block) == 0) return;
        zeroUnboundRun(place);
    }
    setMarks(rowsOf(place), memory ? residency_map::kBound : residency_map::kUnbound);
    const FormatInfo& format = formatInfo(layout_.shape().format);
    if (format.isCompressed()) setDecodedMarks(place, format.format);
    if (layout_.shape().hasBothDecodings) setDecodedMarks(place, format.otherDecoding);
}

void SparseImage::load(uint32_t block) const {
    const std::byte* const memory = boundBlocks_.at(block);
    const BlockPlace place = grid_.placeOf(block);
    // Comparing first leaves pages alone that are zero and stay so.
    rowsOf(place).forEach([&](std::span<std::byte> row, size_t offsetBytes) {
        if (std::memcmp(row.data(), memory + offsetBytes, row.size()) != 0)
            std::memcpy(row.data(), memory + offsetBytes, row.size());
    });
    markDecodedStale(place);
}

bool SparseImage::store(uint32_t block) const {
    std::byte* const memory = boundBlocks_.at(block);
    bool hasChanged = false;
    rowsOf(grid_.placeOf(block)).forEach([&](std::span<std::byte> row, size_t offsetBytes) {
        if (std::memcmp(memory + offsetBytes, row.data(), row.size()) == 0) return;
        std::memcpy(memory + offsetBytes, row.data(), row.size());
        hasChanged = true;
    });
    return hasChanged;
}

// Takes in the unbound blocks on either side, since a page can go back to the kernel only as a whole. Gives the x of
// the first block after them.
uint32_t SparseImage::zeroUnboundRun(BlockPlace place) const {
    const auto isBoundAt = [&](uint32_t x) { return isBound({place.plane, place.level, x, place.y, place.z}); };
    uint32_t end = place.x + 1;
    while (end < grid_.planes()[place.plane].blockCounts[place.level].width && !isBoundAt(end)) ++end;
    while (place.x > 0 && !isBoundAt(place.x - 1)) --place.x;
    // Rows that follow each other without a gap take one call.
    std::span<std::byte> joined;
    rowsOf(place, end - place.x).forEach([&](std::span<std::byte> row, size_t /*offsetBytes*/) {
        if (joined.data() + joined.size() != row.data()) {
            releaseToZero(joined);
            joined = row.first(0);
        }
        joined = {joined.data(), joined.size() + row.size()};
    });
    releaseToZero(joined);
    markDecodedStale(place);
    return end;
}

void SparseImage::finishWrite(std::span<std::byte> corners, VisitBlock visit) const {
    const std::optional<BlockPlace> first = placeOfByte(&corners.front());
    const std::optional<BlockPlace> last = placeOfByte(&corners.back());
    if (!first || !last || first->plane != last->plane || first->level != last->level) return;
    BlockPlace place = *first;
    for (; place.z <= last->z; ++place.z) {
        for (place.y = first->y; place.y <= last->y; ++place.y) {
            for (place.x = first->x; place.x <= last->x;) {
                if (isBound(place)) {
                    visit(grid_.blockAt(place));
                    ++place.x;
                } else {
                    place.x = zeroUnboundRun(place);
                }
            }
        }
    }
}

void SparseImage::takeShaderWrites(VisitBlock visit) const {
    auto& flag = *reinterpret_cast<uint8_t*>(bytes_.data() + residency_map::kFlagOffsetBytes);
    if (std::atomic_ref(flag).exchange(0) == 0) return;
    for (const auto& [block, memory] : boundBlocks_) {
        const Rows rows = rowsOf(grid_.placeOf(block));
        bool isWritten = false;
        rows.forEach([&](std::span<std::byte> row, size_t /*offsetBytes*/) {
            isWritten = isWritten || std::ranges::count(marksOf(row), residency_map::kWritten) != 0;
        });
        if (!isWritten) continue;
        setMarks(rows, residency_map::kBound);
        visit(block);
    }
}

std::span<uint8_t> SparseImage::marksOf(std::span<std::byte> row) const {
    const size_t count = row.size() / residency_map::kUnitBytes;
    const size_t lastUnit = (row.data() - bytes_.data()) / residency_map::kUnitBytes + count - 1;
    return {reinterpret_cast<uint8_t*>(bytes_.data() + residency_map::kFirstMarkOffsetBytes) - lastUnit, count};
}

void SparseImage::setMarks(const Rows& rows, uint8_t mark) const {
    rows.forEach([&](std::span<std::byte> row, size_t /*offsetBytes*/) { std::ranges::fill(marksOf(row), mark); });
}

// Samplers read a compressed image's decoded copy, and so look up that. Its tail counts as bound once all of it is.
void SparseImage::setDecodedMarks(const BlockPlace& place, VkFormat viewFormat) const {
    const auto decoded = [&](uint32_t level) { return layout_.decodedSurface({bytes_.data()}, viewFormat, level); };
    const auto markFor = [](bool isBound) { return isBound ? residency_map::kBound : residency_map::kUnbound; };
    if (!grid_.isInTail(place)) return setMarks(rowsIn(decoded(place.level), place, 1), markFor(isBound(place)));
    bool isWhole = true;
    for (uint32_t x = grid_.planes()[0].blockCounts.back().width; isWhole && x-- > 0;)
        isWhole = isBound({0, place.level, x});
    for (uint32_t level = place.level; level < layout_.shape().mipLevels; ++level) {
        const Surface surface = decoded(level);
        std::ranges::fill(marksOf({surface.data, surface.layers * surface.layerPitchBytes}), markFor(isWhole));
    }
}

void SparseImage::markDecodedStale(const BlockPlace& place) const {
    const FormatInfo& format = formatInfo(layout_.shape().format);
    if (!format.isCompressed()) return;
    const DecodedCopy copy(layout_, bytes_.data(), format.format);
    if (!grid_.isInTail(place)) {
        const Rows rows = rowsOf(place);
        return copy.markStale({place.level, place.z * grid_.planes()[0].properties.imageGranularity.depth,
                               rows.surface.layers, place.y * static_cast<uint32_t>(rows.blockRows),
                               rows.surface.height});
    }
    for (uint32_t level = place.level; level < layout_.shape().mipLevels; ++level) {
        const Surface surface = surfaceOf(0, level);
        copy.markStale({level, 0, surface.layers, 0, divideRoundingUp(surface.height, format.blockHeight)});
    }
}

}  // namespace frisket
