// Where the texels of an image lie in its memory.
#pragma once

#include "format/format_info.h"
#include "format/surface.h"

#include <array>
#include <span>

namespace frisket {

constexpr uint32_t kMaxMipLevels = 15;
constexpr size_t kImageAlignmentBytes = 64;

// VkImageFormatProperties::maxResourceSize. Shaders address texels by signed 32-bit offsets; attachments and transfers
// have no limit of their own.
constexpr uint64_t maxImageBytes(VkImageUsageFlags usage) {
    constexpr VkImageUsageFlags kShaderUsage =
        VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    return uint64_t{1} << ((usage & kShaderUsage) != 0 ? 31 : 40);
}

struct ImageShape {
    VkFormat format = VK_FORMAT_UNDEFINED;
    VkExtent3D extent{1, 1, 1};
    uint32_t mipLevels = 1;
    uint32_t arrayLayers = 1;
    uint32_t samples = 1;
    bool disjoint = false;          // each plane is bound to memory of its own
    bool hasBothDecodings = false;  // views may also have the format's FormatInfo::otherDecoding
    bool isPartlyResident = false;  // sparse, and bound block by block; see residency_map.h
};

// The address that each plane is bound to. An image that is not disjoint uses only the first.
using ImageMemory = std::array<std::byte*, kMaxPlanes>;

// Where each level of one plane lies, as samplers read it. Sixteen entries make each table one vector, so that lanes
// look up their levels with a permutation instead of a gather.
struct LevelTables {
    static constexpr uint32_t kLevels = 16;

    std::array<uint32_t, kLevels> offsetBytes{};  // from the plane's first level
    std::array<uint32_t, kLevels> rowPitchBytes{};
    std::array<uint32_t, kLevels> layerPitchBytes{};
    // Of a decoded copy: from the image's memory to DecodingFlags::isLevelWhole. Those of the next levels follow it.
    std::array<uint32_t, kLevels> wholeFlagOffsetBytes{};
};

// How much of one level of a decoded copy is up to date; see decoded_copy.h.
struct DecodingFlags {
    uint32_t* isLevelWhole;
    uint32_t* firstStaleRow;  // all rows before it are decoded
    std::span<uint8_t> rows;  // a flag for each row of blocks, layer after layer
};

// Both tilings are alike: planes, of levels, of layers or slices, of samples, of linear rows.
//
// A compressed image keeps its blocks, which copies read and write, and behind them a decoded copy in
// FormatInfo::decodedFormat, which samplers and blits read (decoded_copy.h). Where a view can change what the blocks
// mean, as between signed and unsigned BC4, there is a second decoded copy in that meaning. Last come the flags of
// each.
class ImageLayout {
public:
    explicit ImageLayout(const ImageShape& shape);

    const ImageShape& shape() const { return shape_; }
    uint64_t sizeBytes() const { return sizeBytes_; }
    uint64_t planeSizeBytes(VkImageAspectFlags planeAspect) const;  // for a disjoint image
    VkExtent3D levelExtent(uint32_t level) const;
    VkSubresourceLayout subresourceLayout(const VkImageSubresource& subresource) const;

    // All layers of one aspect of a level. Its format is that of the plane, and its extent is in texels, also when its
    // rows are rows of blocks. It has no data while the image has no memory.
    Surface surface(const ImageMemory& memory, VkImageAspectFlags aspect, uint32_t level) const;

    // The decoded copy of a compressed image that a view of `viewFormat` reads. Its rows and columns have room for
    // whole blocks.
    Surface decodedSurface(const ImageMemory& memory, VkFormat viewFormat, uint32_t level) const;
    uint64_t decodedOffsetBytes(VkFormat viewFormat) const { return planeOffsetBytes_[decodedPlane(viewFormat)]; }
    DecodingFlags decodingFlags(std::byte* memory, VkFormat viewFormat, uint32_t level) const;

    // The tables of the plane that such a view reads, moved along so that entry 0 is `firstLevel`. Those of the next
    // plane follow them. They last as long as this layout.
    const LevelTables* levelTables(VkFormat viewFormat, VkImageAspectFlags aspect, uint32_t firstLevel) const;

private:
    struct Level {
        Surface surface;  // without an address
        uint64_t offsetBytes = 0;
    };

    void placeDecodingFlags(uint32_t planeCount);
    uint32_t decodedPlane(VkFormat viewFormat) const;
    PlaneInfo planeInfo(uint32_t plane) const;
    Level locate(uint32_t plane, uint32_t level) const;
    Surface levelShape(uint32_t plane, uint32_t level) const;

    ImageShape shape_;
    std::array<uint64_t, kMaxPlanes> planeOffsetBytes_{};
    std::array<uint64_t, kMaxPlanes> planeSizeBytes_{};
    std::array<uint64_t, kMaxPlanes> flagsOffsetBytes_{};
    std::array<uint32_t, LevelTables::kLevels + 1> firstBlockRow_{};  // of each level, counted through all of them
    uint64_t sizeBytes_ = 0;
    // One more than there can be planes, because tables that are moved along reach into what follows them.
    std::array<LevelTables, kMaxPlanes + 1> levelTables_;
};

}  // namespace frisket
