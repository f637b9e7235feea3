// Which attachment each InputAttachmentIndex of a fragment shader reads.
#pragma once

#include <vector>

#include "routine/target_formats.h"

namespace frisket {

struct AttachmentInput {
    // The list of the subpass that names the attachment.
    enum class List : uint8_t { Inputs, Colors, DepthStencil };

    uint8_t index;  // as the shader knows it
    List list;
    uint8_t position;  // in that list
    uint8_t samples;
    VkFormat format;
    // Whether the draw may write what it reads.
    bool isColorTarget;
    bool isDepthStencilTarget;
};

// `indices` has a bit for each index that the shader may read. Those that name no attachment are left out.
std::vector<AttachmentInput> attachmentInputs(uint64_t indices, const StateSnapshot& state,
                                              const TargetFormats& targets);

}  // namespace frisket
