// Fragment shading rates: which sizes a fragment may have, and how the three sources of a rate are combined.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

namespace frisket {

// A fragment's samples, over all its pixels, fit one word of SampleMask.
constexpr uint32_t kMaxFragmentSamples = 32;
constexpr uint32_t kMaxFragmentSidePixels = 4;

// The size of a fragment, as shaders and attachments write it: log2(width) * 4 + log2(height).
struct ShadingRate {
    static constexpr uint32_t kCodes = 16;

    uint8_t code = 0;

    static constexpr ShadingRate ofLog2(uint32_t width, uint32_t height) {
        return {static_cast<uint8_t>(width * 4 + height)};
    }
    static ShadingRate of(VkExtent2D size);

    constexpr uint32_t widthLog2() const { return code / 4; }
    constexpr uint32_t heightLog2() const { return code % 4; }
    constexpr uint32_t width() const { return 1U << widthLog2(); }
    constexpr uint32_t height() const { return 1U << heightLog2(); }
    bool isOfferedWith(uint32_t samples) const;
    bool operator==(const ShadingRate&) const = default;
};

// No padding: it is hashed as bytes.
struct PipelineShadingRate {
    ShadingRate rate;
    // Each is a VkFragmentShadingRateCombinerOpKHR, and zero keeps the rate so far.
    uint8_t withPrimitive = 0;
    uint8_t withAttachment = 0;

    static PipelineShadingRate of(VkExtent2D size, const VkFragmentShadingRateCombinerOpKHR combiners[2]);
    bool operator==(const PipelineShadingRate&) const = default;
};

// The specification's "Combining the Fragment Shading Rates". The result is offered with this number of samples.
ShadingRate combineRates(const PipelineShadingRate& pipeline, ShadingRate primitive, ShadingRate attachment,
                         uint32_t samples);

}  // namespace frisket
