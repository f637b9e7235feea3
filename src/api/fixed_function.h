// Reads the fixed-function structures of a graphics pipeline into a GraphicsState.
#pragma once

#include <span>

#include "api/structures.h"
#include "routine/graphics_state.h"

namespace frisket::api {

StateSet readDynamicStates(const VkPipelineDynamicStateCreateInfo* info);

// BlendState::colorWriteEnables. Attachments beyond the list stay enabled.
uint8_t colorWriteEnables(std::span<const VkBool32> enables);
SamplePattern patternOf(const VkSampleLocationsInfoEXT& info);
DepthClamp depthClampOf(VkDepthClampModeEXT mode, const VkDepthClampRangeEXT* range);

// From a VkPipelineColorBlendAdvancedStateCreateInfoEXT or a VkColorBlendAdvancedEXT.
template <class Info>
AdvancedBlend advancedBlendOf(const Info& info) {
    return {info.srcPremultiplied != VK_FALSE, info.dstPremultiplied != VK_FALSE,
            static_cast<uint8_t>(info.blendOverlap)};
}

// From a VkPipelineRasterizationStateCreateInfo or a VkDepthBiasInfoEXT.
template <class Info>
DepthBias depthBiasOf(const Info& info) {
    DepthBias bias{info.depthBiasConstantFactor, info.depthBiasClamp, info.depthBiasSlopeFactor};
    if (const auto* unit = findInChain<VkDepthBiasRepresentationInfoEXT>(info)) {
        bias.representation = unit->depthBiasRepresentation;
        bias.isExact = unit->depthBiasExact;
    }
    return bias;
}

void readState(const VkPipelineVertexInputStateCreateInfo& info, GraphicsState& state);
void readState(const VkPipelineInputAssemblyStateCreateInfo& info, GraphicsState& state);
void readState(const VkPipelineTessellationStateCreateInfo& info, GraphicsState& state);
void readState(const VkPipelineRasterizationStateCreateInfo& info, GraphicsState& state);
void readState(const VkPipelineDepthStencilStateCreateInfo& info, GraphicsState& state);
void readState(const VkRenderingAttachmentLocationInfo& info, GraphicsState& state);
void readState(const VkRenderingInputAttachmentIndexInfo& info, GraphicsState& state);

// These hold pointers, which may be garbage where the state is dynamic.
void readState(const VkPipelineViewportStateCreateInfo& info, StateSet dynamicStates, GraphicsState& state);
void readState(const VkPipelineMultisampleStateCreateInfo& info, StateSet dynamicStates, GraphicsState& state);
void readState(const VkPipelineColorBlendStateCreateInfo& info, StateSet dynamicStates, GraphicsState& state);

}  // namespace frisket::api
