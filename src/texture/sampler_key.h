// All of a sampler that selects code, in one word.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

namespace frisket {

enum BorderKind : uint8_t { kTransparentBlackBorder, kOpaqueBlackBorder, kOpaqueWhiteBorder, kCustomBorder };

struct SamplerKey {
    uint32_t magLinear : 1 = 0;
    uint32_t minLinear : 1 = 0;
    uint32_t mipLinear : 1 = 0;
    uint32_t addressModeU : 3 = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    uint32_t addressModeV : 3 = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    uint32_t addressModeW : 3 = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    uint32_t compareOp : 3 = VK_COMPARE_OP_NEVER;
    uint32_t reductionMode : 2 = VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
    uint32_t anisotropic : 1 = 0;
    uint32_t unnormalizedCoordinates : 1 = 0;
    uint32_t nonSeamlessCubeMap : 1 = 0;
    uint32_t border : 2 = kTransparentBlackBorder;  // also where no address mode has a border
    uint32_t unused : 10 = 0;

    VkSamplerAddressMode addressMode(unsigned axis) const {
        return static_cast<VkSamplerAddressMode>(axis == 0 ? addressModeU : axis == 1 ? addressModeV : addressModeW);
    }
    bool isLinear() const { return magLinear || minLinear; }
    bool averages() const { return reductionMode == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE; }
};

}  // namespace frisket
