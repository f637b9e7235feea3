#include "api/device/spare_memory.h"

#include <algorithm>
#include <bit>
#include <new>

#include "base/bits.h"

namespace frisket::api {
namespace {

constexpr size_t kMaxSpareBytes = size_t{16} << 20;
constexpr size_t kMaxTotalBytes = size_t{32} << 20;

// The heap reuses smaller blocks by itself.
bool canBeSpare(size_t sizeBytes) { return sizeBytes >= kMinMappedBytes && sizeBytes <= kMaxSpareBytes; }

size_t sizeBytesOf(const ZeroedMemory& memory) { return memory.get_deleter().sizeBytes; }

}  // namespace

ZeroedMemory SpareMemory::allocate(size_t sizeBytes) {
    if (sizeBytes < kMinMappedBytes) return allocateZeroed(sizeBytes);
    // Sizes that are close share their spares.
    if (canBeSpare(sizeBytes)) sizeBytes = alignUp(sizeBytes, std::bit_floor(sizeBytes) / 16);
    ZeroedMemory spare = take(sizeBytes);
    if (!spare) return allocateZeroed(sizeBytes);
    zeroAgain(spare);
    return spare;
}

void SpareMemory::free(ZeroedMemory memory) noexcept {
    const size_t sizeBytes = sizeBytesOf(memory);
    if (!memory || !canBeSpare(sizeBytes)) return;
    const std::lock_guard lock(mutex_);
    dropOldest(kMaxTotalBytes - sizeBytes);
    try {
        spares_.push_back(std::move(memory));
    } catch (const std::bad_alloc&) {
        return;
    }
    totalBytes_ += sizeBytes;
}

ZeroedMemory SpareMemory::take(size_t sizeBytes) {
    const std::lock_guard lock(mutex_);
    const auto newest = std::ranges::find(spares_.rbegin(), spares_.rend(), sizeBytes, sizeBytesOf);
    if (newest == spares_.rend()) {
        dropOldest(totalBytes_ - std::min(totalBytes_, sizeBytes));
        return nullptr;
    }
    ZeroedMemory spare = std::move(*newest);
    spares_.erase(std::next(newest).base());
    totalBytes_ -= sizeBytes;
    return spare;
}

void SpareMemory::dropOldest(size_t maxKeptBytes) {
    auto firstKept = spares_.begin();
    for (; totalBytes_ > maxKeptBytes; ++firstKept) totalBytes_ -= sizeBytesOf(*firstKept);
    spares_.erase(spares_.begin(), firstKept);
}

}  // namespace frisket::api
