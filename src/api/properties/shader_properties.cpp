#include "api/properties/shader_properties.h"

#include "api/resource/image_limits.h"
#include "base/settings.h"
#include "routine/mesh_routines.h"

namespace frisket::api {
namespace {

void setSubgroupProperties(Properties& p) {
    p.subgroupSize = p.minSubgroupSize = settings().subgroupSize;
    p.maxSubgroupSize = settings().maxSubgroupSize;
    p.maxComputeWorkgroupSubgroups = kMaxWorkgroupInvocations / p.minSubgroupSize;
    p.subgroupQuadOperationsInAllStages = VK_TRUE;
    p.subgroupSupportedStages = kGraphicsStages | VK_SHADER_STAGE_COMPUTE_BIT;
    p.cooperativeMatrixSupportedStages = VK_SHADER_STAGE_COMPUTE_BIT;
    p.requiredSubgroupSizeStages = p.subgroupSupportedStages;
    p.subgroupSupportedOperations = VK_SUBGROUP_FEATURE_BASIC_BIT | VK_SUBGROUP_FEATURE_VOTE_BIT |
                                    VK_SUBGROUP_FEATURE_ARITHMETIC_BIT | VK_SUBGROUP_FEATURE_BALLOT_BIT |
                                    VK_SUBGROUP_FEATURE_SHUFFLE_BIT | VK_SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT |
                                    VK_SUBGROUP_FEATURE_CLUSTERED_BIT | VK_SUBGROUP_FEATURE_QUAD_BIT |
                                    VK_SUBGROUP_FEATURE_ROTATE_BIT | VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT;
}

void setFloatControls(Properties& p) {
    p.denormBehaviorIndependence = p.roundingModeIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL;
    p.shaderSignedZeroInfNanPreserveFloat16 = p.shaderRoundingModeRTEFloat16 = VK_TRUE;
    p.shaderSignedZeroInfNanPreserveFloat32 = p.shaderRoundingModeRTEFloat32 = VK_TRUE;
    p.shaderSignedZeroInfNanPreserveFloat64 = p.shaderRoundingModeRTEFloat64 = VK_TRUE;
}

// Lanes with different buffers share one gather. Lanes with different images take turns, so that indexing is not
// native; but each turn sees the coordinates of the whole quad, so the level of detail is right.
void setIndexingProperties(Properties& p) {
    p.shaderUniformBufferArrayNonUniformIndexingNative = p.shaderStorageBufferArrayNonUniformIndexingNative = VK_TRUE;
    p.quadDivergentImplicitLod = VK_TRUE;
}

void setMeshProperties(Properties& p) {
    constexpr uint32_t kSharedBytes = 32768;
    constexpr uint32_t kOutputBytes = 65536;
    p.maxTaskWorkGroupTotalCount = p.maxMeshWorkGroupTotalCount = kMaxMeshGridWorkgroups;
    p.maxTaskWorkGroupInvocations = p.maxMeshWorkGroupInvocations = kMaxWorkgroupInvocations;
    for (size_t axis = 0; axis < 3; ++axis) {
        p.maxTaskWorkGroupCount[axis] = p.maxMeshWorkGroupCount[axis] = kMaxMeshGridSide;
        p.maxTaskWorkGroupSize[axis] = p.maxMeshWorkGroupSize[axis] = kMaxWorkgroupInvocations;
    }
    p.maxTaskPayloadSize = 16384;
    p.maxTaskSharedMemorySize = p.maxMeshSharedMemorySize = kSharedBytes;
    p.maxTaskPayloadAndSharedMemorySize = p.maxMeshPayloadAndSharedMemorySize = p.maxTaskPayloadSize + kSharedBytes;
    p.maxMeshOutputMemorySize = kOutputBytes;
    p.maxMeshPayloadAndOutputMemorySize = p.maxTaskPayloadSize + kOutputBytes;
    p.maxMeshOutputComponents = kMaxInterfaceLocations * 4;
    p.maxMeshOutputVertices = p.maxMeshOutputPrimitives = kMaxMeshOutputs;
    p.maxMeshOutputLayers = kMaxImageArrayLayers;
    p.maxMeshMultiviewViewCount = kMaxViews;
    p.meshOutputPerVertexGranularity = p.meshOutputPerPrimitiveGranularity = 1;
    p.maxPreferredTaskWorkGroupInvocations = p.maxPreferredMeshWorkGroupInvocations = 64;
    // Lanes that write neighbouring elements store one vector. Every vertex is projected, whether it is used or not.
    p.prefersLocalInvocationVertexOutput = p.prefersLocalInvocationPrimitiveOutput = VK_TRUE;
    p.prefersCompactVertexOutput = VK_TRUE;
    p.meshAndTaskShaderDerivatives = VK_TRUE;
}

}  // namespace

void setShaderProperties(Properties& properties) {
    setSubgroupProperties(properties);
    setFloatControls(properties);
    setIndexingProperties(properties);
    setMeshProperties(properties);
}

}  // namespace frisket::api
