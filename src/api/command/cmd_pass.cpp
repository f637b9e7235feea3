// Beginning and ending render passes, and clearing their attachments.
#include <bit>
#include <span>

#include "api/command/bound_shaders.h"
#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/entry_points.h"
#include "api/pass/implicit_multisampling.h"
#include "api/pass/render_pass.h"
#include "base/settings.h"
#include "exec/draw_commands.h"
#include "exec/inspect_commands.h"

namespace frisket::api {
namespace {

void beginPass(VkCommandBuffer buffer, PassDescription& pass) {
    addImplicitAttachments(pass);
    const ExtensionSet& extensions = CommandBuffer::from(buffer)->device().extensions();
    for (Subpass& subpass : pass.subpasses)
        subpass.depthIsUnrestricted = extensions[static_cast<size_t>(Extension::ExtDepthRangeUnrestricted)];
    commandsOf(buffer).add(BeginPassCommand{&pass});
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

}  // namespace

void cmdBeginRenderPass(VkCommandBuffer buffer, const VkRenderPassBeginInfo* info, VkSubpassContents /*contents*/) {
    PassDescription& pass = CommandBuffer::from(buffer)->addPass();
    describePass(*info, pass);
    if (settings().inspect.isOn()) recordInitialDiscards(buffer, *RenderPass::from(info->renderPass), pass);
    beginPass(buffer, pass);
}

void cmdBeginRenderPass2(VkCommandBuffer buffer, const VkRenderPassBeginInfo* info, const VkSubpassBeginInfo* subpass) {
    cmdBeginRenderPass(buffer, info, subpass->contents);
}

void cmdBeginRendering(VkCommandBuffer buffer, const VkRenderingInfo* info) {
    PassDescription& pass = CommandBuffer::from(buffer)->addPass();
    describePass(*info, pass);
    beginPass(buffer, pass);
    resetAttachmentNumbers(buffer);
}

void cmdNextSubpass(VkCommandBuffer buffer, VkSubpassContents /*contents*/) {
    commandsOf(buffer).add(NextSubpassCommand{});
}

void cmdNextSubpass2(VkCommandBuffer buffer, const VkSubpassBeginInfo* next, const VkSubpassEndInfo* /*ended*/) {
    cmdNextSubpass(buffer, next->contents);
}

void cmdEndRenderPass(VkCommandBuffer buffer) { commandsOf(buffer).add(EndPassCommand{}); }
void cmdEndRenderPass2(VkCommandBuffer buffer, const VkSubpassEndInfo* /*ended*/) { cmdEndRenderPass(buffer); }
void cmdEndRendering(VkCommandBuffer buffer) { cmdEndRenderPass(buffer); }
void cmdEndRendering2KHR(VkCommandBuffer buffer, const VkRenderingEndInfoKHR* /*info*/) { cmdEndRenderPass(buffer); }

void cmdClearAttachments(VkCommandBuffer buffer, uint32_t attachmentCount, const VkClearAttachment* attachments,
                         uint32_t rectCount, const VkClearRect* rects) {
    CommandList& commands = commandsOf(buffer);
    commands.add(ClearAttachmentsCommand{commands.keepAll(std::span(attachments, attachmentCount)),
                                         commands.keepAll(std::span(rects, rectCount))});
}

}  // namespace frisket::api
