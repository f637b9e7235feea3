#include "support/compute.h"

#include "support/shaders.h"

namespace frisket::test {
namespace {

Owned<VkPipeline> createComputePipeline(const VkComputePipelineCreateInfo& info) {
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(gpu().device, gpu().pipelineCache, 1, &info, nullptr, &pipeline));
    return own(pipeline, vkDestroyPipeline);
}

Owned<VkPipeline> createComputePipeline(const Compute& compute) {
    std::vector<VkSpecializationMapEntry> entries;
    for (uint32_t id = 0; id < compute.specialization.size(); ++id) {
        entries.push_back({id, uint32_t(id * sizeof(uint32_t)), sizeof(uint32_t)});
    }
    const VkSpecializationInfo specialization{uint32_t(entries.size()), entries.data(),
                                              entries.size() * sizeof(uint32_t), compute.specialization.data()};
    VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                     .stage = shaderStage(VK_SHADER_STAGE_COMPUTE_BIT, compute.shader),
                                     .layout = pipelineLayout(compute.bindings)};
    if (!entries.empty()) info.stage.pSpecializationInfo = &specialization;
    return createComputePipeline(info);
}

}  // namespace

Owned<VkPipeline> createComputePipeline(const std::string& shader, VkPipelineLayout layout, const void* next,
                                        VkPipelineCreateFlags flags) {
    return createComputePipeline(VkComputePipelineCreateInfo{VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, next,
                                                             flags, shaderStage(VK_SHADER_STAGE_COMPUTE_BIT, shader),
                                                             layout});
}

void bindCompute(Commands& commands, const Compute& compute) {
    std::string key = "compute " + std::to_string(uintptr_t(pipelineLayout(compute.bindings))) + compute.shader;
    for (const uint32_t value : compute.specialization) key += " " + std::to_string(value);
    const VkPipeline pipeline = gpu().cached(key, [&] { return createComputePipeline(compute); });
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    bindResources(commands, VK_PIPELINE_BIND_POINT_COMPUTE, compute.bindings, compute.pushConstants);
}

void dispatch(const Compute& compute) {
    submit([&](Commands& commands) {
        bindCompute(commands, compute);
        vkCmdDispatch(commands, compute.groups[0], compute.groups[1], compute.groups[2]);
    });
}

}  // namespace frisket::test
