#include "jit/quick/frame.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "base/bits.h"
#include "base/error.h"
#include "jit/snippets/snippet.h"

namespace frisket::jit {
namespace {

// Every place can take a scalar of any type.
constexpr uint64_t kMinPlaceBytes = sizeof(uint64_t);
constexpr size_t kMaxHeapFrameBytes = size_t{1} << 28;

uint64_t alignmentFor(uint64_t sizeBytes) {
    return std::bit_ceil(std::clamp<uint64_t>(sizeBytes, kMinPlaceBytes, kCacheLineBytes));
}

}  // namespace

Frame::Frame(Registers& registers) : registers_(registers), sizeBytes_(sizeof(FrameStart)) {}

unsigned Frame::sizeClassOf(Type type) {
    return std::bit_width(std::max<uint64_t>(paddedBytes(type), kMinPlaceBytes) - 1);
}

void Frame::checkSize() const {
    if (sizeBytes_ + reversedConstants_.size() > kMaxHeapFrameBytes)
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "the quick tier would need a frame of over %zu bytes", kMaxHeapFrameBytes);
}

FrameOffset Frame::reserve(uint64_t sizeBytes) {
    const uint64_t start = alignUp(sizeBytes_, alignmentFor(sizeBytes));
    sizeBytes_ = start + std::clamp<uint64_t>(sizeBytes, kMinPlaceBytes, kMaxHeapFrameBytes);
    checkSize();
    return static_cast<FrameOffset>(start);
}

FrameOffset Frame::takeSlot(Type type) {
    const unsigned sizeClass = sizeClassOf(type);
    std::vector<FrameOffset>& free = freeSlots_[sizeClass];
    if (free.empty()) return reserve(uint64_t{1} << sizeClass);
    const FrameOffset slot = free.back();
    free.pop_back();
    return slot;
}

void Frame::releaseSlot(FrameOffset slot, Type type) {
    const unsigned sizeClass = sizeClassOf(type);
    freeSlots_[sizeClass].push_back(slot);
    registers_.discard(slot, 1U << sizeClass);
}

void Frame::releaseTemporaries() {
    for (const auto& [slot, type] : temporaries_) releaseSlot(slot, type);
    temporaries_.clear();
}

FrameOffset Frame::constant(std::span<const std::byte> bytes) {
    uint64_t scalar = 0;
    const bool isScalar = bytes.size() <= sizeof scalar;
    if (isScalar) {
        std::memcpy(&scalar, bytes.data(), bytes.size());
        bytes = std::as_bytes(std::span(&scalar, 1));
    }
    FrameOffset& offset = isScalar ? scalars_[scalar] : vectors_[hashBytes(bytes.data(), bytes.size())];
    if (offset != 0) return offset;
    reversedConstants_.resize(alignUp(reversedConstants_.size() + bytes.size(), alignmentFor(bytes.size())));
    std::ranges::copy(bytes, reversedConstants_.rbegin());
    checkSize();
    return offset = -static_cast<FrameOffset>(reversedConstants_.size());
}

std::vector<std::byte> Frame::constants() const {
    std::vector<std::byte> bytes(alignUp(reversedConstants_.size(), kCacheLineBytes));
    std::ranges::copy(reversedConstants_, bytes.rbegin());
    return bytes;
}

}  // namespace frisket::jit
