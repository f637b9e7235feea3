#include "exec/transfer_commands.h"

#include <algorithm>

#include "base/bits.h"
#include "base/thread_pool.h"
#include "exec/executor.h"
#include "inspect/capture.h"
#include "texture/blit.h"

namespace frisket {
namespace {

// Calls visit(layer, firstRow, rowCount) on the workers, for bands of about `itemsPerTask` texels or blocks.
template <typename Visit>
void forEachBand(ThreadPool& threads, VkExtent3D extent, uint32_t itemsPerTask, const Visit& visit) {
    const uint32_t bandRows = std::max(1u, itemsPerTask / std::max(1u, extent.width));
    const uint32_t bandsPerLayer = divideRoundingUp(extent.height, bandRows);
    threads.parallelFor(bandsPerLayer * extent.depth, [&](uint32_t task, uint32_t /*worker*/) {
        const uint32_t firstRow = task % bandsPerLayer * bandRows;
        visit(task / bandsPerLayer, firstRow, std::min(bandRows, extent.height - firstRow));
    });
}

void noteWrite(Executor& executor, const MemoryBox& box, const BoxSize& size) {
    if (auto* watch = executor.watch())
        watch->undefinedContents().defineRange(box.data, box.at(size.width, size.height - 1, size.layers - 1));
}

}  // namespace

void CopyCommand::run(Executor& executor) const {
    noteWrite(executor, destination, size);
    copyBox(executor.threads(), source, destination, size, part);
}

void FillCommand::run(Executor& executor) const {
    noteWrite(executor, destination, size);
    fillBox(executor.threads(), texel, destination, size, part);
}

void BlitCommand::run(Executor& executor) const {
    constexpr uint32_t kTexelsPerTask = 32 * 1024;
    if (auto* watch = executor.watch()) watch->undefinedContents().defineAll();
    forEachBand(executor.threads(), {rowTexels, blit->rowCount(), 1}, kTexelsPerTask,
                [this](uint32_t /*layer*/, uint32_t firstRow, uint32_t rowCount) { blit->run(firstRow, rowCount); });
}

void DecodeCommand::run(Executor& executor) const {
    constexpr uint32_t kBlocksPerTask = 1024;
    forEachBand(executor.threads(), {rowBlocks, rows.rowCount, rows.layerCount}, kBlocksPerTask,
                [this](uint32_t layer, uint32_t firstRow, uint32_t rowCount) {
                    copy.decode({rows.level, rows.firstLayer + layer, 1, rows.firstRow + firstRow, rowCount});
                });
}

}  // namespace frisket
