#include "exec/draw_commands.h"

#include <algorithm>

#include "exec/executor.h"
#include "routine/mesh_routines.h"

namespace frisket {
namespace {

DrawRange rangeOf(const VkDrawIndirectCommand& draw, uint32_t drawIndex = 0) {
    return {draw.vertexCount, draw.firstVertex, 0, draw.instanceCount, draw.firstInstance, drawIndex};
}

DrawRange rangeOf(const VkDrawIndexedIndirectCommand& draw, uint32_t drawIndex = 0) {
    return {draw.indexCount, draw.firstIndex, draw.vertexOffset, draw.instanceCount, draw.firstInstance, drawIndex};
}

DrawRange readParameters(Executor& executor, const std::byte* address, bool isIndexed, uint32_t drawIndex) {
    return isIndexed ? rangeOf(executor.read<VkDrawIndexedIndirectCommand>(address), drawIndex)
                     : rangeOf(executor.read<VkDrawIndirectCommand>(address), drawIndex);
}

// `drawCount` is null for the commands that have no count buffer.
uint32_t readDrawCount(Executor& executor, const std::byte* drawCount, uint32_t maxDrawCount) {
    return drawCount ? std::min(executor.read<uint32_t>(drawCount), maxDrawCount) : maxDrawCount;
}

}  // namespace

void BeginPassCommand::run(Executor& executor) const { executor.beginPass(*pass); }
void NextSubpassCommand::run(Executor& executor) const { executor.nextSubpass(); }
void FlushPassCommand::run(Executor& executor) const { executor.flushPass(); }
void EndPassCommand::run(Executor& executor) const { executor.endPass(); }

void ConditionCommand::run(Executor& executor) const {
    executor.setConditionFails(predicate && (executor.read<uint32_t>(predicate) != 0) == isInverted);
}

void ClearAttachmentsCommand::run(Executor& executor) const {
    if (executor.conditionFails()) return;
    for (const VkClearAttachment& attachment : attachments) {
        for (const VkClearRect& rect : rects) executor.renderer().clearAttachment(attachment, rect);
    }
}

void DrawCommand::run(Executor& executor) const { executor.draw(range, isIndexed); }
void DrawVerticesCommand::run(Executor& executor) const { executor.draw(rangeOf(draw), /*isIndexed=*/false); }
void DrawIndicesCommand::run(Executor& executor) const { executor.draw(rangeOf(draw), /*isIndexed=*/true); }

void IndirectDrawCommand::run(Executor& executor) const {
    const uint32_t count = readDrawCount(executor, drawCount, maxDrawCount);
    for (uint32_t index = 0; index < count; ++index) {
        executor.draw(readParameters(executor, parameters + size_t{index} * strideBytes, isIndexed, index), isIndexed);
    }
}

DrawRange rangeOfMeshTasks(const VkDrawMeshTasksIndirectCommandEXT& grid, uint32_t drawIndex) {
    static_assert(kMaxMeshGridSide <= UINT16_MAX);
    return {.count = countWorkgroups({grid.groupCountX, grid.groupCountY, grid.groupCountZ}),
            .drawIndex = drawIndex,
            .gridWidth = static_cast<uint16_t>(grid.groupCountX),
            .gridHeight = static_cast<uint16_t>(grid.groupCountY)};
}

void IndirectMeshTasksCommand::run(Executor& executor) const {
    const uint32_t count = readDrawCount(executor, drawCount, maxDrawCount);
    for (uint32_t index = 0; index < count; ++index) {
        const auto grid = executor.read<VkDrawMeshTasksIndirectCommandEXT>(parameters + size_t{index} * strideBytes);
        executor.draw(rangeOfMeshTasks(grid, index), /*isIndexed=*/false);
    }
}

}  // namespace frisket
