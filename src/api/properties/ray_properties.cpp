#include "api/properties/ray_properties.h"

#include "accel/build.h"
#include "api/descriptor/descriptor_set_layout.h"
#include "routine/rays/ray_pipeline.h"

namespace frisket::api {

void setRayProperties(Properties& p) {
    p.maxGeometryCount = accel::kMaxGeometries;
    p.maxInstanceCount = accel::kMaxInstances;
    p.maxPrimitiveCount = accel::kMaxPrimitives;
    p.minAccelerationStructureScratchOffsetAlignment = accel::kScratchAlignmentBytes;
    p.maxPerStageDescriptorAccelerationStructures = p.maxDescriptorSetAccelerationStructures = kMaxPerSetDescriptors;
    p.maxPerStageDescriptorUpdateAfterBindAccelerationStructures = kMaxPerSetDescriptors;
    p.maxDescriptorSetUpdateAfterBindAccelerationStructures = kMaxPerSetDescriptors;

    p.shaderGroupHandleSize = p.shaderGroupHandleCaptureReplaySize = sizeof(GroupHandle);
    p.shaderGroupBaseAlignment = sizeof(GroupHandle);
    p.shaderGroupHandleAlignment = 16;
    p.maxShaderGroupStride = 1U << 16;
    p.maxRayRecursionDepth = kMaxRayRecursionDepth;
    p.maxRayDispatchInvocationCount = kMaxRayInvocations;
    p.maxRayHitAttributeSize = kMaxHitAttributeWords;  // Each byte may be a component, and so take a word.
}

}  // namespace frisket::api
