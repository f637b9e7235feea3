#include "exec/draw_commands.h"

#include <algorithm>
#include <cstring>

#include "exec/executor.h"

namespace frisket {
namespace {

template <typename T>
T load(const std::byte* address) {
    T value;
    std::memcpy(&value, address, sizeof(T));
    return value;
}

void readParameters(const std::byte* address, DrawCall& call) {
    if (call.indices.indexBytes != 0) {
        const auto parameters = load<VkDrawIndexedIndirectCommand>(address);
        call.count = parameters.indexCount;
        call.first = parameters.firstIndex;
        call.vertexOffset = parameters.vertexOffset;
        call.instanceCount = parameters.instanceCount;
        call.firstInstance = parameters.firstInstance;
    } else {
        const auto parameters = load<VkDrawIndirectCommand>(address);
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
    executor.setDiscards(predicate && (load<uint32_t>(predicate) != 0) == isInverted);
}

void ClearAttachmentsCommand::run(Executor& executor) const {
    if (executor.discards()) return;
    for (const VkClearAttachment& attachment : attachments) {
        for (const VkClearRect& rect : rects) executor.renderer().clearAttachment(attachment, rect);
    }
}

void DrawCommand::run(Executor& executor) const { executor.draw(call); }

void IndirectDrawCommand::run(Executor& executor) const {
    const uint32_t count = drawCount ? std::min(load<uint32_t>(drawCount), maxDrawCount) : maxDrawCount;
    for (DrawCall next = call; next.drawIndex < count; ++next.drawIndex) {
        readParameters(parameters + size_t{next.drawIndex} * strideBytes, next);
        executor.draw(next);
    }
}

}  // namespace frisket
