// The one description of a render pass instance. Render pass objects and dynamic rendering both lower to it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <memory>
#include <vector>

#include "format/surface.h"
#include "routine/attachment_inputs.h"
#include "routine/target_formats.h"

namespace frisket {

struct PassAttachment {
    VkFormat format = VK_FORMAT_UNDEFINED;  // of the view, with all its aspects
    // The view's mip level, starting at its first layer. `surface` is the colour or the depth, and has no data for S8.
    // `stencil` has no data without a stencil aspect; for D24S8 both describe the same words.
    Surface surface;
    Surface stencil;
    VkAttachmentLoadOp loadOp = VK_ATTACHMENT_LOAD_OP_LOAD;
    VkAttachmentStoreOp storeOp = VK_ATTACHMENT_STORE_OP_STORE;
    VkAttachmentLoadOp stencilLoadOp = VK_ATTACHMENT_LOAD_OP_LOAD;
    VkAttachmentStoreOp stencilStoreOp = VK_ATTACHMENT_STORE_OP_STORE;
    VkClearValue clearValue{};
    bool resolvesEncodedValues = false;  // sRGB samples are averaged as they are stored, not as linear light

    struct Aspect {
        const Surface& surface;
        VkAttachmentLoadOp loadOp;
        VkAttachmentStoreOp storeOp;
    };
    Aspect aspect(bool isStencil) const {
        return isStencil ? Aspect{stencil, stencilLoadOp, stencilStoreOp} : Aspect{surface, loadOp, storeOp};
    }
};

// Performed at the end of its subpass, for one aspect.
struct PassResolve {
    uint32_t source = 0;
    uint32_t destination = 0;
    VkImageAspectFlagBits aspect = VK_IMAGE_ASPECT_COLOR_BIT;
    VkResolveModeFlagBits mode = VK_RESOLVE_MODE_AVERAGE_BIT;
};

// A fragment shading rate attachment. Tiles read it from memory.
struct RateAttachment {
    VkExtent2D texelSizePixels{};                // zero if there is none
    uint32_t attachment = VK_ATTACHMENT_UNUSED;  // only a render pass object lists it among its attachments
    Surface surface;
};

// Attachments are indices into PassDescription::attachments, or VK_ATTACHMENT_UNUSED.
struct Subpass {
    std::vector<uint32_t> colors;
    std::vector<uint32_t> inputs;
    uint32_t depth = VK_ATTACHMENT_UNUSED;    // unused too when the format has no depth
    uint32_t stencil = VK_ATTACHMENT_UNUSED;  // unused too when the format has no stencil
    std::vector<PassResolve> resolves;
    uint32_t viewMask = 0;
    // Earlier subpasses must be complete and in memory first: a dependency is not by region, or attachments may alias.
    bool flushBefore = false;
    // Shaders sample an attachment from memory, so the load operations must have reached it.
    bool hasFeedbackLoop = false;
    bool depthIsUnrestricted = false;  // a floating-point depth may leave [0, 1]
    // Performed at its start: every sample of the destination gets the value of the single-sampled source.
    std::vector<PassResolve> expansions;
    uint32_t implicitSamples = 0;  // if not zero, single-sampled attachments are rendered to with this many samples
    RateAttachment shadingRates;

    uint32_t attachmentOf(const AttachmentInput& input) const;
};

// Load operations happen in the first subpass that uses an attachment. Suspending and resuming are for the caller to
// express, by store and load operations and by leaving out the resolves.
struct PassDescription {
    std::vector<PassAttachment> attachments;
    std::vector<Subpass> subpasses;
    VkRect2D renderArea{};
    uint32_t layers = 1;  // of the framebuffer; ignored under multiview
    std::vector<std::shared_ptr<std::byte[]>> implicitImages;
    bool isDynamicRendering = false;
};

// Of the attachments this reads only `format` and `surface.samples`, so it serves pipelines as well as draws.
TargetFormats targetFormats(const PassDescription& pass, uint32_t subpass);

}  // namespace frisket
