// The commands that copy, fill, blit and decode memory.
#pragma once

#include "exec/memory_box.h"
#include "format/block_decode.h"
#include "format/surface.h"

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

// Also resolves.
struct BlitCommand {
    const Blit* blit;
    uint32_t rowTexels;
    void run(Executor& executor) const;
};

// Brings part of the decoded copies of a compressed image up to date.
struct DecodeCommand {
    Surface blocks;
    Surface decoded;
    Surface otherDecoded;  // for the FormatInfo::otherDecoding of the blocks; without data if the image has none
    BlockRect rect;
    uint32_t firstLayer;
    uint32_t layerCount;
    void run(Executor& executor) const;
    void runOn(ThreadPool& threads) const;
};

}  // namespace frisket
