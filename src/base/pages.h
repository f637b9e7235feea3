// Address space that reads as zero, and takes memory only where it is written.
#pragma once

#include <cstddef>
#include <span>

namespace frisket {

// Null if the system has no addresses to spare.
std::byte* mapPages(size_t sizeBytes);
void unmapPages(std::span<std::byte> mapping);

// These two are only advice. Their bytes begin on a multiple of 64 KiB in the mapping, which suits every size of page.
void preferHugePages(std::span<std::byte> pages);
// The contents are no longer needed.
void discardPages(std::span<std::byte> pages);

}  // namespace frisket
