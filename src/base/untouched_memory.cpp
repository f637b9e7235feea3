#include "base/untouched_memory.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>

namespace frisket {

bool systemChecksAdvice() {
    constexpr int kNoSuchAdvice = -1;
    return madvise(nullptr, 0, kNoSuchAdvice) != 0;
}

bool zeroIfUntouched(std::byte* block) {
    constexpr size_t kSmallestPageBytes = 4096;
    std::array<unsigned char, kUntouchedBlockBytes / kSmallestPageBytes> pages{};
    const auto isResident = [](unsigned char page) { return (page & 1) != 0; };
    if (mincore(block, kUntouchedBlockBytes, pages.data()) != 0 || std::ranges::any_of(pages, isResident)) return false;
    // A page that is not resident may still have contents, in a file or in swap. The first call fails unless the memory
    // is private and anonymous, and for such memory the second drops the contents.
    return systemChecksAdvice() && madvise(block, kUntouchedBlockBytes, MADV_FREE) == 0 &&
           madvise(block, kUntouchedBlockBytes, MADV_DONTNEED) == 0;
}

}  // namespace frisket
