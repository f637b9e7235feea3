// vkCmdBind* and push constants.
#include <algorithm>
#include <span>

#include "api/command/command_buffer.h"
#include "api/command/set_state.h"
#include "api/descriptor/descriptor_set.h"
#include "api/entry_points.h"
#include "api/pipeline/pipeline.h"
#include "api/resource/buffer.h"
#include "exec/device_address.h"

namespace frisket::api {

void cmdBindPipeline(VkCommandBuffer buffer, VkPipelineBindPoint bindPoint, VkPipeline handle) {
    // Some programs go on after a pipeline could not be created.
    if (!handle) fail(VK_ERROR_UNKNOWN, "a null pipeline was bound");
    const Pipeline& pipeline = *Pipeline::from(handle);
    if (bindPoint == VK_PIPELINE_BIND_POINT_COMPUTE) {
        CommandBuffer::from(buffer)->bindings().computeRoutine = pipeline.computeRoutine();
    } else if (bindPoint == VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR) {
        CommandBuffer::from(buffer)->bindings().rayPipeline = pipeline.rayPipeline();
    } else {
        if (!pipeline.state()) fail(VK_ERROR_UNKNOWN, "a pipeline that cannot draw was bound for graphics");
        CommandBuffer::from(buffer)->bindings().hasGraphicsPipeline = true;
        CommandBuffer::from(buffer)->bindings().shaders = {};
        commandsOf(buffer).add(BindPipelineCommand{pipeline.graphicsProgram(), pipeline.state()});
    }
}

void cmdBindDescriptorSets(VkCommandBuffer buffer, VkPipelineBindPoint bindPoint, VkPipelineLayout /*layout*/,
                           uint32_t firstSet, uint32_t setCount, const VkDescriptorSet* sets, uint32_t offsetCount,
                           const uint32_t* dynamicOffsets) {
    requireWithinLimit(uint64_t{firstSet} + setCount, kMaxDescriptorSets, "maxBoundDescriptorSets");
    const uint32_t* offsets =
        offsetCount ? commandsOf(buffer).keepAll(std::span(dynamicOffsets, offsetCount)).data() : nullptr;
    for (uint32_t i = 0; i < setCount; ++i) {
        // Graphics pipeline libraries allow a null set.
        const DescriptorSet* set = DescriptorSet::from(sets[i]);
        if (!set) continue;
        commandsOf(buffer).add(
            BindSetCommand{knownBindPoint(bindPoint), firstSet + i, set->data(), offsets, set->missingCount()});
        offsets += set->dynamicOffsetCount();
    }
}

void cmdBindDescriptorSets2(VkCommandBuffer buffer, const VkBindDescriptorSetsInfo* info) {
    forEachBindPoint(info->stageFlags, [&](VkPipelineBindPoint bindPoint) {
        cmdBindDescriptorSets(buffer, bindPoint, info->layout, info->firstSet, info->descriptorSetCount,
                              info->pDescriptorSets, info->dynamicOffsetCount, info->pDynamicOffsets);
    });
}

void cmdPushConstants(VkCommandBuffer buffer, VkPipelineLayout /*layout*/, VkShaderStageFlags stages,
                      uint32_t offsetBytes, uint32_t sizeBytes, const void* values) {
    requireWithinLimit(uint64_t{offsetBytes} + sizeBytes, kMaxPushConstantBytes, "maxPushConstantsSize");
    CommandList& commands = commandsOf(buffer);
    uint8_t bindPoints = 0;
    forEachBindPoint(stages, [&](VkPipelineBindPoint bindPoint) { bindPoints |= bitOfBindPoint(bindPoint); });
    commands.add(PushConstantsCommand{commands.keepBytes(values, sizeBytes).data(), static_cast<uint16_t>(sizeBytes),
                                      static_cast<uint16_t>(offsetBytes), bindPoints});
}

void cmdPushConstants2(VkCommandBuffer buffer, const VkPushConstantsInfo* info) {
    cmdPushConstants(buffer, info->layout, info->stageFlags, info->offset, info->size, info->pValues);
}

// A null buffer is an empty one, and an index beyond the end reads as zero.
void cmdBindIndexBuffer2(VkCommandBuffer buffer, VkBuffer indices, VkDeviceSize offsetBytes, VkDeviceSize sizeBytes,
                         VkIndexType type) {
    IndexBuffer range{.indexBytes = indexBytes(type)};
    if (const Buffer* source = Buffer::from(indices)) {
        range.data = source->data(offsetBytes);
        range.sizeBytes = source->rangeBytes(offsetBytes, sizeBytes);
    }
    commandsOf(buffer).add(BindIndexBufferCommand{range});
}

void cmdBindIndexBuffer(VkCommandBuffer buffer, VkBuffer indices, VkDeviceSize offsetBytes, VkIndexType type) {
    cmdBindIndexBuffer2(buffer, indices, offsetBytes, VK_WHOLE_SIZE, type);
}

void cmdBindIndexBuffer3KHR(VkCommandBuffer buffer, const VkBindIndexBuffer3InfoKHR* info) {
    const auto [address, sizeBytes] = info->addressRange;
    commandsOf(buffer).add(BindIndexBufferCommand{{bytesAt(address), sizeBytes, indexBytes(info->indexType)}});
}

void cmdSetPrimitiveRestartIndexEXT(VkCommandBuffer buffer, uint32_t index) {
    commandsOf(buffer).add(SetRestartIndexCommand{index});
}

void cmdBindTransformFeedbackBuffersEXT(VkCommandBuffer buffer, uint32_t firstBinding, uint32_t count,
                                        const VkBuffer* buffers, const VkDeviceSize* offsets,
                                        const VkDeviceSize* sizes) {
    requireWithinLimit(uint64_t{firstBinding} + count, kMaxFeedbackBuffers, "maxTransformFeedbackBuffers");
    for (uint32_t i = 0; i < count; ++i) {
        const Buffer& target = *Buffer::from(buffers[i]);
        const VkDeviceSize sizeBytes =
            std::min<VkDeviceSize>(target.rangeBytes(offsets[i]), sizes ? sizes[i] : VK_WHOLE_SIZE);
        CommandBuffer::from(buffer)->bindings().feedbackBuffers[firstBinding + i] = {target.data(offsets[i]),
                                                                                     sizeBytes};
    }
}

void cmdBindTransformFeedbackBuffers2EXT(VkCommandBuffer buffer, uint32_t firstBinding, uint32_t count,
                                         const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
    requireWithinLimit(uint64_t{firstBinding} + count, kMaxFeedbackBuffers, "maxTransformFeedbackBuffers");
    for (uint32_t i = 0; i < count; ++i) {
        const VkDeviceAddressRangeKHR range = infos ? infos[i].addressRange : VkDeviceAddressRangeKHR{};
        CommandBuffer::from(buffer)->bindings().feedbackBuffers[firstBinding + i] = {bytesAt(range.address),
                                                                                     range.size};
    }
}

void cmdBindVertexBuffers3KHR(VkCommandBuffer buffer, uint32_t firstBinding, uint32_t count,
                              const VkBindVertexBuffer3InfoKHR* infos) {
    constexpr const char* kLimit = "maxVertexInputBindings";
    requireWithinLimit(uint64_t{firstBinding} + count, kMaxVertexBindings, kLimit);
    for (uint32_t i = 0; i < count; ++i) {
        const VkStridedDeviceAddressRangeKHR& range = infos[i].addressRange;
        commandsOf(buffer).add(BindVertexBufferCommand{firstBinding + i, {bytesAt(range.address), range.size}});
        if (infos[i].setStride) setElements<State::stridesBytes>(buffer, firstBinding + i, 1, &range.stride, kLimit);
    }
}

void cmdBindVertexBuffers2(VkCommandBuffer buffer, uint32_t firstBinding, uint32_t count, const VkBuffer* buffers,
                           const VkDeviceSize* offsets, const VkDeviceSize* sizes, const VkDeviceSize* strides) {
    requireWithinLimit(uint64_t{firstBinding} + count, kMaxVertexBindings, "maxVertexInputBindings");
    for (uint32_t i = 0; i < count; ++i) {
        VertexBuffer range;
        if (const Buffer* source = Buffer::from(buffers[i])) {
            range = {source->data(offsets[i]), source->rangeBytes(offsets[i], sizes ? sizes[i] : VK_WHOLE_SIZE)};
        }
        commandsOf(buffer).add(BindVertexBufferCommand{firstBinding + i, range});
    }
    if (strides) setElements<State::stridesBytes>(buffer, firstBinding, count, strides, "maxVertexInputBindings");
}

void cmdBindVertexBuffers(VkCommandBuffer buffer, uint32_t firstBinding, uint32_t count, const VkBuffer* buffers,
                          const VkDeviceSize* offsets) {
    cmdBindVertexBuffers2(buffer, firstBinding, count, buffers, offsets, nullptr, nullptr);
}

}  // namespace frisket::api
