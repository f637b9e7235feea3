// The memory that holds vertices, primitives and their lists between the geometry stage and the tiles.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "routine/primitive.h"

namespace frisket {

// Address space that reads as zero, and takes memory only where it is written.
class LazyMapping {
public:
    LazyMapping() = default;
    explicit LazyMapping(size_t sizeBytes);
    LazyMapping(LazyMapping&& other) noexcept;
    LazyMapping& operator=(LazyMapping&& other) noexcept;
    ~LazyMapping();

    std::byte* data() const { return data_; }
    size_t sizeBytes() const { return sizeBytes_; }

private:
    std::byte* data_ = nullptr;
    size_t sizeBytes_ = 0;
};

// A number for each tile, of which a layered framebuffer may have millions. Its user leaves it all zero.
class TileTable {
public:
    void reserve(uint32_t tiles) {
        if (tiles * sizeof(uint32_t) > mapping_.sizeBytes()) mapping_ = LazyMapping(tiles * sizeof(uint32_t));
    }
    uint32_t* data() const { return reinterpret_cast<uint32_t*>(mapping_.data()); }
    uint32_t& operator[](uint32_t tile) const { return data()[tile]; }

private:
    LazyMapping mapping_;
};

// One mapping, from which workers take blocks.
class BinMemory {
public:
    explicit BinMemory(uint32_t workers);

    std::byte* base() const { return mapping_.data(); }
    size_t usedBytes() const { return usedBytes_.load(std::memory_order_relaxed); }
    // No batch starts once this is so. The cap keeps what the tiles read in the last-level cache.
    bool isAtCap() const { return usedBytes() >= capBytes_; }
    // Whether so little is used that another round may follow on, and still be of a useful size.
    bool hasRoomForRound() const { return usedBytes() <= capBytes_ / 16; }

    // More than the largest batch can take. Each worker may start one just below the cap.
    static constexpr size_t kMaxBatchBytes = size_t{96} << 20;
    // Whether one more batch may start beside those that are running, which take at most `runningBytes` together. The
    // mapping has room for 20 of the largest, so beyond 20 threads the answer can be no.
    bool admitsBatch(size_t runningBytes) const {
        return capBytes_ + runningBytes + kMaxBatchBytes <= mapping_.sizeBytes();
    }

    // For any thread. `bytes` is a multiple of 64.
    BinOffset takeBlock(size_t bytes);
    void reset();

private:
    size_t capBytes_;
    LazyMapping mapping_;
    std::atomic<size_t> usedBytes_ = 0;
};

// One worker's allocator of bin memory.
class BinArena {
public:
    void reset(BinMemory& memory) {
        memory_ = &memory;
        next_ = end_ = 0;
    }
    std::byte* base() const { return memory_->base(); }

    // Makes room for `bytes`, without taking them: the caller writes what it has, and commits that much.
    BinOffset reserve(size_t bytes) {
        if (bytes > end_ - next_) refill(bytes);
        return next_;
    }
    void commit(size_t bytes) { next_ += bytes; }
    BinOffset allocate(size_t bytes) {
        const BinOffset offset = reserve(bytes);
        commit(bytes);
        return offset;
    }

private:
    void refill(size_t bytes);

    BinMemory* memory_ = nullptr;
    BinOffset next_ = 0;
    BinOffset end_ = 0;
};

}  // namespace frisket
