// Memory for pixels and buffers: zero, and resident only once it is touched.
#pragma once

#include <cstddef>
#include <memory>

namespace frisket {

constexpr size_t kZeroedAlignmentBytes = 64;
// From this size on memory comes straight from the kernel, which clears a page only when it is first touched.
constexpr size_t kMinMappedBytes = size_t{128} << 10;

struct FreeZeroed {
    size_t sizeBytes = 0;
    void operator()(std::byte* data) const;
};

using ZeroedMemory = std::unique_ptr<std::byte[], FreeZeroed>;

// Fails with VK_ERROR_OUT_OF_DEVICE_MEMORY.
ZeroedMemory allocateZeroed(size_t sizeBytes);

// Makes it all zero. The pages that seem to have been in use stay resident.
void zeroAgain(const ZeroedMemory& memory);

// Large allocations come in as huge pages. This part will be touched only here and there, so it should not.
void useSmallPages(const ZeroedMemory& memory, size_t offsetBytes, size_t sizeBytes);

}  // namespace frisket
