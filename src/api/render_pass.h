// Render pass objects, framebuffers and dynamic rendering, all lowered to one PassDescription.
#pragma once

#include <vector>

#include "api/object.h"
#include "render/pass.h"

namespace frisket::api {

class RenderPass : public Object<RenderPass, VkRenderPass> {
public:
    explicit RenderPass(const VkRenderPassCreateInfo& info);
    explicit RenderPass(const VkRenderPassCreateInfo2& info);

    // Has formats, sample counts and operations, but neither memory nor clear values.
    const PassDescription& outline() const { return outline_; }

private:
    PassDescription outline_;
};

class Framebuffer : public Object<Framebuffer, VkFramebuffer> {
public:
    explicit Framebuffer(const VkFramebufferCreateInfo& info);

    // Empty for an imageless framebuffer.
    const std::vector<VkImageView>& views() const { return views_; }
    uint32_t layers() const { return layers_; }

private:
    std::vector<VkImageView> views_;
    uint32_t layers_;
};

// Whether a dependency inside a pass is met by running the draws of each tile in order, without a flush.
bool isTileLocal(VkDependencyFlags flags, VkAccessFlags2 accesses);

// The result keeps nothing of its argument. Suspending and resuming become load and store operations.
PassDescription describePass(const VkRenderPassBeginInfo& info);
PassDescription describePass(const VkRenderingInfo& info);

inline bool isFeedbackLoop(VkImageLayout layout) {
    return layout == VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT;
}

}  // namespace frisket::api
