// How much memory the process may use: the machine's, or its container's if that is less.
#pragma once

#include <cstdint>

namespace frisket {

// As it was at the first call, since the size of a Vulkan heap cannot change.
uint64_t usableMemoryBytes();

// What could be had now without swapping. Unlike the free memory, that includes the kernel's caches.
uint64_t availableMemoryBytes();

}  // namespace frisket
