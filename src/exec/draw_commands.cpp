#include "exec/draw_commands.h"

#include <algorithm>

#include "base/unaligned.h"
#include "exec/executor.h"

namespace frisket {
namespace {

void readParameters(const std::byte* address, DrawCall& call) {
    if (call.indices.indexBytes != 0) {
        const auto parameters = loadUnaligned<VkDrawIndexedIndirectCommand>(address);
        call.count = parameters.indexCount;
        call.first = parameters.firstIndex;
        call.vertexOffset = parameters.vertexOffset;
        call.instanceCount = parameters.instanceCount;
        call.firstInstance = parameters.firstInstance;
    } else {
        const auto parameters = loadUnaligned<VkDrawIndirectCommand>(address);
        call.count = parameters.vertexCount;
        call.first = parameters.firstVertex;
        call.instanceCount = parameters.instanceCount;
        call.firstInstance = parameters.firstInstance;
    }
}

}  // namespace

void BeginPassCommand::run(Executor& executor) const { executor.beginPass(*pass); }
void NextSubpassCommand::run(Executor& executor) const { executor.nextSubpass(); }
void FlushPassCommand::run(Executor& executor) const { executor.flushPass(); }
void EndPassCommand::run(Executor& executor) const { executor.endPass(); }

void ConditionCommand::run(Executor& executor) const {
    executor.setConditionFails(predicate && (loadUnaligned<uint32_t>(predicate) != 0) == isInverted);
}

void ClearAttachmentsCommand::run(Executor& executor) const {
    if (executor.conditionFails()) return;
    for (const VkClearAttachment& attachment : attachments) {
        for (const VkClearRect& rect : rects) executor.renderer().clearAttachment(attachment, rect);
    }
}

void DrawCommand::run(Executor& executor) const { executor.draw(call); }

void IndirectDrawCommand::run(Executor& executor) const {
    const uint32_t count = drawCount ? std::min(loadUnaligned<uint32_t>(drawCount), maxDrawCount) : maxDrawCount;
    for (DrawCall next = call; next.drawIndex < count; ++next.drawIndex) {
        readParameters(parameters + size_t{next.drawIndex} * strideBytes, next);
        executor.draw(next);
    }
}

}  // namespace frisket
