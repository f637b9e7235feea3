// Multisampled rendering to single-sampled attachments, lowered to an ordinary pass with more attachments.
#pragma once

#include "render/description/pass.h"

namespace frisket::api {

inline uint32_t implicitSamplesOf(const VkMultisampledRenderToSingleSampledInfoEXT* info) {
    return info && info->multisampledRenderToSingleSampledEnable ? info->rasterizationSamples : 0;
}

// In each subpass with implicit samples, puts a multisampled twin in the place of each single-sampled attachment. The
// twin is expanded from it and resolved back, in the mode of a resolve from the attachment to itself if there is one.
void addImplicitAttachments(PassDescription& pass);

}  // namespace frisket::api
