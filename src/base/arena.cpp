#include "base/arena.h"

#include <algorithm>
#include <new>

namespace frisket {
namespace {

constexpr size_t kFirstChunkBytes = 4096;

}  // namespace

void* Arena::allocateInNextChunk(size_t sizeBytes, size_t alignment) {
    if (sizeBytes > SIZE_MAX / 2) throw std::bad_alloc();
    const size_t neededBytes = sizeBytes + alignment;
    if (usedChunks_ == chunks_.size()) chunks_.push_back({nullptr, 0});
    Chunk& chunk = chunks_[usedChunks_];
    if (chunk.sizeBytes < neededBytes) {
        const size_t chunkBytes = std::max(neededBytes, std::min(chunkBytes_, usedBytes_ + kFirstChunkBytes));
        chunk = {std::make_unique_for_overwrite<std::byte[]>(chunkBytes), chunkBytes};
    }
    ++usedChunks_;
    usedBytes_ += chunk.sizeBytes;
    next_ = reinterpret_cast<uintptr_t>(chunk.memory.get());
    end_ = next_ + chunk.sizeBytes;
    return allocate(sizeBytes, alignment);
}

void Arena::reset() { next_ = end_ = usedChunks_ = usedBytes_ = 0; }

void Arena::release() {
    reset();
    chunks_.clear();
}

void Arena::swap(Arena& other) noexcept {
    std::swap(next_, other.next_);
    std::swap(end_, other.end_);
    std::swap(chunkBytes_, other.chunkBytes_);
    std::swap(usedChunks_, other.usedChunks_);
    std::swap(usedBytes_, other.usedBytes_);
    chunks_.swap(other.chunks_);
}

}  // namespace frisket
