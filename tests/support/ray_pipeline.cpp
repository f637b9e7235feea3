#include "support/ray_pipeline.h"

namespace frisket::test {

RayGroup generalGroup(uint32_t shader) {
    return {.sType = VK_STRUCTURE_TYPE_RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR,
            .type = VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR,
            .generalShader = shader,
            .closestHitShader = VK_SHADER_UNUSED_KHR,
            .anyHitShader = VK_SHADER_UNUSED_KHR,
            .intersectionShader = VK_SHADER_UNUSED_KHR};
}

RayGroup hitGroup(uint32_t closestHit, uint32_t anyHit, uint32_t intersection) {
    return {.sType = VK_STRUCTURE_TYPE_RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR,
            .type = intersection == VK_SHADER_UNUSED_KHR ? VK_RAY_TRACING_SHADER_GROUP_TYPE_TRIANGLES_HIT_GROUP_KHR
                                                         : VK_RAY_TRACING_SHADER_GROUP_TYPE_PROCEDURAL_HIT_GROUP_KHR,
            .generalShader = VK_SHADER_UNUSED_KHR,
            .closestHitShader = closestHit,
            .anyHitShader = anyHit,
            .intersectionShader = intersection};
}

Owned<VkPipeline> createRayPipeline(const std::vector<VkPipelineShaderStageCreateInfo>& stages,
                                    const std::vector<RayGroup>& groups, VkPipelineLayout layout,
                                    uint32_t maxRecursionDepth, const void* next) {
    const VkRayTracingPipelineCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_CREATE_INFO_KHR,
                                                 .pNext = next,
                                                 .stageCount = uint32_t(stages.size()),
                                                 .pStages = stages.data(),
                                                 .groupCount = uint32_t(groups.size()),
                                                 .pGroups = groups.data(),
                                                 .maxPipelineRayRecursionDepth = maxRecursionDepth,
                                                 .layout = layout};
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(EXTENSION(vkCreateRayTracingPipelinesKHR)(gpu().device, VK_NULL_HANDLE, VK_NULL_HANDLE, 1, &info, nullptr,
                                                    &pipeline));
    return own(pipeline, vkDestroyPipeline);
}

}  // namespace frisket::test
