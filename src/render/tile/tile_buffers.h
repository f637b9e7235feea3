// A worker's copy of its tile: each aspect of each attachment, loaded when first needed and stored if changed.
#pragma once

#include <vector>

#include "format/texel.h"
#include "render/description/pass.h"
#include "render/tile/tile_transfer.h"
#include "routine/resolve_routine.h"

namespace frisket {

// Each attachment has two buffers: its colour or depth, then its stencil.
constexpr uint32_t bufferIndex(uint32_t attachment, VkImageAspectFlags aspect) {
    return 2 * attachment + (aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? 1 : 0);
}

// What is the same for all tiles of a pass.
struct BufferLayout {
    Surface surface;  // without data, if the attachment lacks the aspect
    TileTransfer transfer{};
    uint32_t wordCount = 0;
    uint32_t elementBytes = 0;
    size_t offsetBytes = 0;  // among a worker's planes
    bool storesAtEnd = false;

    size_t planePitchBytes() const;
    size_t sampleBytes() const { return planePitchBytes() * wordCount; }
    size_t sizeBytes() const { return sampleBytes() * surface.samples; }
};

std::vector<BufferLayout> bufferLayouts(const PassDescription& pass);

struct TileLocation {
    uint32_t xPixels;
    uint32_t yPixels;
    uint32_t layer;

    // The part of a framebuffer rectangle that lies in this tile.
    TileRect clip(const VkRect2D& rect) const;
};

class TileBuffers {
public:
    // `layouts` stays alive until the tile is stored.
    void beginTile(const std::vector<BufferLayout>& layouts, TileLocation location, const VkRect2D& renderArea);

    // Give the buffer's planes with its contents in them.
    const void* read(uint32_t buffer);
    void* modify(uint32_t buffer);

    // `texel` has a word for each plane; a stencil value fills all four bytes of its word.
    void clear(uint32_t buffer, const VkRect2D& rect, const PackedTexel& texel);
    void resolve(uint32_t source, uint32_t destination, ResolveFn* routine);
    void expand(uint32_t source, uint32_t destination);

    // Store operations apply only at the end of the pass. Before it, all that changed is stored.
    void store(bool endsPass);

private:
    enum class Contents : uint8_t { InMemory, Cleared, InPlanes };

    struct Buffer {
        Contents contents = Contents::InMemory;
        bool changed = false;
        PackedTexel clearValue{};
    };

    struct alignas(64) CacheLine {
        std::byte bytes[64];
    };

    std::byte* planes(uint32_t buffer);
    TileMemory memory(const Surface& surface, uint32_t sample) const;

    const std::vector<BufferLayout>* layouts_ = nullptr;
    TileLocation location_{};
    TileRect area_;
    std::vector<Buffer> buffers_;
    std::vector<CacheLine> storage_;
};

}  // namespace frisket
