#include "api/shader_properties.h"

#include "base/settings.h"

namespace frisket::api {
namespace {

// A subgroup is the lanes of one vector.
void setSubgroupProperties(Properties& p) {
    p.subgroupSize = p.minSubgroupSize = p.maxSubgroupSize = settings().lanes;
    p.maxComputeWorkgroupSubgroups = kMaxWorkgroupInvocations / settings().lanes;
    p.subgroupSupportedStages = VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_COMPUTE_BIT;
    p.requiredSubgroupSizeStages = p.subgroupSupportedStages;
    p.subgroupSupportedOperations = VK_SUBGROUP_FEATURE_BASIC_BIT | VK_SUBGROUP_FEATURE_VOTE_BIT |
                                    VK_SUBGROUP_FEATURE_ARITHMETIC_BIT | VK_SUBGROUP_FEATURE_BALLOT_BIT |
                                    VK_SUBGROUP_FEATURE_SHUFFLE_BIT | VK_SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT |
                                    VK_SUBGROUP_FEATURE_CLUSTERED_BIT | VK_SUBGROUP_FEATURE_QUAD_BIT;
}

void setFloatControls(Properties& p) {
    p.denormBehaviorIndependence = p.roundingModeIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL;
    p.shaderSignedZeroInfNanPreserveFloat16 = p.shaderRoundingModeRTEFloat16 = VK_TRUE;
    p.shaderSignedZeroInfNanPreserveFloat32 = p.shaderRoundingModeRTEFloat32 = VK_TRUE;
    p.shaderSignedZeroInfNanPreserveFloat64 = p.shaderRoundingModeRTEFloat64 = VK_TRUE;
}

}  // namespace

void setShaderProperties(Properties& properties) {
    setSubgroupProperties(properties);
    setFloatControls(properties);
}

}  // namespace frisket::api
