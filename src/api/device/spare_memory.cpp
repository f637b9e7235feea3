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

}  // namespace

ZeroedMemory SpareMemory::allocate(size_t sizeBytes) {
    if (sizeBytes < kMinMappedBytes) return allocateZeroed(sizeBytes);
    // Sizes that are close share their spares.
    if (canBeSpare(sizeBytes)) sizeBytes = alignUp(sizeBytes, std::bit_floor(sizeBytes) / 16);
    Spare spare = take(sizeBytes);
    if (!spare.memory) return allocateZeroed(sizeBytes);
    if (!spare.isStillZero) zeroAgain(spare.memory);
    return std::move(spare.memory);
}

void SpareMemory::free(ZeroedMemory memory, bool isStillZero) noexcept {
    Spare spare{std::move(memory), isStillZero};
    const size_t sizeBytes = spare.sizeBytes();
    if (!spare.memory || !canBeSpare(sizeBytes)) return;
    const std::lock_guard lock(mutex_);
    dropOldest(kMaxTotalBytes - sizeBytes);
    try {
        spares_.push_back(std::move(spare));
    } catch (const std::bad_alloc&) {
        return;
    }
    totalBytes_ += sizeBytes;
}

SpareMemory::Spare SpareMemory::take(size_t sizeBytes) {
    const std::lock_guard lock(mutex_);
    const auto newest = std::ranges::find(spares_.rbegin(), spares_.rend(), sizeBytes, &Spare::sizeBytes);
    if (newest == spares_.rend()) {
        dropOldest(totalBytes_ - std::min(totalBytes_, sizeBytes));
        return {};
    }
    Spare spare = std::move(*newest);
    spares_.erase(std::next(newest).base());
    totalBytes_ -= sizeBytes;
    return spare;
}

void SpareMemory::dropOldest(size_t maxKeptBytes) {
    auto firstKept = spares_.begin();
    for (; totalBytes_ > maxKeptBytes; ++firstKept) totalBytes_ -= firstKept->sizeBytes();
    spares_.erase(spares_.begin(), firstKept);
}

}  // namespace frisket::api
