// Render pass objects, framebuffers and dynamic rendering, all lowered to one PassDescription.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "api/core/object.h"
#include "render/description/pass.h"

namespace frisket::api {

class RenderPass : public Object<RenderPass, VkRenderPass> {
public:
    explicit RenderPass(const VkRenderPassCreateInfo& info);
    explicit RenderPass(const VkRenderPassCreateInfo2& info);

    // Has formats, sample counts and operations, but neither memory nor clear values.
    const PassDescription& outline() const { return outline_; }
    // For each attachment, the aspects of depth and stencil that the pass takes out of the undefined layout.
    // Empty unless the program is being inspected.
    const std::vector<VkImageAspectFlags>& undefinedAspects() const { return undefinedAspects_; }
    // The subpasses that depend by region on what shaders read or write. A tile's order meets that too, unless a shader
    // can read an attachment from memory, which is not known before the pass begins.
    const std::vector<uint32_t>& shaderDependents() const { return shaderDependents_; }

private:
    PassDescription outline_;
    std::vector<VkImageAspectFlags> undefinedAspects_;
    std::vector<uint32_t> shaderDependents_;
};

class Framebuffer : public Object<Framebuffer, VkFramebuffer> {
public:
    explicit Framebuffer(const VkFramebufferCreateInfo& info);

    // Empty for an imageless framebuffer.
    std::span<const VkImageView> views() const { return views_; }
    uint32_t layers() const { return layers_; }

private:
    std::span<const VkImageView> views_;  // in one of the next two
    std::array<VkImageView, 6> fewViews_;
    std::vector<VkImageView> manyViews_;
    uint32_t layers_;
};

// A barrier inside a pass, or a dependency between subpasses.
struct Dependency {
    VkDependencyFlags flags = 0;
    VkPipelineStageFlags2 dstStages = 0;
    VkAccessFlags2 accesses = 0;  // of both sides

    // Whether it orders only work on the same pixels, in stages that tiles run.
    bool staysInTiles() const;
    // Whether running the draws of each tile in order meets it, without a flush.
    bool isTileLocal() const;
};

// These replace all of `pass`, and reuse its memory. It keeps nothing of `info`. Suspending and resuming become load
// and store operations.
void describePass(const VkRenderPassBeginInfo& info, PassDescription& pass);
void describePass(const VkRenderingInfo& info, PassDescription& pass);

inline bool isFeedbackLoop(VkImageLayout layout) {
    return layout == VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT;
}

}  // namespace frisket::api
