#include "state/shading_rate.h"

#include <algorithm>
#include <bit>

namespace frisket {
namespace {

constexpr uint32_t kMaxSideLog2 = std::countr_zero(kMaxFragmentSidePixels);

// The largest offered fragment that fits into this one, and of those the squarest. Shortening the longer side finds it.
ShadingRate clampRate(uint32_t widthLog2, uint32_t heightLog2, uint32_t samples) {
    widthLog2 = std::min(widthLog2, kMaxSideLog2);
    heightLog2 = std::min(heightLog2, kMaxSideLog2);
    while (!ShadingRate::ofLog2(widthLog2, heightLog2).isOfferedWith(samples))
        --(widthLog2 > heightLog2 ? widthLog2 : heightLog2);
    return ShadingRate::ofLog2(widthLog2, heightLog2);
}

ShadingRate combine(uint8_t combiner, ShadingRate first, ShadingRate second, uint32_t samples) {
    const auto side = [&](uint32_t a, uint32_t b) {
        switch (combiner) {
            case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR: return b;
            case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MIN_KHR: return std::min(a, b);
            case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MAX_KHR: return std::max(a, b);
            case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MUL_KHR: return a + b;
            default: return a;
        }
    };
    first = clampRate(first.widthLog2(), first.heightLog2(), samples);
    second = clampRate(second.widthLog2(), second.heightLog2(), samples);
    return clampRate(side(first.widthLog2(), second.widthLog2()), side(first.heightLog2(), second.heightLog2()),
                     samples);
}

}  // namespace

ShadingRate ShadingRate::of(VkExtent2D size) {
    const auto log2 = [](uint32_t side) -> uint32_t {
        return std::bit_width(std::clamp(side, 1U, kMaxFragmentSidePixels)) - 1;
    };
    return ofLog2(log2(size.width), log2(size.height));
}

bool ShadingRate::isOfferedWith(uint32_t samples) const {
    if (code == 0) return true;
    // Two of the 8 standard sample locations lie on a pixel's diagonal, where the fill rule decides. The conformance
    // suite overlooks that in a 2x2 fragment.
    if (samples == 8 && width() * height() > 2) return false;
    return std::max(width(), height()) <= kMaxFragmentSidePixels && width() * height() * samples <= kMaxFragmentSamples;
}

PipelineShadingRate PipelineShadingRate::of(VkExtent2D size, const VkFragmentShadingRateCombinerOpKHR combiners[2]) {
    return {ShadingRate::of(size), static_cast<uint8_t>(combiners[0]), static_cast<uint8_t>(combiners[1])};
}

ShadingRate combineRates(const PipelineShadingRate& pipeline, ShadingRate primitive, ShadingRate attachment,
                         uint32_t samples) {
    return combine(pipeline.withAttachment, combine(pipeline.withPrimitive, pipeline.rate, primitive, samples),
                   attachment, samples);
}

}  // namespace frisket
