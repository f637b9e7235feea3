// Barriers and events. Commands run in order and layouts are all alike, so little is left for a barrier to do.
#include <span>

#include "api/command_buffer.h"
#include "api/entry_points.h"
#include "api/render_pass.h"
#include "api/sync_objects.h"
#include "exec/draw_commands.h"
#include "exec/sync_commands.h"

namespace frisket::api {
namespace {

template <typename Barrier>
VkAccessFlags2 accessesOf(const Barrier* barriers, uint32_t count) {
    VkAccessFlags2 accesses = 0;
    for (const Barrier& barrier : std::span(barriers, count)) accesses |= barrier.srcAccessMask | barrier.dstAccessMask;
    return accesses;
}

// Outside a render pass the flush finds no draws to run.
void flushUnlessTileLocal(VkCommandBuffer buffer, VkDependencyFlags flags, VkAccessFlags2 accesses) {
    if (!isTileLocal(flags, accesses)) commandsOf(buffer).add(FlushPassCommand{});
}

void recordEvent(VkCommandBuffer buffer, VkEvent event, bool isSet) {
    commandsOf(buffer).add(SetEventCommand{&Event::from(event)->state(), isSet});
}

// No event can be set inside a render pass, so waiting for one never needs a flush.
void recordWaits(VkCommandBuffer buffer, const VkEvent* events, uint32_t count) {
    for (VkEvent event : std::span(events, count))
        commandsOf(buffer).add(WaitEventCommand{&Event::from(event)->state()});
}

}  // namespace

void cmdPipelineBarrier(VkCommandBuffer buffer, VkPipelineStageFlags /*srcStages*/, VkPipelineStageFlags /*dstStages*/,
                        VkDependencyFlags flags, uint32_t memoryCount, const VkMemoryBarrier* memory,
                        uint32_t bufferCount, const VkBufferMemoryBarrier* buffers, uint32_t imageCount,
                        const VkImageMemoryBarrier* images) {
    flushUnlessTileLocal(
        buffer, flags,
        accessesOf(memory, memoryCount) | accessesOf(buffers, bufferCount) | accessesOf(images, imageCount));
}

void cmdPipelineBarrier2(VkCommandBuffer buffer, const VkDependencyInfo* info) {
    flushUnlessTileLocal(buffer, info->dependencyFlags,
                         accessesOf(info->pMemoryBarriers, info->memoryBarrierCount) |
                             accessesOf(info->pBufferMemoryBarriers, info->bufferMemoryBarrierCount) |
                             accessesOf(info->pImageMemoryBarriers, info->imageMemoryBarrierCount));
}

void cmdSetEvent(VkCommandBuffer buffer, VkEvent event, VkPipelineStageFlags /*stages*/) {
    recordEvent(buffer, event, true);
}

void cmdSetEvent2(VkCommandBuffer buffer, VkEvent event, const VkDependencyInfo* /*info*/) {
    recordEvent(buffer, event, true);
}

void cmdResetEvent(VkCommandBuffer buffer, VkEvent event, VkPipelineStageFlags /*stages*/) {
    recordEvent(buffer, event, false);
}

void cmdResetEvent2(VkCommandBuffer buffer, VkEvent event, VkPipelineStageFlags2 /*stages*/) {
    recordEvent(buffer, event, false);
}

void cmdWaitEvents(VkCommandBuffer buffer, uint32_t eventCount, const VkEvent* events,
                   VkPipelineStageFlags /*srcStages*/, VkPipelineStageFlags /*dstStages*/, uint32_t /*memoryCount*/,
                   const VkMemoryBarrier* /*memory*/, uint32_t /*bufferCount*/,
                   const VkBufferMemoryBarrier* /*buffers*/, uint32_t /*imageCount*/,
                   const VkImageMemoryBarrier* /*images*/) {
    recordWaits(buffer, events, eventCount);
}

void cmdWaitEvents2(VkCommandBuffer buffer, uint32_t eventCount, const VkEvent* events,
                    const VkDependencyInfo* /*infos*/) {
    recordWaits(buffer, events, eventCount);
}

}  // namespace frisket::api
