// What generated code has to know about the attachments of a subpass.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

#include "state/limits.h"
#include "state/state_snapshot.h"

namespace frisket {

// An attachment that is absent has an undefined format. No padding: it may be hashed as bytes.
struct TargetFormats {
    std::array<VkFormat, kMaxColorAttachments> colors{};
    VkFormat depth = VK_FORMAT_UNDEFINED;
    VkFormat stencil = VK_FORMAT_UNDEFINED;
    uint32_t viewMask = 0;
    // Such a pass has no list of inputs: a shader reads the attachments above.
    VkBool32 isDynamicRendering = VK_FALSE;
    VkBool32 hasShadingRates = VK_FALSE;

    std::array<VkFormat, kMaxInputAttachments> inputs{};
    std::array<uint8_t, kMaxInputAttachments> inputSamples{};
    uint32_t colorFeedbackInputs = 0;         // a bit for each input that is a colour attachment too
    uint32_t depthStencilFeedbackInputs = 0;  // and for each that is the depth-stencil attachment
};

}  // namespace frisket
