#include "render/description/pass.h"

#include <algorithm>

namespace frisket {

uint32_t Subpass::attachmentOf(const AttachmentInput& input) const {
    switch (input.list) {
        case AttachmentInput::List::Inputs: return inputs[input.position];
        case AttachmentInput::List::Colors: return colors[input.position];
        default: return depth != VK_ATTACHMENT_UNUSED ? depth : stencil;
    }
}

TargetFormats targetFormats(const PassDescription& pass, uint32_t subpassIndex) {
    const Subpass& subpass = pass.subpasses[subpassIndex];
    const auto formatOf = [&](uint32_t attachment) {
        return attachment == VK_ATTACHMENT_UNUSED ? VK_FORMAT_UNDEFINED : pass.attachments[attachment].format;
    };
    TargetFormats targets{.depth = formatOf(subpass.depth),
                          .stencil = formatOf(subpass.stencil),
                          .viewMask = subpass.viewMask,
                          .isDynamicRendering = pass.isDynamicRendering,
                          .hasShadingRates = subpass.shadingRates.texelSizePixels.width != 0};
    for (size_t i = 0; i < subpass.colors.size() && i < kMaxColorAttachments; ++i)
        targets.colors[i] = formatOf(subpass.colors[i]);
    for (size_t i = 0; i < subpass.inputs.size() && i < kMaxInputAttachments; ++i) {
        const uint32_t input = subpass.inputs[i];
        if (input == VK_ATTACHMENT_UNUSED) continue;
        const PassAttachment& attachment = pass.attachments[input];
        targets.inputs[i] = attachment.format;
        targets.inputSamples[i] = std::max(attachment.surface.samples, attachment.stencil.samples);
        if (std::ranges::find(subpass.colors, input) != subpass.colors.end()) targets.colorFeedbackInputs |= 1U << i;
        if (input == subpass.depth || input == subpass.stencil) targets.depthStencilFeedbackInputs |= 1U << i;
    }
    return targets;
}

}  // namespace frisket
