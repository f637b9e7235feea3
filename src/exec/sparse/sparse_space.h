// The sparse resources of a device, and what is bound to them. Any thread may call it.
#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <span>
#include <vector>

#include "base/sparse/block_file.h"
#include "format/surface.h"

namespace frisket {

class ImageLayout;
class SparseImage;
class SparseRange;

// One step of vkQueueBindSparse, in whole blocks. It has a range or an image.
struct SparseBind {
    std::shared_ptr<SparseRange> range;
    std::shared_ptr<SparseImage> image;
    size_t firstBlock = 0;
    size_t blockCount = 0;
    std::byte* memory = nullptr;  // null unbinds
};

// From the first byte that a command has written to the last. In an image these are the corners of a box.
using WrittenBytes = std::span<std::byte>;

// All samples of a box, cut to the surface. `z` counts layers or slices.
WrittenBytes writtenBytesOf(const Surface& surface, VkOffset3D corner, VkOffset3D farCorner);

class SparseSpace {
public:
    // Each must be destroyed before this space.
    std::shared_ptr<SparseRange> makeRange(size_t sizeBytes, bool isPartlyResident);
    std::shared_ptr<SparseImage> makeImage(const ImageLayout& layout, VkImageType type);

    bool isInUse() const { return resourceCount_.load(std::memory_order_relaxed) != 0; }
    bool hasUnboundBuffers() const { return unboundBufferCount_.load(std::memory_order_relaxed) != 0; }

    // Readies the memory of binds, on the thread that submits them. The host may write to it as soon as that returns.
    void prepare(std::span<const SparseBind> binds);
    void bind(std::span<const SparseBind> binds);
    // For an allocation that is being freed, and has been bound.
    void forget(std::span<std::byte> memory) noexcept;

    // Completes these writes, and all that shaders have stored to images. What went to unbound blocks is zero again.
    // What went to the bound blocks of an image reaches their memory, and the other blocks that have that memory.
    void finishWrites(std::span<const WrittenBytes> writes);

private:
    struct ImageBlock {
        const std::byte* memory;
        SparseImage* image;
        uint32_t block;
        auto operator<=>(const ImageBlock&) const = default;
    };

    void remove(SparseImage& image) noexcept;
    void bindBlock(SparseImage& image, uint32_t block, std::byte* memory);
    void writeThrough(SparseImage& image, uint32_t block);

    std::atomic<uint32_t> resourceCount_ = 0;
    std::atomic<uint32_t> unboundBufferCount_ = 0;
    std::mutex mutex_;
    BlockFile file_;
    std::map<const std::byte*, SparseImage*> images_;  // by the end of their bytes
    std::set<ImageBlock> imageBlocks_;                 // all that are bound, so aliases lie side by side
};

}  // namespace frisket
