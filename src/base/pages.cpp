#include "base/pages.h"

#include <sys/mman.h>

namespace frisket {

std::byte* mapPages(size_t sizeBytes) {
    void* data = mmap(nullptr, sizeBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return data == MAP_FAILED ? nullptr : static_cast<std::byte*>(data);
}

void unmapPages(std::span<std::byte> mapping) { munmap(mapping.data(), mapping.size()); }

void preferHugePages(std::span<std::byte> pages) { madvise(pages.data(), pages.size(), MADV_HUGEPAGE); }

void discardPages(std::span<std::byte> pages) { madvise(pages.data(), pages.size(), MADV_DONTNEED); }

}  // namespace frisket
