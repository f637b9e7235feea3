// Creating ray-tracing pipelines.
#pragma once

#include "support/gpu.h"

namespace frisket::test {

using RayGroup = VkRayTracingShaderGroupCreateInfoKHR;

// Shaders are named by their index among the pipeline's stages.
RayGroup generalGroup(uint32_t shader);
// It is for boxes if it has an intersection shader, and otherwise for triangles.
RayGroup hitGroup(uint32_t closestHit, uint32_t anyHit, uint32_t intersection = VK_SHADER_UNUSED_KHR);

// `next` is chained to the create info.
Owned<VkPipeline> createRayPipeline(const std::vector<VkPipelineShaderStageCreateInfo>& stages,
                                    const std::vector<RayGroup>& groups, VkPipelineLayout layout,
                                    uint32_t maxRecursionDepth = 1, const void* next = nullptr);

}  // namespace frisket::test
