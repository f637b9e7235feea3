// Push descriptors: a set whose memory lies in the command buffer.
#include <algorithm>
#include <span>

#include "api/command/command_buffer.h"
#include "api/descriptor/descriptor_writes.h"
#include "api/entry_points.h"
#include "exec/state_commands.h"

namespace frisket::api {
namespace {

// Earlier draws still read what was pushed before, so each push binds a copy, and then changes that. A last push of
// another size had an incompatible layout, and nothing of it is kept.
std::byte* bindPushedSet(VkCommandBuffer buffer, VkPipelineBindPoint bindPoint, const SetLayout& layout, uint32_t set) {
    CommandBuffer::Bindings& bindings = CommandBuffer::from(buffer)->bindings();
    std::span<const std::byte>& latest = bindings.pushedSets[indexOfBindPoint(knownBindPoint(bindPoint))];
    const std::span<std::byte> memory = commandsOf(buffer).reserve(layout.sizeBytes(0));
    if (latest.size() == memory.size()) {
        std::ranges::copy(latest, memory.begin());
    } else {
        std::ranges::fill(memory, std::byte{});
    }
    writeImmutableSamplers(layout, memory);
    latest = memory;
    commandsOf(buffer).add(BindSetCommand{knownBindPoint(bindPoint), set, memory.data()});
    return memory.data();
}

}  // namespace

void cmdPushDescriptorSet(VkCommandBuffer buffer, VkPipelineBindPoint bindPoint, VkPipelineLayout pipelineLayout,
                          uint32_t set, uint32_t count, const VkWriteDescriptorSet* writes) {
    const SetLayout& layout = PipelineLayout::from(pipelineLayout)->pushedSet(set);
    writeDescriptors(layout, bindPushedSet(buffer, bindPoint, layout, set), {writes, count});
}

void cmdPushDescriptorSetWithTemplate(VkCommandBuffer buffer, VkDescriptorUpdateTemplate handle,
                                      VkPipelineLayout pipelineLayout, uint32_t set, const void* data) {
    const DescriptorUpdateTemplate& update = *DescriptorUpdateTemplate::from(handle);
    const SetLayout& layout = PipelineLayout::from(pipelineLayout)->pushedSet(set);
    update.apply(bindPushedSet(buffer, update.bindPoint(), layout, set), data);
}

void cmdPushDescriptorSet2(VkCommandBuffer buffer, const VkPushDescriptorSetInfo* info) {
    forEachBindPoint(info->stageFlags, [&](VkPipelineBindPoint bindPoint) {
        cmdPushDescriptorSet(buffer, bindPoint, info->layout, info->set, info->descriptorWriteCount,
                             info->pDescriptorWrites);
    });
}

void cmdPushDescriptorSetWithTemplate2(VkCommandBuffer buffer, const VkPushDescriptorSetWithTemplateInfo* info) {
    cmdPushDescriptorSetWithTemplate(buffer, info->descriptorUpdateTemplate, info->layout, info->set, info->pData);
}

}  // namespace frisket::api
