// Render pass objects, for what dynamic rendering cannot say.
#pragma once

#include "support/target.h"

namespace frisket::test {

struct RenderPassInfo {
    std::vector<VkAttachmentDescription2> attachments;
    std::vector<VkSubpassDescription2> subpasses;
    std::vector<VkImageView> views;
    std::vector<VkSubpassDependency2> dependencies;
    VkClearValue clearValue{};  // Of every attachment.
    const void* beginChain = nullptr;
};

// Begins the first subpass over the whole of `layout`. The caller steps to the others, and ends the pass.
Pass beginRenderPass(Commands& commands, PassLayout layout, const RenderPassInfo& info);

}  // namespace frisket::test
