#include "support/render_pass.h"

namespace frisket::test {

Pass beginRenderPass(Commands& commands, PassLayout layout, const RenderPassInfo& info) {
    const auto attachmentCount = uint32_t(info.attachments.size());
    layout.renderPass = commands.keep(create(vkCreateRenderPass2, vkDestroyRenderPass,
                                             {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2,
                                              .attachmentCount = attachmentCount,
                                              .pAttachments = info.attachments.data(),
                                              .subpassCount = uint32_t(info.subpasses.size()),
                                              .pSubpasses = info.subpasses.data(),
                                              .dependencyCount = uint32_t(info.dependencies.size()),
                                              .pDependencies = info.dependencies.data()}));
    const VkFramebuffer framebuffer =
        commands.keep(create(vkCreateFramebuffer, vkDestroyFramebuffer,
                             {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, layout.renderPass, attachmentCount,
                              info.views.data(), layout.extent.width, layout.extent.height, 1}));
    const std::vector clearValues(attachmentCount, info.clearValue);
    const VkRenderPassBeginInfo begin{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                      .pNext = info.beginChain,
                                      .renderPass = layout.renderPass,
                                      .framebuffer = framebuffer,
                                      .renderArea = {{0, 0}, layout.extent},
                                      .clearValueCount = attachmentCount,
                                      .pClearValues = clearValues.data()};
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    return {commands, layout};
}

}  // namespace frisket::test
