// Copying a few bytes, where a call of the C library would take longer than the copy.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace frisket {

// For `sizeBytes` from one to two Pieces. The two overlap in the middle.
template <typename Piece>
void copyInTwoPieces(std::byte* to, const std::byte* from, size_t sizeBytes) {
    const size_t lastBytes = sizeBytes - sizeof(Piece);
    std::memcpy(to, from, sizeof(Piece));
    std::memcpy(to + lastBytes, from + lastBytes, sizeof(Piece));
}

// Like memcpy, for sizes that are mostly small.
[[gnu::always_inline]] inline void copyShort(std::byte* to, const std::byte* from, size_t sizeBytes) {
    if (sizeBytes < 4 || sizeBytes > 64) {
        if (sizeBytes != 0) std::memcpy(to, from, sizeBytes);
    } else if (sizeBytes > 32) {
        copyInTwoPieces<std::array<std::byte, 32>>(to, from, sizeBytes);
    } else if (sizeBytes > 16) {
        copyInTwoPieces<std::array<std::byte, 16>>(to, from, sizeBytes);
    } else if (sizeBytes > 8) {
        copyInTwoPieces<uint64_t>(to, from, sizeBytes);
    } else {
        copyInTwoPieces<uint32_t>(to, from, sizeBytes);
    }
}

// A program fills in a small structure field by field, and passes it at once. A load that spans several stores must
// wait until they have reached the cache, which takes longer than recording the command. A load of one word need not.
[[gnu::always_inline]] inline void copyJustWritten(std::byte* to, const std::byte* from, size_t sizeBytes) {
    if (sizeBytes > 32 || sizeBytes % sizeof(uint32_t) != 0) return copyShort(to, from, sizeBytes);
    for (size_t offset = 0; offset < sizeBytes; offset += sizeof(uint32_t)) {
        uint32_t word;
        std::memcpy(&word, from + offset, sizeof(word));
        asm("" : "+r"(word));  // keeps the compiler from joining the loads
        std::memcpy(to + offset, &word, sizeof(word));
    }
}

}  // namespace frisket
