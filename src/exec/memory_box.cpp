#include "exec/memory_box.h"

#include <algorithm>
#include <cstring>

#include "base/bits.h"
#include "base/jobs/loop_in_shares.h"
#include "base/short_copy.h"
#include "base/unaligned.h"
#include "base/untouched_memory.h"

namespace frisket {
namespace {

constexpr uint32_t kDepth24Mask = 0x00ffffff;

// One thread moves this much in the time it takes to wake another.
constexpr size_t kParallelBytes = size_t{1} << 20;
constexpr size_t kTaskBytes = size_t{1} << 18;
// Enough blocks for the workers to share evenly.
constexpr size_t kLongRunBytes = 8 * kUntouchedBlockBytes;

// Part of one row.
struct Run {
    size_t x;
    size_t y;
    size_t layer;
    size_t count;
};

// Calls `visit` for the texels from `first` to `end`, counted through the whole box.
template <typename Visit>
void visitRuns(BoxSize size, size_t first, size_t end, const Visit& visit) {
    const size_t firstRow = first / size.width;
    Run run{first % size.width, firstRow % size.height, firstRow / size.height, 0};
    for (size_t left = end - first; left > 0; left -= run.count) {
        run.count = std::min(left, size.width - run.x);
        visit(run);
        run.x = 0;
        if (++run.y == size.height) {
            run.y = 0;
            ++run.layer;
        }
    }
}

template <typename Visit>
void forEachRun(ThreadPool& threads, BoxSize size, size_t texelBytes, const Visit& visit) {
    const size_t texels = size.width * size.height * size.layers;
    if (texels == 0) return;
    if (texels * texelBytes < kParallelBytes) return visitRuns(size, 0, texels, visit);
    const size_t taskTexels = kTaskBytes / texelBytes;
    const auto tasks = static_cast<uint32_t>(divideRoundingUp(texels, taskTexels));
    parallelForInShares(threads, tasks, [&](uint32_t task, uint32_t /*worker*/) {
        visitRuns(size, task * taskTexels, std::min(texels, (task + 1) * taskTexels), visit);
    });
}

bool hasAdjacentRows(const MemoryBox& box, BoxSize size) { return box.rowPitchBytes == size.width * box.texelBytes; }

// The C library is fastest on long runs.
BoxSize joinRows(BoxSize size) { return {size.width * size.height, 1, size.layers}; }

uint32_t loadWord(const std::byte* address) { return loadUnaligned<uint32_t>(address); }

void mergeWord(std::byte* address, uint32_t value, uint32_t mask) {
    storeUnaligned(address, (loadWord(address) & ~mask) | (value & mask));
}

void mergeWords(const std::byte* source, std::byte* destination, size_t count, uint32_t mask) {
    for (size_t i = 0; i < count; ++i) mergeWord(destination + 4 * i, loadWord(source + 4 * i), mask);
}

void extractStencil(const std::byte* words, std::byte* bytes, size_t count) {
    // Left to itself, the compiler takes 4 texels at a time.
    constexpr size_t kLanes = 16;
    using Words = uint32_t __attribute__((vector_size(4 * kLanes)));
    using Bytes = uint8_t __attribute__((vector_size(kLanes)));
    size_t i = 0;
    for (; i + kLanes <= count; i += kLanes) {
        Words packed;
        std::memcpy(&packed, words + 4 * i, sizeof(packed));
        storeUnaligned(bytes + i, __builtin_convertvector(packed >> 24, Bytes));
    }
    for (; i < count; ++i) bytes[i] = static_cast<std::byte>(loadWord(words + 4 * i) >> 24);
}

void insertStencil(const std::byte* bytes, std::byte* words, size_t count) {
    for (size_t i = 0; i < count; ++i) mergeWord(words + 4 * i, static_cast<uint32_t>(bytes[i]) << 24, ~kDepth24Mask);
}

uint32_t wordMask(TexelPart part) { return part == TexelPart::Depth24 ? kDepth24Mask : ~kDepth24Mask; }

void copyRun(const MemoryBox& source, const MemoryBox& destination, const Run& run, TexelPart part) {
    const std::byte* from = source.at(run.x, run.y, run.layer);
    std::byte* to = destination.at(run.x, run.y, run.layer);
    if (part == TexelPart::Whole) {
        std::memcpy(to, from, run.count * source.texelBytes);
    } else if (source.texelBytes == destination.texelBytes) {
        mergeWords(from, to, run.count, wordMask(part));
    } else if (destination.texelBytes == 1) {
        extractStencil(from, to, run.count);
    } else {
        insertStencil(from, to, run.count);
    }
}

// For a copy: the rows of a layer become one, if they have no gaps on either side.
BoxSize withRowsJoined(const MemoryBox& source, const MemoryBox& destination, const BoxSize& size) {
    return hasAdjacentRows(source, size) && hasAdjacentRows(destination, size) ? joinRows(size) : size;
}

// One texel, repeated for as long as it is worth copying from the first-level cache.
class FillPattern {
public:
    FillPattern(const TexelBytes& texel, size_t texelBytes, size_t longestRunBytes)
        : isOneByte_(std::equal(texel.begin() + 1, texel.begin() + texelBytes, texel.begin())) {
        std::memcpy(bytes_.data(), texel.data(), texelBytes);
        for (size_t filled = texelBytes; !isOneByte_ && filled < std::min(kBytes, longestRunBytes); filled *= 2) {
            std::memcpy(bytes_.data() + filled, bytes_.data(), std::min(filled, kBytes - filled));
        }
    }

