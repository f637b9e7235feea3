// From Vulkan's structures to values of the graphics state, where a pipeline and a command give the same thing.
#pragma once

#include "api/core/structures.h"
#include "state/state_types.h"

namespace frisket::api {

SamplePattern patternOf(const VkSampleLocationsInfoEXT& info);
DepthClamp depthClampOf(VkDepthClampModeEXT mode, const VkDepthClampRangeEXT* range);
// Attachments beyond the list stay enabled.
uint8_t colorWriteEnables(const VkBool32* enables, uint32_t count);
// Without a list each attachment has its own index, and without an index depth or stencil is the input that has none.
AttachmentNumbers numbersOf(const uint32_t* numbers, uint32_t count);
uint8_t inputIndexOf(const uint32_t* index);

inline uint32_t sampleMaskOf(const VkSampleMask* mask) { return mask ? mask[0] : ~0U; }
inline LineStipple stippleOf(uint32_t factor, uint16_t pattern) { return {static_cast<uint16_t>(factor), pattern}; }

// From a VkPipelineColorBlendAttachmentState or a VkColorBlendEquationEXT.
template <class Info>
BlendEquations equationsOf(const Info& info) {
    return {{info.srcColorBlendFactor, info.dstColorBlendFactor, info.colorBlendOp},
            {info.srcAlphaBlendFactor, info.dstAlphaBlendFactor, info.alphaBlendOp}};
}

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

}  // namespace frisket::api
