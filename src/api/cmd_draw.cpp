// Render passes, draws and dispatches.
#include <bit>
#include <span>

#include "api/buffer.h"
#include "api/command_buffer.h"
#include "api/device.h"
#include "api/entry_points.h"
#include "api/implicit_multisampling.h"
#include "api/render_pass.h"
#include "base/settings.h"
#include "exec/dispatch_commands.h"
#include "exec/draw_commands.h"
#include "exec/inspect_commands.h"
#include "exec/stream_commands.h"

namespace frisket::api {
namespace {

void beginPass(VkCommandBuffer buffer, PassDescription pass) {
    addImplicitAttachments(pass);
    const ExtensionSet& extensions = CommandBuffer::from(buffer)->device().extensions();
    for (Subpass& subpass : pass.subpasses)
        subpass.depthIsUnrestricted = (extensions & bit(Extension::ExtDepthRangeUnrestricted)).any();
    commandsOf(buffer).add(BeginPassCommand{commandsOf(buffer).own(std::move(pass))});
}

// For the inspector. The transitions apply to the framebuffer's layers, or to the views of any subpass.
void recordInitialDiscards(VkCommandBuffer buffer, const RenderPass& renderPass, const PassDescription& pass) {
    uint32_t views = 0;
    for (const Subpass& subpass : pass.subpasses) views |= subpass.viewMask;
    const auto discard = [&](const Surface& surface, VkImageAspectFlagBits aspect) {
        if (views == 0) commandsOf(buffer).add(DiscardCommand{surface, aspect, 0, pass.layers});
        for (uint32_t left = views; left != 0; left &= left - 1) {
            const uint32_t view = std::countr_zero(left);
            if (view < surface.layers) commandsOf(buffer).add(DiscardCommand{surface, aspect, view, 1});
        }
    };
    for (size_t i = 0; i < pass.attachments.size(); ++i) {
        const VkImageAspectFlags aspects = renderPass.undefinedAspects()[i];
        if (aspects & VK_IMAGE_ASPECT_DEPTH_BIT) discard(pass.attachments[i].surface, VK_IMAGE_ASPECT_DEPTH_BIT);
        if (aspects & VK_IMAGE_ASPECT_STENCIL_BIT) discard(pass.attachments[i].stencil, VK_IMAGE_ASPECT_STENCIL_BIT);
    }
}

DrawCall prepareDraw(VkCommandBuffer buffer, bool isIndexed) {
    return drawsOf(buffer).prepareDraw(commandsOf(buffer), isIndexed);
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

template <typename Command, typename Size>
void addDispatch(VkCommandBuffer buffer, const Size& size) {
    CommandBuffer::Bindings& bindings = CommandBuffer::from(buffer)->bindings();
    if (!bindings.computeRoutine)
        throw Error(VK_ERROR_UNKNOWN, "a dispatch was recorded with no compute pipeline bound");
    CommandList& commands = commandsOf(buffer);
    commands.add(Command{bindings.computeRoutine, bindings.computeResources.snapshot(commands), size});
}

}  // namespace

void cmdBeginRenderPass(VkCommandBuffer buffer, const VkRenderPassBeginInfo* info, VkSubpassContents /*contents*/) {
    PassDescription pass = describePass(*info);
    if (settings().inspect.isOn()) recordInitialDiscards(buffer, *RenderPass::from(info->renderPass), pass);
    beginPass(buffer, std::move(pass));
}

void cmdBeginRenderPass2(VkCommandBuffer buffer, const VkRenderPassBeginInfo* info, const VkSubpassBeginInfo* subpass) {
    cmdBeginRenderPass(buffer, info, subpass->contents);
}

void cmdBeginRendering(VkCommandBuffer buffer, const VkRenderingInfo* info) { beginPass(buffer, describePass(*info)); }

void cmdNextSubpass(VkCommandBuffer buffer, VkSubpassContents /*contents*/) {
    commandsOf(buffer).add(NextSubpassCommand{});
}

void cmdNextSubpass2(VkCommandBuffer buffer, const VkSubpassBeginInfo* next, const VkSubpassEndInfo* /*ended*/) {
    cmdNextSubpass(buffer, next->contents);
}

void cmdEndRenderPass(VkCommandBuffer buffer) { commandsOf(buffer).add(EndPassCommand{}); }
void cmdEndRenderPass2(VkCommandBuffer buffer, const VkSubpassEndInfo* /*ended*/) { cmdEndRenderPass(buffer); }
void cmdEndRendering(VkCommandBuffer buffer) { cmdEndRenderPass(buffer); }

void cmdBeginConditionalRenderingEXT(VkCommandBuffer buffer, const VkConditionalRenderingBeginInfoEXT* info) {
    const bool isInverted = (info->flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT) != 0;
    commandsOf(buffer).add(ConditionCommand{addressIn(info->buffer, info->offset), isInverted});
}

void cmdEndConditionalRenderingEXT(VkCommandBuffer buffer) { commandsOf(buffer).add(ConditionCommand{}); }

void cmdClearAttachments(VkCommandBuffer buffer, uint32_t attachmentCount, const VkClearAttachment* attachments,
                         uint32_t rectCount, const VkClearRect* rects) {
    CommandList& commands = commandsOf(buffer);
    commands.add(ClearAttachmentsCommand{commands.keepAll(std::span(attachments, attachmentCount)),
                                         commands.keepAll(std::span(rects, rectCount))});
}

void cmdDraw(VkCommandBuffer buffer, uint32_t vertexCount, uint32_t instanceCount, uint32_t firstVertex,
             uint32_t firstInstance) {
    DrawCall call = prepareDraw(buffer, /*isIndexed=*/false);
    call.count = vertexCount;
    call.first = firstVertex;
    call.instanceCount = instanceCount;
    call.firstInstance = firstInstance;
    commandsOf(buffer).add(DrawCommand{call});
}

void cmdDrawIndexed(VkCommandBuffer buffer, uint32_t indexCount, uint32_t instanceCount, uint32_t firstIndex,
                    int32_t vertexOffset, uint32_t firstInstance) {
    DrawCall call = prepareDraw(buffer, /*isIndexed=*/true);
    call.count = indexCount;
    call.first = firstIndex;
    call.vertexOffset = vertexOffset;
    call.instanceCount = instanceCount;
    call.firstInstance = firstInstance;
    commandsOf(buffer).add(DrawCommand{call});
}

void cmdDrawMultiEXT(VkCommandBuffer buffer, uint32_t drawCount, const VkMultiDrawInfoEXT* draws,
                     uint32_t instanceCount, uint32_t firstInstance, uint32_t strideBytes) {
    DrawCall call = prepareDraw(buffer, /*isIndexed=*/false);
    call.instanceCount = instanceCount;
    call.firstInstance = firstInstance;
    for (; call.drawIndex < drawCount; ++call.drawIndex) {
        const VkMultiDrawInfoEXT& draw = elementAt(draws, call.drawIndex, strideBytes);
        call.count = draw.vertexCount;
        call.first = draw.firstVertex;
        commandsOf(buffer).add(DrawCommand{call});
    }
}

void cmdDrawMultiIndexedEXT(VkCommandBuffer buffer, uint32_t drawCount, const VkMultiDrawIndexedInfoEXT* draws,
                            uint32_t instanceCount, uint32_t firstInstance, uint32_t strideBytes,
                            const int32_t* commonVertexOffset) {
    DrawCall call = prepareDraw(buffer, /*isIndexed=*/true);
    call.instanceCount = instanceCount;
    call.firstInstance = firstInstance;
    for (; call.drawIndex < drawCount; ++call.drawIndex) {
        const VkMultiDrawIndexedInfoEXT& draw = elementAt(draws, call.drawIndex, strideBytes);
        call.count = draw.indexCount;
        call.first = draw.firstIndex;
        call.vertexOffset = commonVertexOffset ? *commonVertexOffset : draw.vertexOffset;
        commandsOf(buffer).add(DrawCommand{call});
    }
}

void cmdDrawIndirect(VkCommandBuffer buffer, VkBuffer parameters, VkDeviceSize offsetBytes, uint32_t drawCount,
                     uint32_t strideBytes) {
    commandsOf(buffer).add(IndirectDrawCommand{prepareDraw(buffer, /*isIndexed=*/false),
                                               addressIn(parameters, offsetBytes), strideBytes, drawCount, nullptr});
}

void cmdDrawIndexedIndirect(VkCommandBuffer buffer, VkBuffer parameters, VkDeviceSize offsetBytes, uint32_t drawCount,
                            uint32_t strideBytes) {
    commandsOf(buffer).add(IndirectDrawCommand{prepareDraw(buffer, /*isIndexed=*/true),
                                               addressIn(parameters, offsetBytes), strideBytes, drawCount, nullptr});
}

void cmdDrawIndirectCount(VkCommandBuffer buffer, VkBuffer parameters, VkDeviceSize offsetBytes, VkBuffer count,
                          VkDeviceSize countOffsetBytes, uint32_t maxDrawCount, uint32_t strideBytes) {
    commandsOf(buffer).add(IndirectDrawCommand{prepareDraw(buffer, /*isIndexed=*/false),
                                               addressIn(parameters, offsetBytes), strideBytes, maxDrawCount,
                                               addressIn(count, countOffsetBytes)});
}

void cmdDrawIndexedIndirectCount(VkCommandBuffer buffer, VkBuffer parameters, VkDeviceSize offsetBytes, VkBuffer count,
                                 VkDeviceSize countOffsetBytes, uint32_t maxDrawCount, uint32_t strideBytes) {
    commandsOf(buffer).add(IndirectDrawCommand{prepareDraw(buffer, /*isIndexed=*/true),
                                               addressIn(parameters, offsetBytes), strideBytes, maxDrawCount,
                                               addressIn(count, countOffsetBytes)});
}

void cmdDrawIndirectByteCountEXT(VkCommandBuffer buffer, uint32_t instanceCount, uint32_t firstInstance,
                                 VkBuffer counter, VkDeviceSize counterOffsetBytes, uint32_t skippedBytes,
                                 uint32_t strideBytes) {
    DrawCall call = prepareDraw(buffer, /*isIndexed=*/false);
    call.instanceCount = instanceCount;
    call.firstInstance = firstInstance;
    commandsOf(buffer).add(
        ByteCountDrawCommand{call, addressIn(counter, counterOffsetBytes), skippedBytes, strideBytes});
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

void cmdDispatchBase(VkCommandBuffer buffer, uint32_t baseX, uint32_t baseY, uint32_t baseZ, uint32_t countX,
                     uint32_t countY, uint32_t countZ) {
    addDispatch<DispatchCommand>(buffer, Dispatch{{baseX, baseY, baseZ}, {countX, countY, countZ}});
}

void cmdDispatch(VkCommandBuffer buffer, uint32_t countX, uint32_t countY, uint32_t countZ) {
    cmdDispatchBase(buffer, 0, 0, 0, countX, countY, countZ);
}

void cmdDispatchIndirect(VkCommandBuffer buffer, VkBuffer parameters, VkDeviceSize offsetBytes) {
    addDispatch<IndirectDispatchCommand>(buffer, addressIn(parameters, offsetBytes));
}

}  // namespace frisket::api
