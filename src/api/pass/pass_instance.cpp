// Turns the two ways to begin rendering into the description of a render pass instance.
#include <algorithm>
#include <span>

#include "api/core/device_limit.h"
#include "api/core/structures.h"
#include "api/pass/implicit_multisampling.h"
#include "api/pass/render_pass.h"
#include "api/resource/image.h"
#include "api/resource/view.h"
#include "base/settings.h"
#include "inspect/catalog.h"
#include "state/limits.h"

namespace frisket::api {
namespace {

void attach(PassAttachment& attachment, VkImageView handle) {
    const ImageView& view = *ImageView::from(handle);
    attachment.format = view.format();
    attachment.surface = view.colorOrDepthSurface();
    attachment.stencil = view.stencilSurface();
}

// For the inspector. A view that has no name goes by that of its image.
void noteNames(const PassDescription& pass, const VkImageView* views) {
    if (!settings().inspect.isOn()) return;
    inspect::Catalog& catalog = inspect::Catalog::ofProcess();
    std::vector<std::string> names;
    for (VkImageView handle : std::span(views, pass.attachments.size())) {
        const ImageView* view = ImageView::from(handle);
        const std::string own = catalog.nameOf(view);
        names.push_back(own.empty() ? catalog.nameOf(&view->image()) : own);
    }
    catalog.nameAttachments(pass, std::move(names));
}

// A device group, though it has one device, may give that device an area of its own.
template <class Info>
VkRect2D renderAreaOf(const Info& info) {
    const auto* group = findInChain<VkDeviceGroupRenderPassBeginInfo>(info);
    return group && group->deviceRenderAreaCount != 0 ? group->pDeviceRenderAreas[0] : info.renderArea;
}

// The vectors that most passes use keep their memory.
void resetToOneSubpass(PassDescription& pass) {
    const auto emptied = [](auto& items) {
        items.clear();
        return std::move(items);
    };
    pass.subpasses.resize(1);
    Subpass& subpass = pass.subpasses[0];
    subpass = {.colors = emptied(subpass.colors), .resolves = emptied(subpass.resolves)};
    pass = {.attachments = emptied(pass.attachments), .subpasses = std::move(pass.subpasses)};
}

// Dynamic rendering names a view for each aspect. A view that is named twice becomes one attachment, and an aspect
// that is not named keeps its contents.
class RenderingBuilder {
public:
    RenderingBuilder(VkRenderingFlags flags, PassDescription& pass) : flags_(flags), pass_(pass) {}

    void describe(const VkRenderingInfo& info) {
        requireWithinLimit(info.colorAttachmentCount, kMaxColorAttachments, "maxColorAttachments");
        resetToOneSubpass(pass_);
        pass_.renderArea = renderAreaOf(info);
        pass_.layers = info.layerCount;
        pass_.isDynamicRendering = true;
        Subpass& subpass = pass_.subpasses[0];
        subpass.viewMask = info.viewMask;
        subpass.implicitSamples = implicitSamplesOf(findInChain<VkMultisampledRenderToSingleSampledInfoEXT>(info));
        for (const VkRenderingAttachmentInfo& color : std::span(info.pColorAttachments, info.colorAttachmentCount)) {
            subpass.colors.push_back(add(&color, VK_IMAGE_ASPECT_COLOR_BIT));
        }
        subpass.depth = add(info.pDepthAttachment, VK_IMAGE_ASPECT_DEPTH_BIT);
        subpass.stencil = add(info.pStencilAttachment, VK_IMAGE_ASPECT_STENCIL_BIT);
        const auto* rates = findInChain<VkRenderingFragmentShadingRateAttachmentInfoKHR>(info);
        if (rates && rates->imageView) {
            subpass.shadingRates = {.texelSizePixels = rates->shadingRateAttachmentTexelSize,
                                    .surface = ImageView::from(rates->imageView)->colorOrDepthSurface()};
        }
        noteNames(pass_, views_.data());
    }

private:
    uint32_t indexOf(VkImageView view) {
        const std::span known(views_.data(), pass_.attachments.size());
        const auto index = static_cast<uint32_t>(std::ranges::find(known, view) - known.begin());
        if (index == known.size()) {
            views_[index] = view;
            attach(pass_.attachments.emplace_back(), view);
        }
        return index;
    }

