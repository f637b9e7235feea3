#include "base/prefetch.h"

#include "base/settings.h"

namespace frisket {

void prefetchForReading(uintptr_t address, size_t sizeBytes) {
    for (size_t offset = 0; offset < sizeBytes; offset += kCacheLineBytes)
        __builtin_prefetch(reinterpret_cast<const void*>(address + offset));
}

#if defined(__x86_64__)
// The first x86-64 CPUs lack the instruction. One with AVX2 at least ignores it.
[[gnu::target("prfchw")]] void prefetchForWriting(uintptr_t address, size_t sizeBytes) {
    if (settings().isa == Isa::Baseline) return;
#else
void prefetchForWriting(uintptr_t address, size_t sizeBytes) {
#endif
    for (size_t offset = 0; offset < sizeBytes; offset += kCacheLineBytes)
        __builtin_prefetch(reinterpret_cast<const void*>(address + offset), /*rw=*/1);
}

}  // namespace frisket
