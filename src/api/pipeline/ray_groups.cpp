#include "api/pipeline/ray_groups.h"

#include <cstring>

#include "api/core/device_limit.h"
#include "api/entry_points.h"
#include "api/pipeline/pipeline.h"
#include "api/pipeline/pipeline_flags.h"
#include "api/pipeline/shader_module.h"

namespace frisket::api {
namespace {

const RayPipeline& rayPipelineOf(VkPipeline handle) {
    const RayPipeline* pipeline = Pipeline::from(handle)->rayPipeline();
    if (!pipeline) fail(VK_ERROR_UNKNOWN, "a pipeline of another kind is used as a ray-tracing pipeline");
    return *pipeline;
}

uint32_t extraRayFlags(VkPipelineCreateFlags2 flags) {
    return (flags & VK_PIPELINE_CREATE_2_RAY_TRACING_SKIP_TRIANGLES_BIT_KHR ? accel::kRaySkipsTriangles : 0U) |
           (flags & VK_PIPELINE_CREATE_2_RAY_TRACING_SKIP_AABBS_BIT_KHR ? accel::kRaySkipsBoxes : 0U);
}

GroupHandle handleOf(const VkRayTracingShaderGroupCreateInfoKHR& group, std::span<const uint64_t> shaderIds) {
    const auto idOf = [&](uint32_t shader) -> uint64_t {
        if (shader == VK_SHADER_UNUSED_KHR) return 0;
        if (shader >= shaderIds.size())
            fail(VK_ERROR_UNKNOWN, "a shader group names stage %u, which is not there", shader);
        return shaderIds[shader];
    };
    if (group.type == VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR) return {idOf(group.generalShader)};
    const bool isProcedural = group.type == VK_RAY_TRACING_SHADER_GROUP_TYPE_PROCEDURAL_HIT_GROUP_KHR;
    return {idOf(group.closestHitShader), idOf(group.anyHitShader), isProcedural ? idOf(group.intersectionShader) : 0};
}

}  // namespace

// A pipeline's own stages and groups come before those of its libraries, and its groups may name the libraries' stages.
std::unique_ptr<RayPipeline> gatherRayGroups(const VkRayTracingPipelineCreateInfoKHR& info,
                                             const ResourceLayout& layout) {
    requireWithinLimit(info.maxPipelineRayRecursionDepth, kMaxRayRecursionDepth, "maxRayRecursionDepth");
    auto pipeline = std::make_unique<RayPipeline>(extraRayFlags(flagsOf(info)));
    std::span<const VkPipeline> libraries;
    if (info.pLibraryInfo) libraries = {info.pLibraryInfo->pLibraries, info.pLibraryInfo->libraryCount};
    for (const VkPipelineShaderStageCreateInfo& stage : std::span(info.pStages, info.stageCount))
        pipeline->addShader({*programOf(stage), layout});
    for (VkPipeline library : libraries) pipeline->addShadersOf(rayPipelineOf(library));
    for (const auto& group : std::span(info.pGroups, info.groupCount))
        pipeline->addGroup(handleOf(group, pipeline->shaderIds()));
    for (VkPipeline library : libraries) {
        for (const GroupHandle& group : rayPipelineOf(library).groups()) pipeline->addGroup(group);
    }
    return pipeline;
}

VkResult getRayTracingShaderGroupHandlesKHR(VkDevice, VkPipeline pipeline, uint32_t first, uint32_t count,
                                            size_t sizeBytes, void* data) {
    const std::span<const GroupHandle> groups = rayPipelineOf(pipeline).groups();
    if (uint64_t{first} + count > groups.size())
        fail(VK_ERROR_UNKNOWN, "the pipeline has only %zu groups", groups.size());
    if (count * sizeof(GroupHandle) > sizeBytes)
        fail(VK_ERROR_UNKNOWN, "%zu bytes cannot hold %u handles", sizeBytes, count);
    if (count != 0) std::memcpy(data, &groups[first], count * sizeof(GroupHandle));
    return VK_SUCCESS;
}

// Equal groups have equal handles in every run, so a replay needs nothing else.
VkResult getRayTracingCaptureReplayShaderGroupHandlesKHR(VkDevice device, VkPipeline pipeline, uint32_t first,
                                                         uint32_t count, size_t sizeBytes, void* data) {
    return getRayTracingShaderGroupHandlesKHR(device, pipeline, first, count, sizeBytes, data);
}

// No shader uses the stack that a program can size.
VkDeviceSize getRayTracingShaderGroupStackSizeKHR(VkDevice, VkPipeline, uint32_t, VkShaderGroupShaderKHR) { return 0; }

}  // namespace frisket::api
