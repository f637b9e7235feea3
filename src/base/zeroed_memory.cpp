#include "base/zeroed_memory.h"

#include <sys/mman.h>

#include <cstdlib>
#include <cstring>

#include "base/bits.h"
#include "base/error.h"

namespace frisket {
namespace {

// From this size on memory comes straight from the kernel, which clears a page only when it is first touched.
constexpr size_t kMinMappedBytes = size_t{128} << 10;

void* fromHeap(size_t sizeBytes) {
    void* data = std::aligned_alloc(kZeroedAlignmentBytes, alignUp(sizeBytes, kZeroedAlignmentBytes));
    return data ? std::memset(data, 0, sizeBytes) : nullptr;
}

void* fromKernel(size_t sizeBytes) {
    void* data = mmap(nullptr, sizeBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (data == MAP_FAILED) return nullptr;
    // The rows of one tile lie in as many small pages. It is only advice: a kernel that refuses it costs speed.
    madvise(data, sizeBytes, MADV_HUGEPAGE);
    return data;
}

}  // namespace

ZeroedMemory allocateZeroed(size_t sizeBytes) {
    void* data = sizeBytes < kMinMappedBytes ? fromHeap(sizeBytes) : fromKernel(sizeBytes);
    if (!data) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot allocate %zu bytes of device memory", sizeBytes);
    return {static_cast<std::byte*>(data), FreeZeroed{sizeBytes}};
}

void FreeZeroed::operator()(std::byte* data) const {
    if (sizeBytes < kMinMappedBytes) {
        std::free(data);
    } else {
        munmap(data, sizeBytes);
    }
}

}  // namespace frisket
