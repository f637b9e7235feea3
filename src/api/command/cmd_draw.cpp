// Draws, and the two modes that they can run in: transform feedback and conditional rendering.
#include <span>

#include "api/command/bound_shaders.h"
#include "api/command/command_buffer.h"
#include "api/entry_points.h"
#include "api/resource/buffer.h"
#include "exec/device_address.h"
#include "exec/draw_commands.h"
#include "exec/stream_commands.h"

namespace frisket::api {
namespace {

// Like requireGraphicsProgram, but out of the usual path of a draw.
template <typename Command>
[[gnu::noinline]] void linkAndAddDraw(VkCommandBuffer buffer, Command draw) {
    linkBoundShaders(buffer);
    commandsOf(buffer).add(draw);
}

// Inline, so that the command is built in its place in the list.
template <typename Command>
[[gnu::always_inline]] inline void addDraw(VkCommandBuffer buffer, const Command& draw) {
    if (!CommandBuffer::from(buffer)->bindings().hasGraphicsPipeline) return linkAndAddDraw(buffer, draw);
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

// An empty range stands for no counter.
FeedbackCounters feedbackCounters(uint32_t first, uint32_t count, const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
    FeedbackCounters counters{};
    if (!infos) return counters;
    requireWithinLimit(uint64_t{first} + count, kMaxFeedbackBuffers, "maxTransformFeedbackBuffers");
    for (uint32_t i = 0; i < count; ++i) {
        if (infos[i].addressRange.size != 0) counters[first + i] = bytesAt(infos[i].addressRange.address);
    }
    return counters;
}

// Without `count`, it draws `maxDrawCount` times.
void addIndirectDraw(VkCommandBuffer buffer, bool isIndexed, const std::byte* parameters, uint32_t strideBytes,
                     uint32_t maxDrawCount, const std::byte* count = nullptr) {
    addDraw(buffer, IndirectDrawCommand{isIndexed, parameters, strideBytes, maxDrawCount, count});
}

void addIndirectDraw(VkCommandBuffer buffer, bool isIndexed, const VkDrawIndirect2InfoKHR& info) {
    addIndirectDraw(buffer, isIndexed, bytesAt(info.addressRange.address), info.addressRange.stride, info.drawCount);
}

void addIndirectDraw(VkCommandBuffer buffer, bool isIndexed, const VkDrawIndirectCount2InfoKHR& info) {
    addIndirectDraw(buffer, isIndexed, bytesAt(info.addressRange.address), info.addressRange.stride, info.maxDrawCount,
                    bytesAt(info.countAddressRange.address));
}

void addCondition(VkCommandBuffer buffer, const std::byte* predicate, VkConditionalRenderingFlagsEXT flags) {
    commandsOf(buffer).add(ConditionCommand{predicate, (flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT) != 0});
}

}  // namespace

void cmdDraw(VkCommandBuffer buffer, uint32_t vertexCount, uint32_t instanceCount, uint32_t firstVertex,
             uint32_t firstInstance) {
    addDraw(buffer, DrawVerticesCommand{{vertexCount, instanceCount, firstVertex, firstInstance}});
}

void cmdDrawIndexed(VkCommandBuffer buffer, uint32_t indexCount, uint32_t instanceCount, uint32_t firstIndex,
                    int32_t vertexOffset, uint32_t firstInstance) {
    addDraw(buffer, DrawIndicesCommand{{indexCount, instanceCount, firstIndex, vertexOffset, firstInstance}});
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

void cmdDrawIndirect2KHR(VkCommandBuffer buffer, const VkDrawIndirect2InfoKHR* info) {
    addIndirectDraw(buffer, /*isIndexed=*/false, *info);
}

void cmdDrawIndexedIndirect2KHR(VkCommandBuffer buffer, const VkDrawIndirect2InfoKHR* info) {
    addIndirectDraw(buffer, /*isIndexed=*/true, *info);
}

void cmdDrawIndirectCount2KHR(VkCommandBuffer buffer, const VkDrawIndirectCount2InfoKHR* info) {
    addIndirectDraw(buffer, /*isIndexed=*/false, *info);
}

void cmdDrawIndexedIndirectCount2KHR(VkCommandBuffer buffer, const VkDrawIndirectCount2InfoKHR* info) {
    addIndirectDraw(buffer, /*isIndexed=*/true, *info);
}

void cmdDrawIndirectByteCount2EXT(VkCommandBuffer buffer, uint32_t instanceCount, uint32_t firstInstance,
                                  const VkBindTransformFeedbackBuffer2InfoEXT* counter, uint32_t skippedBytes,
                                  uint32_t strideBytes) {
    const DrawRange range{.instanceCount = instanceCount, .firstInstance = firstInstance};
    addDraw(buffer, ByteCountDrawCommand{range, bytesAt(counter->addressRange.address), skippedBytes, strideBytes});
}

void cmdDrawMeshTasksEXT(VkCommandBuffer buffer, uint32_t width, uint32_t height, uint32_t depth) {
    const DrawRange range = rangeOfMeshTasks({width, height, depth}, 0);
    if (range.count == 0 && width != 0 && height != 0 && depth != 0)
        fail(VK_ERROR_UNKNOWN, "a draw of %ux%ux%u mesh tasks exceeds the device's workgroup counts", width, height,
             depth);
    addDraw(buffer, DrawCommand{range, /*isIndexed=*/false});
}

void cmdDrawMeshTasksIndirectEXT(VkCommandBuffer buffer, VkBuffer parameters, VkDeviceSize offsetBytes,
                                 uint32_t drawCount, uint32_t strideBytes) {
    addDraw(buffer, IndirectMeshTasksCommand{addressIn(parameters, offsetBytes), strideBytes, drawCount, nullptr});
}

void cmdDrawMeshTasksIndirectCountEXT(VkCommandBuffer buffer, VkBuffer parameters, VkDeviceSize offsetBytes,
                                      VkBuffer count, VkDeviceSize countOffsetBytes, uint32_t maxDrawCount,
                                      uint32_t strideBytes) {
    addDraw(buffer, IndirectMeshTasksCommand{addressIn(parameters, offsetBytes), strideBytes, maxDrawCount,
                                             addressIn(count, countOffsetBytes)});
}

void cmdDrawMeshTasksIndirect2EXT(VkCommandBuffer buffer, const VkDrawIndirect2InfoKHR* info) {
    const auto strideBytes = static_cast<uint32_t>(info->addressRange.stride);
    addDraw(buffer,
            IndirectMeshTasksCommand{bytesAt(info->addressRange.address), strideBytes, info->drawCount, nullptr});
}

void cmdDrawMeshTasksIndirectCount2EXT(VkCommandBuffer buffer, const VkDrawIndirectCount2InfoKHR* info) {
    const auto strideBytes = static_cast<uint32_t>(info->addressRange.stride);
    addDraw(buffer, IndirectMeshTasksCommand{bytesAt(info->addressRange.address), strideBytes, info->maxDrawCount,
                                             bytesAt(info->countAddressRange.address)});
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

void cmdBeginTransformFeedback2EXT(VkCommandBuffer buffer, uint32_t first, uint32_t count,
                                   const VkBindTransformFeedbackBuffer2InfoEXT* counters) {
    commandsOf(buffer).add(BeginFeedbackCommand{CommandBuffer::from(buffer)->bindings().feedbackBuffers,
                                                feedbackCounters(first, count, counters)});
}

void cmdEndTransformFeedback2EXT(VkCommandBuffer buffer, uint32_t first, uint32_t count,
                                 const VkBindTransformFeedbackBuffer2InfoEXT* counters) {
    commandsOf(buffer).add(EndFeedbackCommand{feedbackCounters(first, count, counters)});
}

void cmdBeginConditionalRenderingEXT(VkCommandBuffer buffer, const VkConditionalRenderingBeginInfoEXT* info) {
    addCondition(buffer, addressIn(info->buffer, info->offset), info->flags);
}

void cmdBeginConditionalRendering2EXT(VkCommandBuffer buffer, const VkConditionalRenderingBeginInfo2EXT* info) {
    addCondition(buffer, bytesAt(info->addressRange.address), info->flags);
}

void cmdEndConditionalRenderingEXT(VkCommandBuffer buffer) { commandsOf(buffer).add(ConditionCommand{}); }

}  // namespace frisket::api
