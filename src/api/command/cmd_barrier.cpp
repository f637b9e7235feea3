// Barriers and events. Jobs are ordered by their footprints and layouts are all alike, so little is left to do.
#include <span>

#include "api/command/command_buffer.h"
#include "api/device/sync_objects.h"
#include "api/entry_points.h"
#include "api/pass/render_pass.h"
#include "api/resource/image.h"
#include "base/settings.h"
#include "exec/draw_commands.h"
#include "exec/inspect_commands.h"
#include "exec/sync_commands.h"

namespace frisket::api {
namespace {

template <typename Barrier>
void addMasks(Dependency& dependency, const Barrier* barriers, uint32_t count) {
    for (const Barrier& barrier : std::span(barriers, count)) {
        dependency.accesses |= barrier.srcAccessMask | barrier.dstAccessMask;
        if constexpr (requires { barrier.dstStageMask; }) dependency.dstStages |= barrier.dstStageMask;
    }
}

// Outside a render pass the flush finds no draws to run.
void flushUnlessTileLocal(VkCommandBuffer buffer, const Dependency& dependency) {
    if (!dependency.isTileLocal()) commandsOf(buffer).add(FlushPassCommand{});
}

// The inspector warns of tests of depth or stencil that a transition has left undefined.
template <typename Barrier>
void recordDiscards(VkCommandBuffer buffer, const Barrier* barriers, uint32_t count) {
    if (!settings().inspect.isOn()) return;
    for (const Barrier& barrier : std::span(barriers, count)) {
        if (barrier.oldLayout != VK_IMAGE_LAYOUT_UNDEFINED || barrier.newLayout == barrier.oldLayout) continue;
        const Image& image = *Image::from(barrier.image);
        const VkImageSubresourceRange range = image.countedRange(barrier.subresourceRange);
        for (const VkImageAspectFlagBits aspect : {VK_IMAGE_ASPECT_DEPTH_BIT, VK_IMAGE_ASPECT_STENCIL_BIT}) {
            if ((range.aspectMask & formatInfo(image.format()).aspects & aspect) == 0) continue;
            for (uint32_t level = range.baseMipLevel; level < range.baseMipLevel + range.levelCount; ++level) {
                commandsOf(buffer).add(
                    DiscardCommand{image.surface(aspect, level), aspect, range.baseArrayLayer, range.layerCount});
            }
        }
    }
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

void cmdPipelineBarrier(VkCommandBuffer buffer, VkPipelineStageFlags /*srcStages*/, VkPipelineStageFlags dstStages,
                        VkDependencyFlags flags, uint32_t memoryCount, const VkMemoryBarrier* memory,
                        uint32_t bufferCount, const VkBufferMemoryBarrier* buffers, uint32_t imageCount,
                        const VkImageMemoryBarrier* images) {
    Dependency dependency{flags, dstStages};
    addMasks(dependency, memory, memoryCount);
    addMasks(dependency, buffers, bufferCount);
    addMasks(dependency, images, imageCount);
    flushUnlessTileLocal(buffer, dependency);
    recordDiscards(buffer, images, imageCount);
}

void cmdPipelineBarrier2(VkCommandBuffer buffer, const VkDependencyInfo* info) {
    Dependency dependency{info->dependencyFlags};
    addMasks(dependency, info->pMemoryBarriers, info->memoryBarrierCount);
    addMasks(dependency, info->pBufferMemoryBarriers, info->bufferMemoryBarrierCount);
    addMasks(dependency, info->pImageMemoryBarriers, info->imageMemoryBarrierCount);
    if (const auto* ranges = findInChain<VkMemoryRangeBarriersInfoKHR>(*info))
        addMasks(dependency, ranges->pMemoryRangeBarriers, ranges->memoryRangeBarrierCount);
    flushUnlessTileLocal(buffer, dependency);
    recordDiscards(buffer, info->pImageMemoryBarriers, info->imageMemoryBarrierCount);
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
                   const VkBufferMemoryBarrier* /*buffers*/, uint32_t imageCount, const VkImageMemoryBarrier* images) {
    recordWaits(buffer, events, eventCount);
    recordDiscards(buffer, images, imageCount);
}

void cmdWaitEvents2(VkCommandBuffer buffer, uint32_t eventCount, const VkEvent* events, const VkDependencyInfo* infos) {
    recordWaits(buffer, events, eventCount);
    for (const VkDependencyInfo& info : std::span(infos, eventCount))
        recordDiscards(buffer, info.pImageMemoryBarriers, info.imageMemoryBarrierCount);
}

}  // namespace frisket::api
