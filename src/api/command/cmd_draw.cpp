// Draws, and the two modes that they can run in: transform feedback and conditional rendering.
#include <span>

#include "api/command/command_buffer.h"
#include "api/entry_points.h"
#include "api/resource/buffer.h"
#include "exec/draw_commands.h"
#include "exec/stream_commands.h"

namespace frisket::api {
namespace {

// Inline, so that the command is built in its place in the list.
template <typename Command>
[[gnu::always_inline]] inline void addDraw(VkCommandBuffer buffer, const Command& draw) {
    if (!CommandBuffer::from(buffer)->bindings().hasGraphicsPipeline) {
        fail(VK_ERROR_UNKNOWN, "a draw was recorded with no graphics pipeline bound");
    }
    commandsOf(buffer).add(draw);
}

const std::byte* addressIn(VkBuffer buffer, VkDeviceSize offsetBytes) {
    return Buffer::from(buffer)->data(offsetBytes);
}

template <typename T>
const T& elementAt(const T* first, size_t index, size_t strideBytes) {
    return *reinterpret_cast<const T*>(reinterpret_cast<const std::byte*>(first) + index * strideBytes);
}

FeedbackCounters feedbackCounters(uint32_t first, uint32_t count, const VkBuffer* buffers,
                                  const VkDeviceSize* offsets) {
    FeedbackCounters counters{};
    if (!buffers) return counters;
    requireWithinLimit(uint64_t{first} + count, kMaxFeedbackBuffers, "maxTransformFeedbackBuffers");
    for (uint32_t i = 0; i < count; ++i) {
        if (buffers[i]) counters[first + i] = Buffer::from(buffers[i])->data(offsets ? offsets[i] : 0);
    }
    return counters;
}

// Without `count`, it draws `maxDrawCount` times.
void addIndirectDraw(VkCommandBuffer buffer, bool isIndexed, const std::byte* parameters, uint32_t strideBytes,
                     uint32_t maxDrawCount, const std::byte* count = nullptr) {
    addDraw(buffer, IndirectDrawCommand{isIndexed, parameters, strideBytes, maxDrawCount, count});
}

}  // namespace

void cmdDraw(VkCommandBuffer buffer, uint32_t vertexCount, uint32_t instanceCount, uint32_t firstVertex,
             uint32_t firstInstance) {
    addDraw(buffer, DrawCommand{{vertexCount, firstVertex, 0, instanceCount, firstInstance}, /*isIndexed=*/false});
}

void cmdDrawIndexed(VkCommandBuffer buffer, uint32_t indexCount, uint32_t instanceCount, uint32_t firstIndex,
                    int32_t vertexOffset, uint32_t firstInstance) {
    addDraw(buffer,
            DrawCommand{{indexCount, firstIndex, vertexOffset, instanceCount, firstInstance}, /*isIndexed=*/true});
}

void cmdDrawMultiEXT(VkCommandBuffer buffer, uint32_t drawCount, const VkMultiDrawInfoEXT* draws,
                     uint32_t instanceCount, uint32_t firstInstance, uint32_t strideBytes) {
    for (uint32_t index = 0; index < drawCount; ++index) {
        const VkMultiDrawInfoEXT& draw = elementAt(draws, index, strideBytes);
        const DrawRange range{draw.vertexCount, draw.firstVertex, 0, instanceCount, firstInstance, index};
        addDraw(buffer, DrawCommand{range, /*isIndexed=*/false});
    }
}

void cmdDrawMultiIndexedEXT(VkCommandBuffer buffer, uint32_t drawCount, const VkMultiDrawIndexedInfoEXT* draws,
                            uint32_t instanceCount, uint32_t firstInstance, uint32_t strideBytes,
                            const int32_t* commonVertexOffset) {
    for (uint32_t index = 0; index < drawCount; ++index) {
        const VkMultiDrawIndexedInfoEXT& draw = elementAt(draws, index, strideBytes);
        const int32_t vertexOffset = commonVertexOffset ? *commonVertexOffset : draw.vertexOffset;
        const DrawRange range{draw.indexCount, draw.firstIndex, vertexOffset, instanceCount, firstInstance, index};
        addDraw(buffer, DrawCommand{range, /*isIndexed=*/true});
    }
}

void cmdDrawIndirect(VkCommandBuffer buffer, VkBuffer parameters, VkDeviceSize offsetBytes, uint32_t drawCount,
                     uint32_t strideBytes) {
    addIndirectDraw(buffer, /*isIndexed=*/false, addressIn(parameters, offsetBytes), strideBytes, drawCount);
}

void cmdDrawIndexedIndirect(VkCommandBuffer buffer, VkBuffer parameters, VkDeviceSize offsetBytes, uint32_t drawCount,
                            uint32_t strideBytes) {
    addIndirectDraw(buffer, /*isIndexed=*/true, addressIn(parameters, offsetBytes), strideBytes, drawCount);
}

void cmdDrawIndirectCount(VkCommandBuffer buffer, VkBuffer parameters, VkDeviceSize offsetBytes, VkBuffer count,
                          VkDeviceSize countOffsetBytes, uint32_t maxDrawCount, uint32_t strideBytes) {
    addIndirectDraw(buffer, /*isIndexed=*/false, addressIn(parameters, offsetBytes), strideBytes, maxDrawCount,
                    addressIn(count, countOffsetBytes));
}

void cmdDrawIndexedIndirectCount(VkCommandBuffer buffer, VkBuffer parameters, VkDeviceSize offsetBytes, VkBuffer count,
                                 VkDeviceSize countOffsetBytes, uint32_t maxDrawCount, uint32_t strideBytes) {
    addIndirectDraw(buffer, /*isIndexed=*/true, addressIn(parameters, offsetBytes), strideBytes, maxDrawCount,
                    addressIn(count, countOffsetBytes));
}

void cmdDrawIndirectByteCountEXT(VkCommandBuffer buffer, uint32_t instanceCount, uint32_t firstInstance,
                                 VkBuffer counter, VkDeviceSize counterOffsetBytes, uint32_t skippedBytes,
                                 uint32_t strideBytes) {
    const DrawRange range{.instanceCount = instanceCount, .firstInstance = firstInstance};
    addDraw(buffer, ByteCountDrawCommand{range, addressIn(counter, counterOffsetBytes), skippedBytes, strideBytes});
}

void cmdBeginTransformFeedbackEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkBuffer* counters,
                                  const VkDeviceSize* offsets) {
    commandsOf(buffer).add(BeginFeedbackCommand{CommandBuffer::from(buffer)->bindings().feedbackBuffers,
                                                feedbackCounters(first, count, counters, offsets)});
}

void cmdEndTransformFeedbackEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkBuffer* counters,
                                const VkDeviceSize* offsets) {
    commandsOf(buffer).add(EndFeedbackCommand{feedbackCounters(first, count, counters, offsets)});
}

void cmdBeginConditionalRenderingEXT(VkCommandBuffer buffer, const VkConditionalRenderingBeginInfoEXT* info) {
    const bool isInverted = (info->flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT) != 0;
    commandsOf(buffer).add(ConditionCommand{addressIn(info->buffer, info->offset), isInverted});
}

void cmdEndConditionalRenderingEXT(VkCommandBuffer buffer) { commandsOf(buffer).add(ConditionCommand{}); }

}  // namespace frisket::api
