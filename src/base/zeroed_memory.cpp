#include "base/zeroed_memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>

#include "base/bits.h"
#include "base/error.h"

namespace frisket {
namespace {

void* fromHeap(size_t sizeBytes) {
    // The most that any resource asks for: the address of an acceleration structure is a multiple of this.
    constexpr size_t kStartAlignmentBytes = 256;
    void* data = std::aligned_alloc(kStartAlignmentBytes, alignUp(sizeBytes, kStartAlignmentBytes));
    return data ? std::memset(data, 0, sizeBytes) : nullptr;
}

void* fromKernel(size_t sizeBytes) {
    void* data = mmap(nullptr, sizeBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (data == MAP_FAILED) return nullptr;
    // The rows of one tile lie in as many small pages. It is only advice: a kernel that refuses it costs speed.
    madvise(data, sizeBytes, MADV_HUGEPAGE);
    return data;
}

// Up to the first page that is not resident, or that the kernel does not tell of.
size_t leadingResidentBytes(std::byte* data, size_t sizeBytes) {
    const auto pageBytes = static_cast<size_t>(getpagesize());
    // A byte for each page. An emulator may answer for smaller pages than it claims to have.
    constexpr size_t kMostAskedBytes = size_t{2} << 20, kSmallestPageBytes = 4096;
    std::array<unsigned char, kMostAskedBytes / kSmallestPageBytes> pages;
    // Asking takes time for each page, so the first question is a short one.
    for (size_t done = 0, askedBytes = 0; done < sizeBytes; done += askedBytes) {
        askedBytes = std::min(sizeBytes - done, done == 0 ? 8 * pageBytes : kMostAskedBytes);
        if (mincore(data + done, askedBytes, pages.data()) != 0) return done;
        for (size_t page = 0; page * pageBytes < askedBytes; ++page) {
            if ((pages[page] & 1) == 0) return done + page * pageBytes;
        }
    }
    return sizeBytes;
}

// A guess, from a few samples, at how far the last user wrote. Pages that an earlier one brought in are not worth
// clearing again and again.
size_t writtenBytes(const std::byte* data, size_t residentBytes) {
    constexpr size_t kSampleCount = 16;
    constexpr std::array<std::byte, 64> kZeros{};
    const size_t stepBytes = alignUp(residentBytes / kSampleCount + 1, static_cast<size_t>(getpagesize()));
    for (size_t steps = divideRoundingUp(residentBytes, stepBytes); steps > 0; --steps) {
        const size_t offsetBytes = (steps - 1) * stepBytes;
        if (std::memcmp(data + offsetBytes, kZeros.data(), std::min(kZeros.size(), residentBytes - offsetBytes)) != 0)
            return std::min(steps * stepBytes, residentBytes);
    }
    return 0;
}

}  // namespace

ZeroedMemory allocateZeroed(size_t sizeBytes) {
    void* data = sizeBytes < kMinMappedBytes ? fromHeap(sizeBytes) : fromKernel(sizeBytes);
    if (!data) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot allocate %zu bytes of device memory", sizeBytes);
    return {static_cast<std::byte*>(data), FreeZeroed{sizeBytes}};
}

// Programs fill memory from its start. The rest goes back to the kernel: even a page that is not resident may have
// contents, in swap.
void zeroAgain(const ZeroedMemory& memory) {
    const size_t sizeBytes = memory.get_deleter().sizeBytes;
    size_t clearedBytes = sizeBytes;
    if (sizeBytes >= kMinMappedBytes)
        clearedBytes = writtenBytes(memory.get(), leadingResidentBytes(memory.get(), sizeBytes));
    if (clearedBytes < sizeBytes && madvise(&memory[clearedBytes], sizeBytes - clearedBytes, MADV_DONTNEED) != 0) {
        clearedBytes = sizeBytes;
    }
    std::memset(memory.get(), 0, clearedBytes);
}

void useSmallPages(const ZeroedMemory& memory, size_t offsetBytes, size_t sizeBytes) {
    const size_t allBytes = memory.get_deleter().sizeBytes;
    if (allBytes < kMinMappedBytes || offsetBytes >= allBytes) return;
    // Whole pages, so that neighbouring parts join into one of the kernel's limited number of mappings.
    const size_t leadBytes = offsetBytes % static_cast<size_t>(getpagesize());
    madvise(&memory[offsetBytes - leadBytes], leadBytes + std::min(sizeBytes, allBytes - offsetBytes), MADV_NOHUGEPAGE);
}

void FreeZeroed::operator()(std::byte* data) const {
    if (sizeBytes < kMinMappedBytes) {
        std::free(data);
    } else {
        munmap(data, sizeBytes);
    }
}

}  // namespace frisket