    uint32_t add(const VkRenderingAttachmentInfo* info, VkImageAspectFlagBits aspect) {
        if (!info || !info->imageView) return VK_ATTACHMENT_UNUSED;
        const uint32_t index = indexOf(info->imageView);
        setOperations(pass_.attachments[index], *info, aspect);
        Subpass& subpass = pass_.subpasses[0];
        const auto* feedback = findInChain<VkAttachmentFeedbackLoopInfoEXT>(*info);
        subpass.hasFeedbackLoop |= isFeedbackLoop(info->imageLayout) || (feedback && feedback->feedbackLoopEnable);
        const auto* options = findInChain<VkRenderingAttachmentFlagsInfoKHR>(*info);
        pass_.attachments[index].resolvesEncodedValues =
            options && (options->flags & VK_RENDERING_ATTACHMENT_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR);
        if (info->resolveMode == VK_RESOLVE_MODE_NONE) return index;
        if (info->resolveImageView && !isSuspending()) {
            subpass.resolves.push_back({index, indexOf(info->resolveImageView), aspect, info->resolveMode});
        } else if (!info->resolveImageView && subpass.implicitSamples != 0) {
            subpass.resolves.push_back({index, index, aspect, info->resolveMode});
        }
        return index;
    }

    void setOperations(PassAttachment& attachment, const VkRenderingAttachmentInfo& info,
                       VkImageAspectFlagBits aspect) const {
        const VkAttachmentLoadOp loadOp =
            (flags_ & VK_RENDERING_RESUMING_BIT) ? VK_ATTACHMENT_LOAD_OP_LOAD : info.loadOp;
        const VkAttachmentStoreOp storeOp = isSuspending() ? VK_ATTACHMENT_STORE_OP_STORE : info.storeOp;
        if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT) {
            attachment.stencilLoadOp = loadOp;
            attachment.stencilStoreOp = storeOp;
            attachment.clearValue.depthStencil.stencil = info.clearValue.depthStencil.stencil;
        } else {
            attachment.loadOp = loadOp;
            attachment.storeOp = storeOp;
            attachment.clearValue = info.clearValue;
        }
    }

    bool isSuspending() const { return (flags_ & VK_RENDERING_SUSPENDING_BIT) != 0; }

    VkRenderingFlags flags_;
    PassDescription& pass_;
    // Of each attachment. Each colour, the depth and the stencil may have one to resolve into.
    std::array<VkImageView, 2 * (kMaxColorAttachments + 2)> views_;
};

}  // namespace

void describePass(const VkRenderPassBeginInfo& info, PassDescription& pass) {
    const Framebuffer& framebuffer = *Framebuffer::from(info.framebuffer);
    const RenderPass& renderPass = *RenderPass::from(info.renderPass);
    pass = renderPass.outline();
    pass.renderArea = renderAreaOf(info);
    pass.layers = framebuffer.layers();

    const auto* imageless = findInChain<VkRenderPassAttachmentBeginInfo>(info);
    const VkImageView* views =
        imageless && framebuffer.views().empty() ? imageless->pAttachments : framebuffer.views().data();
    bool isOpenToShaders = false;
    for (uint32_t i = 0; i < pass.attachments.size(); ++i) {
        PassAttachment& attachment = pass.attachments[i];
        attach(attachment, views[i]);
        isOpenToShaders |= ImageView::from(views[i])->image().isOpenToShaders();
        // The pointer may be garbage when nothing is cleared.
        const bool isCleared = (attachment.surface.data && attachment.loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR) ||
                               (attachment.stencil.data && attachment.stencilLoadOp == VK_ATTACHMENT_LOAD_OP_CLEAR);
        if (isCleared && i < info.clearValueCount) attachment.clearValue = info.pClearValues[i];
    }
    noteNames(pass, views);
    for (Subpass& subpass : pass.subpasses) {
        RateAttachment& rates = subpass.shadingRates;
        if (rates.attachment != VK_ATTACHMENT_UNUSED) rates.surface = pass.attachments[rates.attachment].surface;
    }
    // Each view has tiles of its own, and a dependency may reach from one view to another.
    for (const uint32_t subpass : renderPass.shaderDependents())
        pass.subpasses[subpass].flushBefore |= isOpenToShaders || pass.subpasses[subpass].viewMask != 0;
}

void describePass(const VkRenderingInfo& info, PassDescription& pass) {
    RenderingBuilder(info.flags, pass).describe(info);
}

}  // namespace frisket::api
