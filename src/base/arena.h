// A bump allocator for records that die together. Not thread-safe; runs no destructors.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace frisket {

class Arena {
public:
    // Chunks start small and double up to `chunkBytes`, so an arena that holds little costs little.
    explicit Arena(size_t chunkBytes = 64 * 1024) : chunkBytes_(chunkBytes) {}
    Arena(const Arena&) = delete;
    Arena& operator=(const Arena&) = delete;
    Arena(Arena&& other) noexcept : chunkBytes_(other.chunkBytes_) { swap(other); }
    Arena& operator=(Arena&& other) noexcept {
        swap(other);
        return *this;
    }

    // Uninitialised memory. The alignment is a power of two.
    void* allocate(size_t sizeBytes, size_t alignment = alignof(std::max_align_t)) {
        const uintptr_t start = (next_ + alignment - 1) & ~(alignment - 1);
        if (start >= end_ || sizeBytes > end_ - start) return allocateInNextChunk(sizeBytes, alignment);
        next_ = start + sizeBytes;
        return reinterpret_cast<void*>(start);
    }

    template <typename T, typename... Arguments>
    T* make(Arguments&&... arguments) {
        static_assert(std::is_trivially_destructible_v<T>);
        return new (allocate(sizeof(T), alignof(T))) T{std::forward<Arguments>(arguments)...};
    }

    template <typename T>
    std::span<T> copy(const T* source, size_t count) {
        static_assert(std::is_trivially_destructible_v<T>);
        T* items = static_cast<T*>(allocate(sizeof(T) * count, alignof(T)));
        std::uninitialized_copy_n(source, count, items);
        return {items, count};
    }

    // Forgets every allocation and keeps the chunks for the next ones.
    void reset();
    // Forgets every allocation and frees the chunks.
    void release();

private:
    struct Chunk {
        std::unique_ptr<std::byte[]> memory;
        size_t sizeBytes;
    };

    void* allocateInNextChunk(size_t sizeBytes, size_t alignment);
    void swap(Arena& other) noexcept;

    uintptr_t next_ = 0;
    uintptr_t end_ = 0;
    size_t chunkBytes_;
    size_t usedChunks_ = 0;
    size_t usedBytes_ = 0;  // of those chunks
    std::vector<Chunk> chunks_;
};

}  // namespace frisket
