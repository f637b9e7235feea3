#include "inspect/picture.h"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "base/bits.h"
#include "depthstencil/block.h"

namespace frisket::inspect {
namespace {

// A picture's checksum is the exclusive or of this for all its bytes, so a change needs only the bytes that it touches.
uint32_t checksumOfByte(uint32_t x, uint32_t y, uint32_t byte, char value) {
    if (value == 0) return 0;
    uint64_t mixed = uint64_t{x} << 40 | uint64_t{y} << 16 | byte << 8 | static_cast<uint8_t>(value);
    for (int round = 0; round < 3; ++round) mixed = (mixed ^ mixed >> 32) * 0x9e3779b97f4a7c15;
    return mixed >> 32;
}

}  // namespace

Picture::Picture(const PictureInfo& info, uint32_t tileCount, uint32_t stepLimit, size_t maxPatchBytes)
    : info_(info),
      tileBytes_(size_t{divideRoundingUp(info.texelBytes, info.elementBytes)} * info.elementBytes * kPlanePixels),
      tiles_(tileCount),
      stepLimit_(stepLimit),
      maxPatchBytes_(maxPatchBytes) {}

size_t Picture::offsetOf(uint32_t x, uint32_t y, uint32_t byte) const {
    const size_t element =
        byte / info_.elementBytes * kPlanePixels + planeIndex(x % kTileSidePixels, y % kTileSidePixels);
    return element * info_.elementBytes + byte % info_.elementBytes;
}

void Picture::update(uint32_t step, uint32_t tileNumber, const VkRect2D& part, const void* planes) {
    Tile& tile = tiles_[tileNumber];
    tile.part = part;
    tile.planes.resize(tileBytes_);
    // The gaps between the planes hold anything, so they are left out.
    std::string withoutGaps;
    const auto* latest = static_cast<const char*>(planes);
    if (const size_t planeBytes = size_t{kPlanePixels} * info_.elementBytes; planeBytes < tileBytes_) {
        for (; withoutGaps.size() < tileBytes_; latest += size_t{kPlanePitchPixels} * info_.elementBytes)
            withoutGaps.append(latest, planeBytes);
        latest = withoutGaps.data();
    }
    if (std::memcmp(tile.planes.data(), latest, tileBytes_) == 0) return;
    const uint32_t change = checksumChange(tile, latest);
    std::transform(latest, latest + tileBytes_, tile.planes.begin(), tile.planes.begin(), std::bit_xor<char>());
    keep(step, patch(part, tile.planes), change);
    std::memcpy(tile.planes.data(), latest, tileBytes_);
}

uint32_t Picture::checksumChange(const Tile& tile, const char* latest) const {
    const auto [corner, extent] = tile.part;
    uint32_t change = 0;
    for (uint32_t byte = 0; byte < info_.texelBytes; ++byte) {
        const size_t offsetOfByte = offsetOf(0, 0, byte);
        for (uint32_t y = corner.y; y < corner.y + extent.height; ++y) {
            for (uint32_t x = corner.x; x < corner.x + extent.width; ++x) {
                const size_t offset = offsetOfByte + offsetOf(x, y, 0);
                if (tile.planes[offset] == latest[offset]) continue;
                change ^= checksumOfByte(x, y, byte, tile.planes[offset]) ^ checksumOfByte(x, y, byte, latest[offset]);
            }
        }
    }
    return change;
}

// Covers only the rectangle in which something differs.
std::string Picture::patch(const VkRect2D& part, const std::vector<char>& differences) const {
    uint32_t left = ~0U;
    uint32_t top = ~0U;
    uint32_t right = 0;
    uint32_t bottom = 0;
    for (uint32_t byte = 0; byte < info_.texelBytes; ++byte) {
        for (uint32_t y = part.offset.y; y < part.offset.y + part.extent.height; ++y) {
            for (uint32_t x = part.offset.x; x < part.offset.x + part.extent.width; ++x) {
                if (differences[offsetOf(x, y, byte)] == 0) continue;
                left = std::min(left, x);
                top = std::min(top, y);
                right = std::max(right, x + 1);
                bottom = std::max(bottom, y + 1);
            }
        }
    }
    if (right == 0) return {};
    std::string bytes;
    for (const uint32_t word : {left, top, right - left, bottom - top})
        bytes += {static_cast<char>(word), static_cast<char>(word >> 8)};
    bytes.reserve(bytes.size() + size_t{right - left} * (bottom - top) * info_.texelBytes);
    for (uint32_t byte = 0; byte < info_.texelBytes; ++byte) {
        for (uint32_t y = top; y < bottom; ++y) {
            for (uint32_t x = left; x < right; ++x) bytes += differences[offsetOf(x, y, byte)];
        }
    }
    return bytes;
}

// Whatever the order of the tiles, the longest run of first steps that fits is what remains.
void Picture::keep(uint32_t step, std::string patch, uint32_t checksumChange) {
    const std::scoped_lock lock(mutex_);
    checksumChanges_[step] ^= checksumChange;
    if (patch.empty() || step >= stepLimit_) return;
    patchBytes_ += patch.size();
    patches_[step].push_back(std::move(patch));
    while (patchBytes_ > maxPatchBytes_) {
        const auto latest = std::prev(patches_.end());
        for (const std::string& dropped : latest->second) patchBytes_ -= dropped.size();
        stepLimit_ = latest->first;
        patches_.erase(latest);
    }
}

std::string Picture::patchesOf(uint32_t step) const {
    const auto found = patches_.find(step);
    if (found == patches_.end()) return {};
    std::vector<std::string_view> sorted(found->second.begin(), found->second.end());
    std::ranges::sort(sorted);
    std::string bytes;
    for (const std::string_view patch : sorted) bytes += patch;
    return bytes;
}

std::vector<uint32_t> Picture::checksums(size_t stepCount) const {
    std::vector<uint32_t> all(stepCount);
    for (const auto& [step, change] : checksumChanges_) {
        if (step < stepCount) all[step] = change;
    }
    std::partial_sum(all.begin(), all.end(), all.begin(), std::bit_xor<>());
    return all;
}

std::string Picture::whole() const {
    std::string bytes;
    for (const Tile& tile : tiles_) bytes += patch(tile.part, tile.planes);
    return bytes;
}

}  // namespace frisket::inspect
