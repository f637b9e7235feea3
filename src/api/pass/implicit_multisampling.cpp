#include "api/pass/implicit_multisampling.h"

#include <algorithm>

#include "base/zeroed_memory.h"

namespace frisket::api {
namespace {

// The memory is touched only by a flush in mid-pass, so as a rule it never becomes resident.
void makeImplicit(Surface& surface, uint32_t samples, PassDescription& pass) {
    if (!surface.data) return;
    surface.samples = samples;
    surface.samplePitchBytes = surface.rowPitchBytes * surface.height;
    surface.layerPitchBytes = surface.samplePitchBytes * samples;
    surface.data = pass.implicitImages.emplace_back(allocateZeroed(surface.layerPitchBytes * surface.layers)).get();
}

uint32_t addTwin(PassDescription& pass, uint32_t original, uint32_t samples) {
    PassAttachment twin = pass.attachments[original];
    twin.loadOp = twin.stencilLoadOp = VK_ATTACHMENT_LOAD_OP_LOAD;
    twin.storeOp = twin.stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE;
    const bool isPacked = twin.stencil.data == twin.surface.data;
    makeImplicit(twin.surface, samples, pass);
    if (isPacked) {
        twin.stencil = twin.surface;
    } else {
        makeImplicit(twin.stencil, samples, pass);
    }
    pass.attachments.push_back(twin);
    return pass.attachments.size() - 1;
}

void replaceByTwin(PassDescription& pass, Subpass& subpass, uint32_t& attachment, VkImageAspectFlagBits aspect) {
    if (attachment == VK_ATTACHMENT_UNUSED) return;
    const uint32_t original = attachment;
    const PassAttachment& target = pass.attachments[original];
    if ((aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? target.stencil : target.surface).samples > 1) return;

    const auto sibling = std::ranges::find(subpass.expansions, original, &PassResolve::source);
    attachment =
        sibling != subpass.expansions.end() ? sibling->destination : addTwin(pass, original, subpass.implicitSamples);
    subpass.expansions.push_back({original, attachment, aspect});
    for (PassResolve& resolve : subpass.resolves) {
        if (resolve.source != original || resolve.aspect != aspect) continue;
        resolve.source = attachment;
        return;
    }
    const bool isColor = aspect == VK_IMAGE_ASPECT_COLOR_BIT;
    subpass.resolves.push_back(
        {attachment, original, aspect, isColor ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_SAMPLE_ZERO_BIT});
}

}  // namespace

void addImplicitAttachments(PassDescription& pass) {
    for (Subpass& subpass : pass.subpasses) {
        if (subpass.implicitSamples == 0) continue;
        for (uint32_t& color : subpass.colors) replaceByTwin(pass, subpass, color, VK_IMAGE_ASPECT_COLOR_BIT);
        replaceByTwin(pass, subpass, subpass.depth, VK_IMAGE_ASPECT_DEPTH_BIT);
        replaceByTwin(pass, subpass, subpass.stencil, VK_IMAGE_ASPECT_STENCIL_BIT);
        std::erase_if(subpass.resolves,
                      [](const PassResolve& resolve) { return resolve.source == resolve.destination; });
    }
}

}  // namespace frisket::api
