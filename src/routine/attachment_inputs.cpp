#include "routine/attachment_inputs.h"

#include <algorithm>

namespace frisket {
namespace {

AttachmentInput inputOfSubpass(uint8_t index, const TargetFormats& targets) {
    const uint8_t position = index == kUnindexedInput ? 0 : index;
    return {.index = index,
            .list = AttachmentInput::List::Inputs,
            .position = position,
            .samples = targets.inputSamples[position],
            .format = targets.inputs[position],
            .isColorTarget = (targets.colorFeedbackInputs >> position & 1) != 0,
            .isDepthStencilTarget = (targets.depthStencilFeedbackInputs >> position & 1) != 0};
}

// Depth and stencil are one attachment with one format. The type of the shader's variable picks the aspect.
AttachmentInput inputOfDynamicRendering(uint8_t index, const StateSnapshot& state, const TargetFormats& targets) {
    const AttachmentMap& map = state.attachmentMap;
    AttachmentInput input{.index = index, .samples = static_cast<uint8_t>(state.multisample.rasterizationSamples)};
    if (index == map.depthInputIndex || index == map.stencilInputIndex) {
        input.list = AttachmentInput::List::DepthStencil;
        input.format = targets.depth != VK_FORMAT_UNDEFINED ? targets.depth : targets.stencil;
        input.isDepthStencilTarget = true;
    } else if (const auto* color = std::ranges::find(map.colorInputIndices, index);
               color != map.colorInputIndices.end()) {
        input.list = AttachmentInput::List::Colors;
        input.position = color - map.colorInputIndices.begin();
        input.format = targets.colors[input.position];
        input.isColorTarget = true;
    }
    return input;
}

}  // namespace

std::vector<AttachmentInput> attachmentInputs(uint64_t indices, const StateSnapshot& state,
                                              const TargetFormats& targets) {
    std::vector<AttachmentInput> inputs;
    for (uint8_t index = 0; index < kInputIndexCount; ++index) {
        if ((indices >> index & 1) == 0) continue;
        const AttachmentInput input = targets.isDynamicRendering ? inputOfDynamicRendering(index, state, targets)
                                                                 : inputOfSubpass(index, targets);
        if (input.format != VK_FORMAT_UNDEFINED) inputs.push_back(input);
    }
    return inputs;
}

}  // namespace frisket
