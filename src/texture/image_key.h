// All of an image view or a buffer view that selects code, in two words.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

namespace frisket {

enum YcbcrFlag : uint8_t { kCositedX = 1, kCositedY = 2, kNarrowRange = 4 };

struct ImageKey {
    static constexpr uint32_t kSwizzleBits = 3;

    VkFormat format : 31 = VK_FORMAT_UNDEFINED;
    uint32_t isPartlyResident : 1 = 0;  // a sparse image or buffer, which may have parts without memory
    uint32_t viewType : 3 = VK_IMAGE_VIEW_TYPE_1D;
    uint32_t isBuffer : 1 = 0;
    uint32_t readsStencil : 1 = 0;
    uint32_t hasMipmaps : 1 = 0;
    uint32_t skipsLayers : 1 = 0;   // it has mipmaps, and does not start at the image's first layer
    uint32_t isPowerOfTwo : 1 = 0;  // along every axis
    uint32_t samples : 5 = 1;
    uint32_t swizzles : 4 * kSwizzleBits = 0;  // with red in the lowest bits
    uint32_t ycbcrModel : 3 = VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY;
    uint32_t ycbcrFlags : 3 = 0;  // of YcbcrFlag
    uint32_t hasMinLod : 1 = 0;

    // A VkComponentSwizzle, never IDENTITY.
    uint32_t swizzle(uint32_t channel) const {
        return swizzles >> (channel * kSwizzleBits) & ((1u << kSwizzleBits) - 1);
    }
};

}  // namespace frisket
