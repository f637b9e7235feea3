#include "gallery/kit/pass.h"

#include <algorithm>

#include "gallery/kit/device.h"

namespace gallery {
namespace {

VkAttachmentDescription describe(const Attachment& attachment) {
    const VkImageLayout resting = attachment.image.restingLayout();
    return {.format = attachment.image.info.format,
            .samples = attachment.image.info.samples,
            .loadOp = attachment.loadOp,
            .storeOp = attachment.storeOp,
            .stencilLoadOp = attachment.loadOp,
            .stencilStoreOp = attachment.storeOp,
            .initialLayout = attachment.loadOp == VK_ATTACHMENT_LOAD_OP_LOAD ? resting : VK_IMAGE_LAYOUT_UNDEFINED,
            .finalLayout = resting};
}

// Keeps alive the arrays that subpass descriptions point to.
class References {
public:
    VkAttachmentReference* add(const std::vector<uint32_t>& indices, VkImageLayout layout) {
        if (indices.empty()) return nullptr;
        std::vector<VkAttachmentReference>& array = arrays_.emplace_back();
        for (const uint32_t index : indices) array.push_back({index, layout});
        return array.data();
    }

private:
    std::vector<std::vector<VkAttachmentReference>> arrays_;
};

VkSubpassDescription describe(const Subpass& subpass, References& references) {
    const bool readsDepth = subpass.depthStencil && std::ranges::count(subpass.inputs, *subpass.depthStencil) > 0;
    const VkImageLayout depthLayout =
        readsDepth ? VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL : VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
    VkAttachmentReference* inputs = references.add(subpass.inputs, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    for (VkAttachmentReference& input : std::span(inputs, subpass.inputs.size())) {
        if (input.attachment == subpass.depthStencil) input.layout = depthLayout;
    }
    return {.pipelineBindPoint = VK_PIPELINE_BIND_POINT_GRAPHICS,
            .inputAttachmentCount = static_cast<uint32_t>(subpass.inputs.size()),
            .pInputAttachments = inputs,
            .colorAttachmentCount = static_cast<uint32_t>(subpass.colors.size()),
            .pColorAttachments = references.add(subpass.colors, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL),
            .pResolveAttachments = references.add(subpass.resolves, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL),
            .pDepthStencilAttachment =
                subpass.depthStencil ? references.add({*subpass.depthStencil}, depthLayout) : nullptr};
}

std::vector<VkSubpassDependency> dependencies(uint32_t subpassCount) {
    constexpr VkPipelineStageFlags kPixelStages =
        VK_PIPELINE_STAGE_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT |
        VK_PIPELINE_STAGE_LATE_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
    constexpr VkAccessFlags kWrites = VK_ACCESS_MEMORY_WRITE_BIT;
    constexpr VkAccessFlags kAll = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    std::vector<VkSubpassDependency> result{{VK_SUBPASS_EXTERNAL, 0, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                             VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT, kWrites, kAll, 0}};
    for (uint32_t subpass = 0; subpass < subpassCount; ++subpass) {
        if (subpass > 0)
            result.push_back(
                {subpass - 1, subpass, kPixelStages, kPixelStages, kWrites, kAll, VK_DEPENDENCY_BY_REGION_BIT});
        result.push_back(
            {subpass, VK_SUBPASS_EXTERNAL, kPixelStages, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, kWrites, kAll, 0});
    }
    return result;
}

VkRenderPass createRenderPass(Device& device, const std::vector<Attachment>& attachments,
                              const std::vector<Subpass>& subpasses) {
    std::vector<VkAttachmentDescription> attachmentInfos;
    attachmentInfos.reserve(attachments.size());
    for (const Attachment& attachment : attachments) attachmentInfos.push_back(describe(attachment));
    References references;
    std::vector<VkSubpassDescription> subpassInfos;
    subpassInfos.reserve(subpasses.size());
    for (const Subpass& subpass : subpasses) subpassInfos.push_back(describe(subpass, references));
    const std::vector<VkSubpassDependency> order = dependencies(static_cast<uint32_t>(subpasses.size()));
    const VkRenderPassCreateInfo info{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                      .attachmentCount = static_cast<uint32_t>(attachmentInfos.size()),
                                      .pAttachments = attachmentInfos.data(),
                                      .subpassCount = static_cast<uint32_t>(subpassInfos.size()),
                                      .pSubpasses = subpassInfos.data(),
                                      .dependencyCount = static_cast<uint32_t>(order.size()),
                                      .pDependencies = order.data()};
    return device.create(vkCreateRenderPass, vkDestroyRenderPass, info, "vkCreateRenderPass");
}

}  // namespace

Pass createPass(Device& device, const std::vector<Attachment>& attachments, const std::vector<Subpass>& subpasses) {
    const ImageInfo& first = attachments.front().image.info;
    Pass pass{.handle = createRenderPass(device, attachments, subpasses),
              .size = first.size,
              .samples = first.samples,
              .subpasses = subpasses};
    std::vector<VkImageView> views;
    for (const Attachment& attachment : attachments) {
        views.push_back(attachment.image.view);
        pass.clearValues.push_back(attachment.clearValue);
    }
    const VkFramebufferCreateInfo info{.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                       .renderPass = pass.handle,
                                       .attachmentCount = static_cast<uint32_t>(views.size()),
                                       .pAttachments = views.data(),
                                       .width = pass.size.width,
                                       .height = pass.size.height,
                                       .layers = 1};
    pass.framebuffer = device.create(vkCreateFramebuffer, vkDestroyFramebuffer, info, "vkCreateFramebuffer");
    return pass;
}

Pass createPass(Device& device, const Attachment& color, const std::optional<Attachment>& depthStencil) {
    if (depthStencil) return createPass(device, {color, *depthStencil}, {Subpass{.colors = {0}, .depthStencil = 1}});
    return createPass(device, std::vector{color}, {Subpass{.colors = {0}}});
}

}  // namespace gallery
