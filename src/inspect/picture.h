// How one sample of one aspect changes during a pass, as patches that each step lays over the picture before it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace frisket::inspect {

struct PictureInfo {
    enum class Kind : uint8_t { Color, Depth, Stencil, Overdraw } kind = Kind::Color;
    uint32_t attachment = 0;
    std::string name;                   // the program's
    std::optional<uint32_t> resolveOf;  // the attachment that is resolved into it
    VkFormat format = VK_FORMAT_UNDEFINED;
    uint32_t samples = 1;
    uint32_t sample = 0;  // the one that is shown
    VkAttachmentLoadOp loadOp = VK_ATTACHMENT_LOAD_OP_LOAD;
    VkAttachmentStoreOp storeOp = VK_ATTACHMENT_STORE_OP_STORE;
    uint32_t texelBytes = 0;
    uint32_t elementBytes = 0;  // of a plane of the tile
};

// A patch is x, y, width and height as 16-bit words, and then, for each byte of a texel, that rectangle's rows. The
// bytes are the exclusive or of old and new, so a patch also undoes itself. Before the first step all is zero.
class Picture {
public:
    // The patches of the latest steps are dropped to stay within `maxPatchBytes`.
    Picture(const PictureInfo& info, uint32_t tileCount, uint32_t stepLimit, size_t maxPatchBytes);

    // `part` is the tile's share of the render area. Different tiles may be updated at once.
    void update(uint32_t step, uint32_t tileNumber, const VkRect2D& part, const void* planes);

    const PictureInfo& info() const { return info_; }
    // The first step whose patches are missing.
    uint32_t stepLimit() const { return stepLimit_; }
    std::string patchesOf(uint32_t step) const;
    // Of the whole picture after each step, even one whose patches are missing. Equal pictures have equal ones.
    std::vector<uint32_t> checksums(size_t stepCount) const;
    // From zeros to the latest contents.
    std::string whole() const;

private:
    struct Tile {
        VkRect2D part{};
        std::vector<char> planes;
    };

    size_t offsetOf(uint32_t x, uint32_t y, uint32_t byte) const;
    std::string patch(const VkRect2D& part, const std::vector<char>& differences) const;
    uint32_t checksumChange(const Tile& tile, const char* latest) const;
    void keep(uint32_t step, std::string patch, uint32_t checksumChange);

    PictureInfo info_;
    size_t tileBytes_;
    std::vector<Tile> tiles_;

    std::mutex mutex_;
    std::map<uint32_t, std::vector<std::string>> patches_;
    std::map<uint32_t, uint32_t> checksumChanges_;  // by step
    uint32_t stepLimit_;
    size_t patchBytes_ = 0;
    size_t maxPatchBytes_;
};

}  // namespace frisket::inspect
