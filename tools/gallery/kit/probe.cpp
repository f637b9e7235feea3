#include "gallery/kit/probe.h"

namespace gallery {

void Probe::addPipeline(VkPipeline pipeline, const PipelineState& state) {
    names_[pipeline] = state.name;
    if (state.stencil && state.stencil->compareOp != VK_COMPARE_OP_ALWAYS) comparingStencil_.insert(pipeline);
}

bool Probe::addDraw(VkCommandBuffer commands, VkPipeline pipeline, const Draw& draw) {
    draws_[names_.at(pipeline)].push_back(draw);
    if (pipeline != latestPipeline_ && comparingStencil_.contains(pipeline))
        readers_.push_back({drawCount_, names_.at(pipeline)});
    latestPipeline_ = pipeline;
    if (drawCount_++ < drawLimit) return true;
    // This also stops the draws that a scene records by itself.
    const VkRect2D nothing{};
    vkCmdSetScissor(commands, 0, 1, &nothing);
    return false;
}

void Probe::beginFrame(Device& device, VkCommandBuffer commands) {
    for (const auto& [pipeline, name] : names_) draws_[name].clear();
    readers_.clear();
    drawCount_ = 0;
    latestPipeline_ = VK_NULL_HANDLE;
    if (!countsWork) return;
    if (statistics_ == VK_NULL_HANDLE) {
        device.require(device.features().pipelineStatisticsQuery == VK_TRUE, "the feature pipelineStatisticsQuery");
        const VkQueryPoolCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
            .queryType = VK_QUERY_TYPE_PIPELINE_STATISTICS,
            .queryCount = 1,
            .pipelineStatistics = VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT |
                                  VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT};
        statistics_ = device.create(vkCreateQueryPool, vkDestroyQueryPool, info, "vkCreateQueryPool");
        results_ = createBuffer(device, sizeof(Work), VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    }
    vkCmdResetQueryPool(commands, statistics_, 0, 1);
    vkCmdBeginQuery(commands, statistics_, 0, 0);
}

void Probe::endFrame(VkCommandBuffer commands, const mat4& viewProjection) {
    viewProjection_ = viewProjection;
    if (!countsWork) return;
    vkCmdEndQuery(commands, statistics_, 0);
    vkCmdCopyQueryPoolResults(commands, statistics_, 0, 1, results_.handle, 0, sizeof(Work),
                              VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
}

}  // namespace gallery
