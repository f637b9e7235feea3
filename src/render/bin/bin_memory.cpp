#include "render/bin/bin_memory.h"

#include <algorithm>
#include <utility>

#include "base/bits.h"
#include "base/error.h"
#include "base/pages.h"

namespace frisket {
namespace {

constexpr size_t kMebibyte = size_t{1} << 20;
constexpr size_t kBlockBytes = size_t{64} << 10;
// Generated code may treat a BinOffset as signed.
constexpr size_t kMaxMappingBytes = 2048 * kMebibyte;
// Small passes stay in small pages, so that they never pay for clearing a huge one.
constexpr size_t kSmallPageBytes = kMebibyte;

}  // namespace

LazyMapping::LazyMapping(size_t sizeBytes) : data_(mapPages(sizeBytes)), sizeBytes_(sizeBytes) {
    if (data_ == nullptr) fail(VK_ERROR_OUT_OF_HOST_MEMORY, "Cannot map %zu bytes for bins", sizeBytes);
}

LazyMapping::LazyMapping(LazyMapping&& other) noexcept { *this = std::move(other); }

LazyMapping& LazyMapping::operator=(LazyMapping&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(sizeBytes_, other.sizeBytes_);
    return *this;
}

LazyMapping::~LazyMapping() {
    if (data_ != nullptr) unmapPages({data_, sizeBytes_});
}

BinMemory::BinMemory(uint32_t workers)
    : capBytes_(std::max<size_t>(16, workers) * kMebibyte),
      mapping_(std::min(capBytes_ + workers * kMaxBatchBytes, kMaxMappingBytes)) {
    preferHugePages({base() + kSmallPageBytes, capBytes_ - kSmallPageBytes});
}

BinOffset BinMemory::takeBlock(size_t bytes) {
    const size_t offset = usedBytes_.fetch_add(bytes, std::memory_order_relaxed);
    if (offset + bytes > mapping_.sizeBytes()) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Bin memory is exhausted");
    return static_cast<BinOffset>(offset);
}

void BinMemory::reset() {
    // What an unusually large batch took beyond the cap goes back to the system.
    const size_t keptBytes = capBytes_ + capBytes_ / 4;
    const size_t touchedBytes = std::min(usedBytes(), mapping_.sizeBytes());
    if (touchedBytes > keptBytes) discardPages({base() + keptBytes, touchedBytes - keptBytes});
    usedBytes_.store(0, std::memory_order_relaxed);
}

void BinArena::refill(size_t bytes) {
    const size_t blockBytes = std::max(kBlockBytes, alignUp(bytes, 64));
    const BinOffset block = memory_->takeBlock(blockBytes);
    if (block != end_) next_ = block;
    end_ = block + blockBytes;
}

}  // namespace frisket
