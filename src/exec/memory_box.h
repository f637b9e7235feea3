// Copies and fills of boxes of texels. Large ones are shared among the workers.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace frisket {

class ThreadPool;

struct BoxSize {
    size_t width = 0;
    size_t height = 1;
    size_t layers = 1;
};

// The first texel of a box, and the way to its other rows and layers.
struct MemoryBox {
    std::byte* data = nullptr;
    size_t texelBytes = 1;  // or the bytes of a compressed block
    size_t rowPitchBytes = 0;
    size_t layerPitchBytes = 0;

    std::byte* at(size_t x, size_t y, size_t layer) const {
        return data + layer * layerPitchBytes + y * rowPitchBytes + x * texelBytes;
    }
    // From its first byte to its last.
    std::span<std::byte> bytes(const BoxSize& size) const {
        if (size.width * size.height * size.layers == 0) return {};
        return {data, at(size.width, size.height - 1, size.layers - 1)};
    }
};

// What a transfer touches of each texel. The aspects of D24S8 share a word, and each must leave the other alone.
enum class TexelPart : uint8_t {
    Whole,
    Depth24,   // the low three bytes of a word
    Stencil8,  // the last byte, of a word in an image or of a texel of one byte in a buffer
};

// Room for the largest texel.
using TexelBytes = std::array<std::byte, 32>;

// Copies whole texels, on this thread.
void copyRows(const MemoryBox& source, const MemoryBox& destination, const BoxSize& size);
void copyBox(ThreadPool& threads, MemoryBox source, MemoryBox destination, BoxSize size, TexelPart part);
void fillBox(ThreadPool& threads, const TexelBytes& texel, MemoryBox destination, BoxSize size, TexelPart part);

}  // namespace frisket
