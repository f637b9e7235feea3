#include "api/pass/render_pass.h"

#include <algorithm>
#include <span>

#include "api/core/structures.h"
#include "api/entry_points.h"
#include "api/pass/implicit_multisampling.h"
#include "base/settings.h"
#include "format/format_info.h"

// Both versions of the creation structures name their members alike, so templates read either.
namespace frisket::api {
namespace {

template <class Description>
PassAttachment outlineAttachment(const Description& description) {
    PassAttachment attachment{.format = description.format,
                              .loadOp = description.loadOp,
                              .storeOp = description.storeOp,
                              .stencilLoadOp = description.stencilLoadOp,
                              .stencilStoreOp = description.stencilStoreOp};
    attachment.resolvesEncodedValues =
        (description.flags & VK_ATTACHMENT_DESCRIPTION_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR) != 0;
    attachment.surface.samples = attachment.stencil.samples = description.samples;
    return attachment;
}

// Only the second version of the structures can give stencil a layout of its own.
VkImageLayout initialStencilLayout(const VkAttachmentDescription& description) { return description.initialLayout; }

VkImageLayout initialStencilLayout(const VkAttachmentDescription2& description) {
    const auto* own = findInChain<VkAttachmentDescriptionStencilLayout>(description);
    return own ? own->stencilInitialLayout : description.initialLayout;
}

bool hasFeedbackLoop(const VkAttachmentReference& reference) { return isFeedbackLoop(reference.layout); }

bool hasFeedbackLoop(const VkAttachmentReference2& reference) {
    const auto* own = findInChain<VkAttachmentReferenceStencilLayout>(reference);
    return isFeedbackLoop(reference.layout) || (own && isFeedbackLoop(own->stencilLayout));
}

template <class Info>
std::vector<VkImageAspectFlags> undefinedAspectsOf(const Info& info) {
    std::vector<VkImageAspectFlags> all;
    if (!settings().inspect.isOn()) return all;
    for (const auto& attachment : std::span(info.pAttachments, info.attachmentCount)) {
        VkImageAspectFlags& aspects = all.emplace_back();
        // An alias is undefined only from its own first use on. Until then the memory is another attachment's.
        if (attachment.flags & VK_ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT) continue;
        if (attachment.initialLayout == VK_IMAGE_LAYOUT_UNDEFINED) aspects |= VK_IMAGE_ASPECT_DEPTH_BIT;
        if (initialStencilLayout(attachment) == VK_IMAGE_LAYOUT_UNDEFINED) aspects |= VK_IMAGE_ASPECT_STENCIL_BIT;
        aspects &= formatInfo(attachment.format).aspects;
    }
    return all;
}

template <class Reference>
std::vector<uint32_t> indicesOf(const Reference* references, uint32_t count) {
    std::vector<uint32_t> indices(count);
    for (uint32_t i = 0; i < count; ++i) indices[i] = references[i].attachment;
    return indices;
}

// The attachment if it has the aspect, otherwise VK_ATTACHMENT_UNUSED.
uint32_t withAspect(const PassDescription& pass, uint32_t attachment, VkImageAspectFlagBits aspect) {
    const bool has =
        attachment != VK_ATTACHMENT_UNUSED && (formatInfo(pass.attachments[attachment].format).aspects & aspect);
    return has ? attachment : VK_ATTACHMENT_UNUSED;
}

void addResolve(const PassDescription& pass, Subpass& subpass, const PassResolve& resolve) {
    const bool hasBothEnds = resolve.source != VK_ATTACHMENT_UNUSED &&
                             withAspect(pass, resolve.destination, resolve.aspect) != VK_ATTACHMENT_UNUSED;
    if (hasBothEnds && resolve.mode != VK_RESOLVE_MODE_NONE) subpass.resolves.push_back(resolve);
}

template <class Description>
Subpass outlineSubpass(const PassDescription& pass, const Description& description) {
    Subpass subpass{.colors = indicesOf(description.pColorAttachments, description.colorAttachmentCount),
                    .inputs = indicesOf(description.pInputAttachments, description.inputAttachmentCount)};
    for (const auto& input : std::span(description.pInputAttachments, description.inputAttachmentCount))
        subpass.hasFeedbackLoop |= hasFeedbackLoop(input);
    for (const auto& color : std::span(description.pColorAttachments, description.colorAttachmentCount))
        subpass.hasFeedbackLoop |= hasFeedbackLoop(color);
    if (const auto* reference = description.pDepthStencilAttachment) {
        subpass.hasFeedbackLoop |= hasFeedbackLoop(*reference);
        subpass.depth = withAspect(pass, reference->attachment, VK_IMAGE_ASPECT_DEPTH_BIT);
        subpass.stencil = withAspect(pass, reference->attachment, VK_IMAGE_ASPECT_STENCIL_BIT);
    }
    for (size_t i = 0; description.pResolveAttachments && i < subpass.colors.size(); ++i) {
        const uint32_t source = subpass.colors[i];
        const bool isInteger =
            source != VK_ATTACHMENT_UNUSED && formatInfo(pass.attachments[source].format).isInteger();
        addResolve(pass, subpass,
                   {source, description.pResolveAttachments[i].attachment, VK_IMAGE_ASPECT_COLOR_BIT,
                    isInteger ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : VK_RESOLVE_MODE_AVERAGE_BIT});
    }
    return subpass;
}

void addDepthStencilResolves(const PassDescription& pass, Subpass& subpass, const VkSubpassDescription2& description) {
    const auto* resolve = findInChain<VkSubpassDescriptionDepthStencilResolve>(description);
    if (!resolve) return;
    const VkAttachmentReference2* reference = resolve->pDepthStencilResolveAttachment;
    uint32_t destination = reference ? reference->attachment : VK_ATTACHMENT_UNUSED;
    // A single-sampled attachment that is rendered to with several samples resolves into itself.
    const uint32_t own = std::min(subpass.depth, subpass.stencil);
    if (subpass.implicitSamples != 0 && own != VK_ATTACHMENT_UNUSED && pass.attachments[own].surface.samples == 1)
        destination = own;
    addResolve(pass, subpass, {subpass.depth, destination, VK_IMAGE_ASPECT_DEPTH_BIT, resolve->depthResolveMode});
    addResolve(pass, subpass, {subpass.stencil, destination, VK_IMAGE_ASPECT_STENCIL_BIT, resolve->stencilResolveMode});
}

RateAttachment rateAttachmentOf(const VkSubpassDescription2& description) {
    const auto* info = findInChain<VkFragmentShadingRateAttachmentInfoKHR>(description);
    const VkAttachmentReference2* reference = info ? info->pFragmentShadingRateAttachment : nullptr;
    if (!reference || reference->attachment == VK_ATTACHMENT_UNUSED) return {};
    return {info->shadingRateAttachmentTexelSize, reference->attachment};
}

template <class Masks>
Dependency dependencyOf(VkDependencyFlags flags, const Masks& masks) {
    return {flags, masks.dstStageMask, masks.srcAccessMask | masks.dstAccessMask};
}

Dependency dependencyOf(const VkSubpassDependency& given) { return dependencyOf(given.dependencyFlags, given); }

Dependency dependencyOf(const VkSubpassDependency2& given) {
    const auto* barrier = findInChain<VkMemoryBarrier2>(given);
    return barrier ? dependencyOf(given.dependencyFlags, *barrier) : dependencyOf(given.dependencyFlags, given);
}

// VK_SUBPASS_EXTERNAL is the largest number. A pass runs after all that came before it, and before all the rest.
template <class Given>
bool isBetweenSubpasses(const Given& dependency) {
    return dependency.srcSubpass < dependency.dstSubpass && dependency.dstSubpass != VK_SUBPASS_EXTERNAL;
}

template <class Info>
PassDescription outlinePass(const Info& info) {
    PassDescription pass;
    pass.attachments.reserve(info.attachmentCount);
    pass.subpasses.reserve(info.subpassCount);
    bool mayAlias = false;
    for (const auto& attachment : std::span(info.pAttachments, info.attachmentCount)) {
        pass.attachments.push_back(outlineAttachment(attachment));
        mayAlias |= (attachment.flags & VK_ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT) != 0;
    }
    for (const auto& description : std::span(info.pSubpasses, info.subpassCount)) {
        pass.subpasses.push_back(outlineSubpass(pass, description));
        pass.subpasses.back().flushBefore = mayAlias && pass.subpasses.size() > 1;
    }
    for (const auto& dependency : std::span(info.pDependencies, info.dependencyCount)) {
        if (isBetweenSubpasses(dependency) && !dependencyOf(dependency).staysInTiles())
            pass.subpasses[dependency.dstSubpass].flushBefore = true;
    }
    return pass;
}

template <class Info>
std::vector<uint32_t> shaderDependentsOf(const Info& info) {
    std::vector<uint32_t> subpasses;
    for (const auto& dependency : std::span(info.pDependencies, info.dependencyCount)) {
        if (isBetweenSubpasses(dependency) && !dependencyOf(dependency).isTileLocal())
            subpasses.push_back(dependency.dstSubpass);
    }
    return subpasses;
}

}  // namespace

bool Dependency::staysInTiles() const {
    // The stages before these run for all gathered draws before any tile does.
    constexpr VkPipelineStageFlags2 kTileStages =
        VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT |
        VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT |
        VK_PIPELINE_STAGE_2_BOTTOM_OF_PIPE_BIT;
    return (flags & VK_DEPENDENCY_BY_REGION_BIT) && !(dstStages & ~kTileStages);
}

bool Dependency::isTileLocal() const {
    constexpr VkAccessFlags2 kTileAccesses =
        VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT | VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT |
        VK_ACCESS_2_COLOR_ATTACHMENT_READ_NONCOHERENT_BIT_EXT | VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT |
        VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT;
    return staysInTiles() && !(accesses & ~kTileAccesses);
}

RenderPass::RenderPass(const VkRenderPassCreateInfo& info)
    : outline_(outlinePass(info)),
      undefinedAspects_(undefinedAspectsOf(info)),
      shaderDependents_(shaderDependentsOf(info)) {
    const auto* multiview = findInChain<VkRenderPassMultiviewCreateInfo>(info);
    for (uint32_t i = 0; multiview && i < multiview->subpassCount; ++i) {
        outline_.subpasses[i].viewMask = multiview->pViewMasks[i];
    }
}

RenderPass::RenderPass(const VkRenderPassCreateInfo2& info)
    : outline_(outlinePass(info)),
      undefinedAspects_(undefinedAspectsOf(info)),
      shaderDependents_(shaderDependentsOf(info)) {
    for (uint32_t i = 0; i < info.subpassCount; ++i) {
        outline_.subpasses[i].viewMask = info.pSubpasses[i].viewMask;
        outline_.subpasses[i].implicitSamples =
            implicitSamplesOf(findInChain<VkMultisampledRenderToSingleSampledInfoEXT>(info.pSubpasses[i]));
        outline_.subpasses[i].shadingRates = rateAttachmentOf(info.pSubpasses[i]);
        addDepthStencilResolves(outline_, outline_.subpasses[i], info.pSubpasses[i]);
    }
}

Framebuffer::Framebuffer(const VkFramebufferCreateInfo& info) : layers_(info.layers) {
    if (info.flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) return;
    if (info.attachmentCount > fewViews_.size()) manyViews_.resize(info.attachmentCount);
    VkImageView* const views = manyViews_.empty() ? fewViews_.data() : manyViews_.data();
    for (uint32_t i = 0; i < info.attachmentCount; ++i) views[i] = info.pAttachments[i];
    views_ = {views, info.attachmentCount};
}

VkResult createRenderPass(VkDevice device, const VkRenderPassCreateInfo* info, const VkAllocationCallbacks* allocator,
                          VkRenderPass* pass) {
    return create<RenderPass>(device, allocator, pass, *info);
}

VkResult createRenderPass2(VkDevice device, const VkRenderPassCreateInfo2* info, const VkAllocationCallbacks* allocator,
                           VkRenderPass* pass) {
    return create<RenderPass>(device, allocator, pass, *info);
}

void destroyRenderPass(VkDevice device, VkRenderPass pass, const VkAllocationCallbacks* allocator) {
    destroy<RenderPass>(device, pass, allocator);
}

void getRenderAreaGranularity(VkDevice, VkRenderPass, VkExtent2D* granularity) { *granularity = {1, 1}; }
void getRenderingAreaGranularity(VkDevice, const VkRenderingAreaInfo*, VkExtent2D* granularity) {
    *granularity = {1, 1};
}

VkResult createFramebuffer(VkDevice device, const VkFramebufferCreateInfo* info, const VkAllocationCallbacks* allocator,
                           VkFramebuffer* framebuffer) {
    return create<Framebuffer>(device, allocator, framebuffer, *info);
}

void destroyFramebuffer(VkDevice device, VkFramebuffer framebuffer, const VkAllocationCallbacks* allocator) {
    destroy<Framebuffer>(device, framebuffer, allocator);
}

}  // namespace frisket::api
