#include "exec/sparse/sparse_space.h"

#include <algorithm>

#include "base/sparse_blocks.h"
#include "exec/sparse/sparse_image.h"
#include "exec/sparse/sparse_range.h"

namespace frisket {

WrittenBytes writtenBytesOf(const Surface& surface, VkOffset3D corner, VkOffset3D farCorner) {
    const auto cut = [](int32_t value, uint32_t size) {
        return std::min(static_cast<uint32_t>(std::max(value, 0)), size);
    };
    const uint32_t left = cut(corner.x, surface.width), right = cut(farCorner.x, surface.width);
    const uint32_t top = cut(corner.y, surface.height), bottom = cut(farCorner.y, surface.height);
    const uint32_t front = cut(corner.z, surface.layers), back = cut(farCorner.z, surface.layers);
    if (!surface.data || left >= right || top >= bottom || front >= back) return {};
    const size_t texelBytes = formatInfo(surface.format).blockBytes;
    return {surface.row(top, front) + left * texelBytes,
            surface.row(bottom - 1, back - 1, surface.samples - 1) + right * texelBytes};
}

std::shared_ptr<SparseRange> SparseSpace::makeRange(size_t sizeBytes, bool isPartlyResident) {
    auto range = std::make_unique<SparseRange>(sizeBytes, isPartlyResident);
    ++resourceCount_;
    unboundBufferCount_ += isPartlyResident ? 1 : 0;
    return {range.release(), [this](SparseRange* destroyed) {
                --resourceCount_;
                unboundBufferCount_ -= destroyed->isPartlyResident() ? 1 : 0;
                delete destroyed;
            }};
}

std::shared_ptr<SparseImage> SparseSpace::makeImage(const ImageLayout& layout, VkImageType type) {
    auto made = std::make_unique<SparseImage>(layout, type);
    ++resourceCount_;
    std::shared_ptr<SparseImage> image(made.release(), [this](SparseImage* destroyed) {
        remove(*destroyed);
        delete destroyed;
    });
    const std::lock_guard lock(mutex_);
    images_[std::to_address(image->bytes().end())] = image.get();
    return image;
}

void SparseSpace::remove(SparseImage& image) noexcept {
    const std::lock_guard lock(mutex_);
    for (const auto& [block, memory] : image.boundBlocks()) imageBlocks_.erase({memory, &image, block});
    images_.erase(std::to_address(image.bytes().end()));
    --resourceCount_;
}

void SparseSpace::prepare(std::span<const SparseBind> binds) {
    const std::lock_guard lock(mutex_);
    for (const SparseBind& step : binds) {
        if (step.range && step.memory) file_.adopt({step.memory, step.blockCount * kSparseBlockBytes});
    }
}

void SparseSpace::bind(std::span<const SparseBind> binds) {
    const std::lock_guard lock(mutex_);
    for (const SparseBind& step : binds) {
        if (step.range) {
            step.range->bind(file_, step.firstBlock * kSparseBlockBytes, step.blockCount * kSparseBlockBytes,
                             step.memory);
            continue;
        }
        for (size_t i = 0; i < step.blockCount; ++i) {
            bindBlock(*step.image, static_cast<uint32_t>(step.firstBlock + i),
                      step.memory ? step.memory + i * kSparseBlockBytes : nullptr);
        }
    }
}

void SparseSpace::bindBlock(SparseImage& image, uint32_t block, std::byte* memory) {
    if (const auto old = image.boundBlocks().find(block); old != image.boundBlocks().end())
        imageBlocks_.erase({old->second, &image, block});
    image.bind(block, memory);
    if (memory) imageBlocks_.insert({memory, &image, block});
}

void SparseSpace::forget(std::span<std::byte> memory) noexcept {
    const std::lock_guard lock(mutex_);
    auto bound = imageBlocks_.lower_bound({memory.data(), nullptr, 0});
    while (bound != imageBlocks_.end() && bound->memory < memory.data() + memory.size()) {
        bound->image->bind(bound->block, nullptr);
        bound = imageBlocks_.erase(bound);
    }
    file_.drop(memory);
}

// Stores a block to its memory, and loads the blocks that share that memory. They are left alone if the store changed
// nothing: a block can count as written without being so, and loading would undo what was just written to an alias.
void SparseSpace::writeThrough(SparseImage& image, uint32_t block) {
    if (!image.store(block)) return;
    const ImageBlock written{image.boundBlocks().at(block), &image, block};
    for (auto alias = imageBlocks_.lower_bound({written.memory, nullptr, 0});
         alias != imageBlocks_.end() && alias->memory == written.memory; ++alias) {
        if (*alias != written) alias->image->load(alias->block);
    }
}

void SparseSpace::finishWrites(std::span<const WrittenBytes> writes) {
    const std::lock_guard lock(mutex_);
    for (const WrittenBytes bytes : writes) {
        if (bytes.empty()) continue;
        if (blockStateAt(bytes.data()) != BlockState::Ordinary) zeroUnboundBlocks(bytes);
        const auto found = images_.upper_bound(bytes.data());
        if (found == images_.end() || found->second->bytes().data() > bytes.data()) continue;
        found->second->finishWrite(bytes, [&](uint32_t block) { writeThrough(*found->second, block); });
    }
    for (const auto& entry : images_)
        entry.second->takeShaderWrites([&](uint32_t block) { writeThrough(*entry.second, block); });
}

}  // namespace frisket
