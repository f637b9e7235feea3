#include "base/sparse/reservation.h"

#include <sys/mman.h>

#include <atomic>
#include <cstdlib>

#include "base/bits.h"
#include "base/error.h"
#include "base/files.h"
#include "base/sparse_blocks.h"

namespace frisket {
namespace {

constinit std::atomic<ptrdiff_t> spentMappings = 0;

std::byte* mapZeros(std::byte* address, size_t sizeBytes) {
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | (address ? MAP_FIXED : 0);
    void* const mapping = mmap(address, sizeBytes, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (mapping == MAP_FAILED)
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot reserve %zu bytes of addresses for a sparse resource", sizeBytes);
    // A huge page would bring in 2 MiB around each byte that is written.
    madvise(mapping, sizeBytes, MADV_NOHUGEPAGE);
    return static_cast<std::byte*>(mapping);
}

ptrdiff_t kernelsMappingLimit() {
    constexpr ptrdiff_t kUsualLimit = 65530;
    const ptrdiff_t limit = std::strtol(readSystemFile("/proc/sys/vm/max_map_count").c_str(), nullptr, 10);
    return limit > 0 ? limit : kUsualLimit;
}

}  // namespace

Reservation::Reservation(size_t sizeBytes) {
    const size_t mappedBytes = alignUp(sizeBytes, kSparseBlockBytes) + 2 * kSparseBlockBytes;
    mapping_ = {mapZeros(nullptr, mappedBytes), mappedBytes};
    const auto address = reinterpret_cast<uintptr_t>(mapping_.data());
    bytes_ = mapping_.subspan(alignUp(address, kSparseBlockBytes) - address, sizeBytes);
}

Reservation::~Reservation() { munmap(mapping_.data(), mapping_.size()); }

void Reservation::reset(std::span<std::byte> pages) { mapZeros(pages.data(), pages.size()); }

void spendMappings(ptrdiff_t count) {
    if (count <= 0) {
        spentMappings += count;
        return;
    }
    static const ptrdiff_t limit = kernelsMappingLimit();
    if ((spentMappings += count) <= limit / 4 * 3) return;
    spentMappings -= count;
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY,
         "sparse bindings are scattered over more than three quarters of the kernel's %td mappings; raise "
         "vm.max_map_count",
         limit);
}

}  // namespace frisket
