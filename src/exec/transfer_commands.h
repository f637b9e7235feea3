// The commands that copy, fill, blit and decode memory.
#pragma once

#include "exec/memory_box.h"
#include "texture/decoded_copy.h"

namespace frisket {

class Blit;
class Executor;
class ThreadPool;

struct CopyCommand {
    MemoryBox source;
    MemoryBox destination;
    BoxSize size;
    TexelPart part = TexelPart::Whole;
    void run(Executor& executor) const;
};

struct FillCommand {
    TexelBytes texel;
    MemoryBox destination;
    BoxSize size;
    TexelPart part = TexelPart::Whole;
    void run(Executor& executor) const;
};

// These two are for buffers. Programs record thousands of small ones, so the records are short.
struct CopyBytesCommand {
    std::byte* source;
    std::byte* destination;
    size_t sizeBytes;
    void run(Executor& executor) const;
};

struct FillWordsCommand {
    std::byte* destination;
    uint32_t wordCount;
    uint32_t word;
    void run(Executor& executor) const;
};

// Also resolves.
struct BlitCommand {
    const Blit* blit;
    uint32_t rowTexels;
    Surface source;
    Surface destination;
    void run(Executor& executor) const;
};

// Follows a write to the blocks of a compressed image.
struct MarkStaleCommand {
    DecodedCopy copy;
    BlockRows rows;
    void run(Executor& executor) const;
};

// Goes before a blit from a compressed image, which does not decode by itself as a sampler does.
struct DecodeCommand {
    DecodedCopy copy;
    BlockRows rows;
    uint32_t rowBlocks;
    void run(Executor& executor) const;
};

}  // namespace frisket
