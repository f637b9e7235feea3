// Asking for memory ahead of its use. No address faults.
#pragma once

#include <cstddef>
#include <cstdint>

namespace frisket {

void prefetchForReading(uintptr_t address, size_t sizeBytes);
// It also takes the lines from the other cores that have read them.
void prefetchForWriting(uintptr_t address, size_t sizeBytes);

}  // namespace frisket
