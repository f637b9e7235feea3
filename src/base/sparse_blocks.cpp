#include "base/sparse_blocks.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>

#include "base/bits.h"
#include "base/error.h"

namespace frisket {
namespace {

// Two levels, like a page table: each leaf covers 4 GiB of the 48 bits of an address. Leaves are never freed, since any
// thread may be reading one.
constexpr size_t kLeafBlocks = size_t{1} << 16;
using Leaf = std::array<std::atomic<BlockState>, kLeafBlocks>;
constinit std::array<std::atomic<Leaf*>, size_t{1} << 16> leaves{};

size_t blockNumberOf(const void* address) { return reinterpret_cast<uintptr_t>(address) / kSparseBlockBytes; }

Leaf& leafOf(size_t block) {
    std::atomic<Leaf*>& slot = leaves.at(block / kLeafBlocks);
    Leaf* leaf = slot;
    if (leaf) return *leaf;
    void* const zeros = mmap(nullptr, sizeof(Leaf), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (zeros == MAP_FAILED) fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot allocate the table of sparse blocks");
    if (!slot.compare_exchange_strong(leaf, static_cast<Leaf*>(zeros))) munmap(zeros, sizeof(Leaf));
    return *slot;
}

void zeroIfWritten(std::span<std::byte> bytes) {
    if (!isAllZero(bytes)) std::ranges::fill(bytes, std::byte{0});
}

}  // namespace

void setBlockStates(std::span<std::byte> blocks, BlockState state) {
    const size_t first = blockNumberOf(blocks.data());
    const size_t end = first + blocks.size() / kSparseBlockBytes;
    // All leaves first, so that a failure changes no state.
    for (size_t block = first; block < end; block = alignUp(block + 1, kLeafBlocks)) leafOf(block);
    for (size_t block = first; block < end; ++block)
        leafOf(block)[block % kLeafBlocks].store(state, std::memory_order_relaxed);
}

BlockState blockStateAt(const void* address) {
    const size_t block = blockNumberOf(address);
    if (block / kLeafBlocks >= leaves.size()) return BlockState::Ordinary;
    const Leaf* const leaf = leaves[block / kLeafBlocks].load(std::memory_order_acquire);
    return leaf ? (*leaf)[block % kLeafBlocks].load(std::memory_order_relaxed) : BlockState::Ordinary;
}

void zeroUnboundBlocks(std::span<std::byte> bytes) {
    while (!bytes.empty()) {
        const size_t intoBlockBytes = reinterpret_cast<uintptr_t>(bytes.data()) % kSparseBlockBytes;
        const std::span<std::byte> inBlock = bytes.first(std::min(bytes.size(), kSparseBlockBytes - intoBlockBytes));
        if (blockStateAt(inBlock.data()) == BlockState::Unbound) releaseToZero(inBlock);
        bytes = bytes.subspan(inBlock.size());
    }
}

void releaseToZero(std::span<std::byte> bytes) {
    const auto pageBytes = static_cast<size_t>(getpagesize());
    const auto address = reinterpret_cast<uintptr_t>(bytes.data());
    const size_t leadBytes = std::min(alignUp(address, pageBytes) - address, bytes.size());
    const std::span<std::byte> pages = bytes.subspan(leadBytes, (bytes.size() - leadBytes) / pageBytes * pageBytes);
    zeroIfWritten(bytes.first(leadBytes));
    // The kernel refuses pages that the program has locked.
    if (!pages.empty() && madvise(pages.data(), pages.size(), MADV_DONTNEED) != 0) zeroIfWritten(pages);
    zeroIfWritten(bytes.subspan(leadBytes + pages.size()));
}

// Each byte is compared with the one before it.
bool isAllZero(std::span<const std::byte> bytes) {
    return bytes.empty() ||
           (bytes[0] == std::byte{0} && std::memcmp(bytes.data(), bytes.data() + 1, bytes.size() - 1) == 0);
}

}  // namespace frisket
