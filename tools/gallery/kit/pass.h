// A render pass object with its framebuffer.
#pragma once

#include <optional>

#include "gallery/kit/resources.h"

namespace gallery {

struct Attachment {
    Image image;
    VkAttachmentLoadOp loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
    VkAttachmentStoreOp storeOp = VK_ATTACHMENT_STORE_OP_STORE;
    VkClearValue clearValue{};

    Attachment stored() const { return {image, loadOp, VK_ATTACHMENT_STORE_OP_STORE, clearValue}; }
    // For a later pass that goes on from what an earlier one stored.
    Attachment loaded() const { return {image, VK_ATTACHMENT_LOAD_OP_LOAD, storeOp, clearValue}; }
};

// Indices into the pass's attachments. Each subpass sees, at the same pixel, what the earlier ones wrote.
// A depth-stencil attachment that is also an input is read-only.
struct Subpass {
    std::vector<uint32_t> inputs;
    std::vector<uint32_t> colors;
    std::vector<uint32_t> resolves;
    std::optional<uint32_t> depthStencil;
};

struct Pass {
    VkRenderPass handle = VK_NULL_HANDLE;
    VkFramebuffer framebuffer = VK_NULL_HANDLE;
    VkExtent2D size{};
    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
    std::vector<VkClearValue> clearValues;
    std::vector<Subpass> subpasses;
};

// The pass is ordered against all that comes before and after it, and leaves its images in their resting layouts.
Pass createPass(Device& device, const std::vector<Attachment>& attachments, const std::vector<Subpass>& subpasses);
// One subpass that draws to a colour attachment and, if given, a depth-stencil attachment.
Pass createPass(Device& device, const Attachment& color, const std::optional<Attachment>& depthStencil = {});

}  // namespace gallery