    bool isZero() const { return isOneByte_ && bytes_[0] == std::byte{0}; }

    void write(std::byte* destination, size_t sizeBytes) const {
        if (isOneByte_) {
            std::memset(destination, static_cast<int>(bytes_[0]), sizeBytes);
            return;
        }
        for (size_t done = 0; done < sizeBytes; done += kBytes) {
            std::memcpy(destination + done, bytes_.data(), std::min(kBytes, sizeBytes - done));
        }
    }

private:
    static constexpr size_t kBytes = 3 * 4096;  // a multiple of every texel size

    bool isOneByte_;
    alignas(64) std::array<std::byte, kBytes> bytes_;
};

// Programs clear huge pools of which they use little, such as a shadow atlas. Fresh memory is zero already.
void zeroLongRun(ThreadPool& threads, std::byte* start, size_t sizeBytes) {
    const size_t leadBytes = reinterpret_cast<uintptr_t>(start) % kUntouchedBlockBytes;
    const auto blocks = static_cast<uint32_t>(divideRoundingUp(leadBytes + sizeBytes, kUntouchedBlockBytes));
    parallelForInShares(threads, blocks, [&](uint32_t block, uint32_t /*worker*/) {
        const size_t first = std::max(block * kUntouchedBlockBytes, leadBytes) - leadBytes;
        const size_t end = std::min((block + 1) * kUntouchedBlockBytes - leadBytes, sizeBytes);
        if (end - first < kUntouchedBlockBytes || !zeroIfUntouched(start + first))
            std::memset(start + first, 0, end - first);
    });
}

}  // namespace

void copyRows(const MemoryBox& source, const MemoryBox& destination, const BoxSize& size) {
    const auto [width, height, layers] = withRowsJoined(source, destination, size);
    const size_t rowBytes = width * source.texelBytes;
    const size_t fromPitchBytes = source.rowPitchBytes, toPitchBytes = destination.rowPitchBytes;
    for (size_t layer = 0; layer < layers; ++layer) {
        const std::byte* from = source.at(0, 0, layer);
        std::byte* to = destination.at(0, 0, layer);
        for (size_t y = 0; y < height; ++y) copyShort(to + y * toPitchBytes, from + y * fromPitchBytes, rowBytes);
    }
}

void copyBox(ThreadPool& threads, MemoryBox source, MemoryBox destination, BoxSize size, TexelPart part) {
    if (part == TexelPart::Whole && size.width * size.height * size.layers * source.texelBytes < kParallelBytes) {
        return copyRows(source, destination, size);
    }
    size = withRowsJoined(source, destination, size);
    forEachRun(threads, size, source.texelBytes, [&](const Run& run) { copyRun(source, destination, run, part); });
}

void fillBox(ThreadPool& threads, const TexelBytes& texel, MemoryBox destination, BoxSize size, TexelPart part) {
    if (hasAdjacentRows(destination, size)) size = joinRows(size);
    if (part == TexelPart::Whole) {
        const size_t rowBytes = size.width * destination.texelBytes;
        const FillPattern pattern(texel, destination.texelBytes, rowBytes);
        const bool areLayersAdjacent = size.layers == 1 || destination.layerPitchBytes == rowBytes;
        if (pattern.isZero() && size.height == 1 && areLayersAdjacent && rowBytes * size.layers >= kLongRunBytes) {
            return zeroLongRun(threads, destination.at(0, 0, 0), rowBytes * size.layers);
        }
        forEachRun(threads, size, destination.texelBytes, [&](const Run& run) {
            pattern.write(destination.at(run.x, run.y, run.layer), run.count * destination.texelBytes);
        });
        return;
    }
    const uint32_t value = loadWord(texel.data());
    const uint32_t mask = wordMask(part);
    forEachRun(threads, size, destination.texelBytes, [&destination, value, mask](Run run) {
        std::byte* words = destination.at(run.x, run.y, run.layer);
        for (size_t i = 0; i < run.count; ++i) mergeWord(words + 4 * i, value, mask);
    });
}

}  // namespace frisket
