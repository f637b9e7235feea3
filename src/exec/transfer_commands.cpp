#include "exec/transfer_commands.h"

#include <algorithm>

#include "base/bits.h"
#include "base/jobs/loop_in_shares.h"
#include "base/short_copy.h"
#include "exec/executor.h"
#include "inspect/capture.h"
#include "render/pass_footprints.h"
#include "texture/operation/blit.h"

namespace frisket {
namespace {

constexpr size_t kBriefBytes = size_t{128} << 10;

// Calls visit(layer, firstRow, rowCount) on the workers, for bands of about `itemsPerTask` texels or blocks.
template <typename Visit>
void forEachBand(ThreadPool& threads, VkExtent3D extent, uint32_t itemsPerTask, const Visit& visit) {
    const uint32_t bandRows = std::max(1u, itemsPerTask / std::max(1u, extent.width));
    const uint32_t bandsPerLayer = divideRoundingUp(extent.height, bandRows);
    parallelForInShares(threads, bandsPerLayer * extent.depth, [&](uint32_t task, uint32_t /*worker*/) {
        const uint32_t firstRow = task % bandsPerLayer * bandRows;
        visit(task / bandsPerLayer, firstRow, std::min(bandRows, extent.height - firstRow));
    });
}

size_t texelCount(const BoxSize& size) { return size.width * size.height * size.layers; }

void noteWrite(Executor& executor, const MemoryBox& box, const BoxSize& size) {
    const std::span<std::byte> bytes = box.bytes(size);
    executor.noteWrite(bytes);
    if (auto* watch = executor.watch()) watch->undefinedContents().defineRange(box.data, box.data + bytes.size());
}

bool isBrief(const MemoryBox& box, const BoxSize& size) { return texelCount(size) * box.texelBytes <= kBriefBytes; }

void addBox(AddressSet& addresses, const MemoryBox& box, const BoxSize& size) {
    addresses.add(box.data, box.bytes(size).size());
}

}  // namespace

// Other commands make temporary CopyCommands and FillCommands as they are replayed. So the jobs of these two hold their
// command by value.
void CopyCommand::run(Executor& executor) const {
    if (part == TexelPart::Whole && isBrief(destination, size) && executor.isUnhindered())
        return copyRows(source, destination, size);
    noteWrite(executor, destination, size);
    executor.runJob(
        "copy", isBrief(destination, size),
        [this](MemoryFootprint& footprint) {
            addBox(footprint.reads, source, size);
            addBox(footprint.writes, destination, size);
        },
        [*this](ThreadPool& threads) { copyBox(threads, source, destination, size, part); });
}

void FillCommand::run(Executor& executor) const {
    noteWrite(executor, destination, size);
    executor.runJob(
        "fill", isBrief(destination, size),
        [this](MemoryFootprint& footprint) { addBox(footprint.writes, destination, size); },
        [*this](ThreadPool& threads) { fillBox(threads, texel, destination, size, part); });
}

void CopyBytesCommand::run(Executor& executor) const {
    if (sizeBytes <= kBriefBytes && executor.isUnhindered()) return copyShort(destination, source, sizeBytes);
    CopyCommand{{source}, {destination}, {sizeBytes}}.run(executor);
}

void FillWordsCommand::run(Executor& executor) const {
    constexpr uint32_t kFewWords = 256;
    if (wordCount <= kFewWords && executor.isUnhindered()) {
        // Without this copy the compiler would reload the members after every store, which might alias them.
        const FillWordsCommand fill = *this;
        for (size_t i = 0; i < fill.wordCount; ++i) storeUnaligned(fill.destination + i * sizeof(word), fill.word);
        return;
    }
    FillCommand box{{}, {destination, sizeof(word)}, {wordCount}};
    storeUnaligned(box.texel.data(), word);
    box.run(executor);
}

void BlitCommand::run(Executor& executor) const {
    constexpr uint32_t kTexelsPerTask = 32 * 1024;
    constexpr size_t kBriefTexels = 4096;
    if (auto* watch = executor.watch()) watch->undefinedContents().defineAll();
    executor.noteWrite(writtenBytesOf(destination, blit->destination().corners[0], blit->destination().corners[1]));
    executor.runJob(
        "blit", size_t{rowTexels} * blit->rowCount() <= kBriefTexels,
        [this](MemoryFootprint& footprint) {
            addSurface(footprint.reads, source);
            addSurface(footprint.writes, destination);
        },
        [this](ThreadPool& threads) {
            forEachBand(threads, {rowTexels, blit->rowCount(), 1}, kTexelsPerTask,
                        [this](uint32_t /*layer*/, uint32_t first, uint32_t count) { blit->run(first, count); });
        });
}

// The next sampler overwrites decoded texels that earlier jobs may be reading, so this counts as writing them.
void MarkStaleCommand::run(Executor& executor) const {
    if (executor.isUnhindered()) return copy.markStale(rows);
    executor.runJob(
        "marking blocks", /*isBrief=*/true,
        [this](MemoryFootprint& footprint) { footprint.writes.add(copy.memory().data(), copy.memory().size()); },
        [*this](ThreadPool& /*threads*/) { copy.markStale(rows); });
}

void DecodeCommand::run(Executor& executor) const {
    constexpr uint32_t kBlocksPerTask = 1024;
    forEachBand(executor.threads(), {rowBlocks, rows.rowCount, rows.layerCount}, kBlocksPerTask,
                [this](uint32_t layer, uint32_t firstRow, uint32_t rowCount) {
                    copy.decode({rows.level, rows.firstLayer + layer, 1, rows.firstRow + firstRow, rowCount});
                });
}

}  // namespace frisket
