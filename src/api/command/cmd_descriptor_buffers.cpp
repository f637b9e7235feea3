// Binding sets that lie in descriptor buffers. Recording turns a buffer and an offset into the set's address.
#include <algorithm>
#include <span>

#include "api/command/command_buffer.h"
#include "api/command/first_use.h"
#include "api/descriptor/descriptor_bytes.h"
#include "api/descriptor/descriptor_writes.h"
#include "api/entry_points.h"
#include "exec/state_commands.h"

namespace frisket::api {

void cmdBindDescriptorBuffersEXT(VkCommandBuffer buffer, uint32_t count,
                                 const VkDescriptorBufferBindingInfoEXT* infos) {
    requireWithinLimit(count, kMaxDescriptorBuffers, "maxDescriptorBufferBindings");
    static constinit FirstUse firstUse;
    firstUse.log("the program binds descriptor buffers");
    auto& bound = CommandBuffer::from(buffer)->bindings().descriptorBuffers;
    for (uint32_t i = 0; i < bound.size(); ++i) bound[i] = i < count ? bytesAt(infos[i].address) : nullptr;
}

void cmdSetDescriptorBufferOffsetsEXT(VkCommandBuffer buffer, VkPipelineBindPoint bindPoint,
                                      VkPipelineLayout /*layout*/, uint32_t firstSet, uint32_t setCount,
                                      const uint32_t* indices, const VkDeviceSize* offsetsBytes) {
    requireWithinLimit(uint64_t{firstSet} + setCount, kMaxDescriptorSets, "maxBoundDescriptorSets");
    const auto& bound = CommandBuffer::from(buffer)->bindings().descriptorBuffers;
    for (uint32_t i = 0; i < setCount; ++i) {
        if (indices[i] >= bound.size() || !bound[indices[i]])
            fail(VK_ERROR_UNKNOWN, "set %u lies in descriptor buffer %u, which is not bound", firstSet + i, indices[i]);
        commandsOf(buffer).add(
            BindSetCommand{knownBindPoint(bindPoint), firstSet + i, bound[indices[i]] + offsetsBytes[i]});
    }
}

void cmdSetDescriptorBufferOffsets2EXT(VkCommandBuffer buffer, const VkSetDescriptorBufferOffsetsInfoEXT* info) {
    forEachBindPoint(info->stageFlags, [&](VkPipelineBindPoint bindPoint) {
        cmdSetDescriptorBufferOffsetsEXT(buffer, bindPoint, info->layout, info->firstSet, info->setCount,
                                         info->pBufferIndices, info->pOffsets);
    });
}

void cmdBindDescriptorBufferEmbeddedSamplersEXT(VkCommandBuffer buffer, VkPipelineBindPoint bindPoint,
                                                VkPipelineLayout pipelineLayout, uint32_t set) {
    const SetLayout& layout = PipelineLayout::from(pipelineLayout)->pushedSet(set);
    const std::span<std::byte> memory = commandsOf(buffer).reserve(layout.sizeBytes(0));
    std::ranges::fill(memory, std::byte{});
    writeImmutableSamplers(layout, memory);
    commandsOf(buffer).add(BindSetCommand{knownBindPoint(bindPoint), set, memory.data()});
}

void cmdBindDescriptorBufferEmbeddedSamplers2EXT(VkCommandBuffer buffer,
                                                 const VkBindDescriptorBufferEmbeddedSamplersInfoEXT* info) {
    forEachBindPoint(info->stageFlags, [&](VkPipelineBindPoint bindPoint) {
        cmdBindDescriptorBufferEmbeddedSamplersEXT(buffer, bindPoint, info->layout, info->set);
    });
}

}  // namespace frisket::api
