#include "api/properties/shading_rate_properties.h"

#include <vector>

#include "api/core/structures.h"
#include "api/entry_points.h"
#include "depthstencil/block.h"
#include "state/shading_rate.h"

namespace frisket::api {

void setShadingRateProperties(Properties& p) {
    // A texel covers whole blocks, so a primitive has one rate in each.
    p.minFragmentShadingRateAttachmentTexelSize = {kBlockSidePixels, kBlockSidePixels};
    p.maxFragmentShadingRateAttachmentTexelSize = {32, 32};
    p.maxFragmentShadingRateAttachmentTexelSizeAspectRatio = 32 / kBlockSidePixels;
    p.maxFragmentSize = {kMaxFragmentSidePixels, kMaxFragmentSidePixels};
    p.maxFragmentSizeAspectRatio = kMaxFragmentSidePixels;
    p.maxFragmentShadingRateCoverageSamples = kMaxFragmentSamples;
    p.maxFragmentShadingRateRasterizationSamples = static_cast<VkSampleCountFlagBits>(kMaxSamples);
    p.primitiveFragmentShadingRateWithMultipleViewports = p.layeredShadingRateAttachments = VK_TRUE;
    p.fragmentShadingRateNonTrivialCombinerOps = p.fragmentShadingRateStrictMultiplyCombiner = VK_TRUE;
    p.fragmentShadingRateClampCombinerInputs = p.robustFragmentShadingRateAttachmentAccess = VK_TRUE;
    p.fragmentShadingRateWithShaderDepthStencilWrites = VK_TRUE;
    p.fragmentShadingRateWithSampleMask = p.fragmentShadingRateWithShaderSampleMask = VK_TRUE;
    p.fragmentShadingRateWithConservativeRasterization = p.fragmentShadingRateWithCustomSampleLocations = VK_TRUE;
    p.fragmentShadingRateWithFragmentShaderInterlock = VK_TRUE;
}

// The specification orders them from the widest, and within one width from the tallest.
VkResult getPhysicalDeviceFragmentShadingRatesKHR(VkPhysicalDevice /*device*/, uint32_t* count,
                                                  VkPhysicalDeviceFragmentShadingRateKHR* rates) {
    std::vector<ShadingRate> offered;
    for (uint8_t code = ShadingRate::kCodes; code-- > 0;) {
        if (ShadingRate{code}.isOfferedWith(1)) offered.push_back({code});
    }
    return enumerate(offered, count, rates, [](VkPhysicalDeviceFragmentShadingRateKHR& out, ShadingRate rate) {
        out.fragmentSize = {rate.width(), rate.height()};
        out.sampleCounts = rate.code == 0 ? ~0U : 0;
        for (uint32_t samples = 1; samples <= kMaxSamples; samples *= 2)
            out.sampleCounts |= rate.isOfferedWith(samples) ? samples : 0;
    });
}

}  // namespace frisket::api
