#include "texture/decoded_copy.h"

#include <algorithm>
#include <atomic>
#include <mutex>

#include "base/bits.h"
#include "base/cpu.h"
#include "base/fork.h"
#include "format/block_decode.h"

namespace frisket {
namespace {

// A row's flag. Memory that is new to an image may hold any other value, which counts as stale.
constexpr uint8_t kStale = 0;
constexpr uint8_t kDecoded = 1;
constexpr uint8_t kBeingDecoded = 2;

// About as many blocks as can be decoded in the time that a sampler takes to ask for its rows.
constexpr uint32_t kBlocksPaidByACall = 16;

// A mutex cannot lie beside its flag, because the image's memory may start out as garbage. So a flag's address picks
// one of a fixed set.
class FlagLocks {
public:
    static std::mutex& of(const void* flag) {
        return PerProcess<FlagLocks>::get().locks_[reinterpret_cast<uintptr_t>(flag) % kCount].mutex;
    }

private:
    static constexpr size_t kCount = 127;
    struct alignas(kCacheLineBytes) Lock {
        std::mutex mutex;
    };
    std::array<Lock, kCount> locks_;
};

bool isDecoded(uint8_t& flag) { return std::atomic_ref(flag).load(std::memory_order_acquire) == kDecoded; }

}  // namespace

uint32_t DecodedCopy::rowsInLayer(uint32_t level) const {
    return divideRoundingUp(layout_->levelExtent(level).height, uint32_t{formatInfo(format_).blockHeight});
}

void DecodedCopy::markStale(const BlockRows& rows) const {
    lowerFlags(rows);
    if (layout_->shape().hasBothDecodings)
        DecodedCopy(*layout_, memory_, formatInfo(format_).otherDecoding).lowerFlags(rows);
}

void DecodedCopy::lowerFlags(const BlockRows& rows) const {
    const DecodingFlags flags = layout_->decodingFlags(memory_, format_, rows.level);
    const uint32_t layerRows = rowsInLayer(rows.level);
    const uint32_t firstRow = rows.firstLayer * layerRows + rows.firstRow;
    for (uint32_t layer = 0; layer < rows.layerCount; ++layer) {
        for (uint8_t& flag : flags.rows.subspan(firstRow + layer * layerRows, rows.rowCount))
            std::atomic_ref(flag).store(kStale, std::memory_order_release);
    }
    const std::lock_guard lock(FlagLocks::of(flags.isLevelWhole));
    *flags.firstStaleRow = std::min(*flags.firstStaleRow, firstRow);
    std::atomic_ref(*flags.isLevelWhole).store(0, std::memory_order_relaxed);
}

void DecodedCopy::decode(const BlockRows& rows) const {
    const uint32_t layerRows = rowsInLayer(rows.level);
    for (uint32_t layer = rows.firstLayer; layer < rows.firstLayer + rows.layerCount; ++layer) {
        for (uint32_t row = rows.firstRow; row < rows.firstRow + rows.rowCount; ++row)
            decodeRow(rows.level, layer * layerRows + row);
    }
}

void DecodedCopy::decodeRow(uint32_t level, uint32_t row) const {
    uint8_t& flag = layout_->decodingFlags(memory_, format_, level).rows[row];
    if (isDecoded(flag)) return;
    const std::lock_guard lock(FlagLocks::of(&flag));
    if (isDecoded(flag)) return;

    // A copy may be writing a part of the row that nobody samples. If it lowers the flag meanwhile, that stays down.
    std::atomic_ref(flag).exchange(kBeingDecoded, std::memory_order_acquire);
    Surface blocks = layout_->surface({memory_}, VK_IMAGE_ASPECT_COLOR_BIT, level);
    blocks.format = format_;
    const uint32_t layerRows = rowsInLayer(level);
    const uint32_t columns = divideRoundingUp(blocks.width, uint32_t{formatInfo(format_).blockWidth});
    decodeBlocks(blocks, layout_->decodedSurface({memory_}, format_, level), row / layerRows,
                 {0, row % layerRows, columns, 1});
    uint8_t expected = kBeingDecoded;
    std::atomic_ref(flag).compare_exchange_strong(expected, kDecoded, std::memory_order_release);
}

void DecodedCopy::decodeNextStaleRow(uint32_t level) const {
    const DecodingFlags flags = layout_->decodingFlags(memory_, format_, level);
    std::unique_lock lock(FlagLocks::of(flags.isLevelWhole));
    uint32_t row = *flags.firstStaleRow;
    while (row < flags.rows.size() && isDecoded(flags.rows[row])) ++row;
    *flags.firstStaleRow = row;
    if (row >= flags.rows.size()) return std::atomic_ref(*flags.isLevelWhole).store(1, std::memory_order_release);
    lock.unlock();
    decodeRow(level, row);
}

void DecodedCopy::decodeTexels(const std::byte* base, std::span<const int32_t> offsetsBytes) const {
    const LevelTables& levels = *layout_->levelTables(format_, VK_IMAGE_ASPECT_COLOR_BIT, 0);
    const auto baseBytes = static_cast<uint32_t>(base - memory_ - layout_->decodedOffsetBytes(format_));
    const FormatInfo& format = formatInfo(format_);

    uint32_t finestLevel = layout_->shape().mipLevels - 1;
    // The row of the texel before, in which the next one mostly lies too.
    uint32_t rowStartBytes = 0;
    uint32_t rowBytes = 0;
    for (const int32_t offsetBytes : offsetsBytes) {
        const uint32_t texelBytes = baseBytes + offsetBytes;
        if (texelBytes - rowStartBytes < rowBytes) continue;
        uint32_t level = 0;
        while (level + 1 < layout_->shape().mipLevels && levels.offsetBytes[level + 1] <= texelBytes) ++level;
        rowBytes = levels.rowPitchBytes[level] * format.blockHeight;
        const uint32_t row = (texelBytes - levels.offsetBytes[level]) / rowBytes;
        rowStartBytes = levels.offsetBytes[level] + row * rowBytes;
        const DecodingFlags flags = layout_->decodingFlags(memory_, format_, level);
        if (!isDecoded(flags.rows[row])) decodeRow(level, row);
        if (std::atomic_ref(*flags.isLevelWhole).load(std::memory_order_relaxed) == 0)
            finestLevel = std::min(finestLevel, level);
    }

    thread_local uint32_t paidBlocks = 0;
    paidBlocks += kBlocksPaidByACall;
    if (paidBlocks * format.blockWidth < layout_->levelExtent(finestLevel).width) return;
    paidBlocks = 0;
    decodeNextStaleRow(finestLevel);
}

}  // namespace frisket
