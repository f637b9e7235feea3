#include "support/draw.h"

#include <algorithm>

#include "support/shaders.h"

namespace frisket::test {
namespace {

// The first two are always dynamic.
constexpr VkDynamicState kDynamicStates[] = {
    VK_DYNAMIC_STATE_VIEWPORT,           VK_DYNAMIC_STATE_SCISSOR,
    VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE,  VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
    VK_DYNAMIC_STATE_DEPTH_COMPARE_OP,   VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE,
    VK_DYNAMIC_STATE_DEPTH_BOUNDS,       VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE,
    VK_DYNAMIC_STATE_STENCIL_OP,         VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK,
    VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, VK_DYNAMIC_STATE_STENCIL_REFERENCE};

constexpr VkVertexInputBindingDescription kVertexBinding{0, sizeof(Vertex), VK_VERTEX_INPUT_RATE_VERTEX};
constexpr VkVertexInputAttributeDescription kVertexAttributes[] = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0},
                                                                   {1, 0, VK_FORMAT_R32G32B32A32_SFLOAT, sizeof(Vec4)}};
constexpr VkPipelineVertexInputStateCreateInfo kVertexInput{
    VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO, nullptr, 0, 1, &kVertexBinding, 2, kVertexAttributes};
constexpr VkPipelineViewportStateCreateInfo kOneViewport{
    .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1};

VkPipelineDepthStencilStateCreateInfo depthStencilState(const Draw& draw) {
    if (draw.dynamicDepthStencil) {
        return depthStencilState({.failOp = VK_STENCIL_OP_INVERT,
                                  .compareOp = VK_COMPARE_OP_NEVER,
                                  .depthTest = true,
                                  .depthCompareOp = VK_COMPARE_OP_NEVER});
    }
    const DepthBounds bounds = draw.depthBounds.value_or(DepthBounds{0, 1});
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
            .depthTestEnable = draw.depthTest,
            .depthWriteEnable = draw.depthWrite,
            .depthCompareOp = draw.depthCompareOp,
            .depthBoundsTestEnable = draw.depthBounds.has_value(),
            .stencilTestEnable = draw.stencilTest,
            .front = draw.frontState(),
            .back = draw.backState(),
            .minDepthBounds = bounds.min,
            .maxDepthBounds = bounds.max};
}

VkPipelineRasterizationStateCreateInfo rasterizationState(const Draw& draw) {
    const DepthBias bias = draw.depthBias.value_or(DepthBias{});
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
            .pNext = draw.rasterizationChain,
            .depthClampEnable = draw.depthClamp,
            .polygonMode = draw.polygonMode,
            .cullMode = draw.cullMode,
            .frontFace = draw.frontFace,
            .depthBiasEnable = draw.depthBias.has_value(),
            .depthBiasConstantFactor = bias.constantFactor,
            .depthBiasClamp = bias.clamp,
            .depthBiasSlopeFactor = bias.slopeFactor,
            .lineWidth = draw.lineWidth};
}

Owned<VkPipeline> createPipeline(const PassLayout& layout, const Draw& draw) {
    std::vector stages{shaderStage(VK_SHADER_STAGE_VERTEX_BIT, draw.vertexShader)};
    const auto addIfGiven = [&](VkShaderStageFlagBits stage, const std::string& source) {
        if (!source.empty()) stages.push_back(shaderStage(stage, source));
    };
    addIfGiven(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, draw.controlShader);
    addIfGiven(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, draw.evaluationShader);
    addIfGiven(VK_SHADER_STAGE_GEOMETRY_BIT, draw.geometryShader);
    addIfGiven(VK_SHADER_STAGE_FRAGMENT_BIT, draw.fragmentShader);
    const VkPipelineTessellationStateCreateInfo tessellation{VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
                                                             nullptr, 0, draw.patchControlPoints};
    const VkPipelineInputAssemblyStateCreateInfo assembly{VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                                                          nullptr, 0, draw.topology, draw.primitiveRestart};
    const auto rasterization = rasterizationState(draw);
    const VkPipelineMultisampleStateCreateInfo multisample{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = VkSampleCountFlagBits(layout.samples),
        .pSampleMask = &draw.sampleMask,
        .alphaToCoverageEnable = draw.alphaToCoverage};
    const auto depthStencil = depthStencilState(draw);
    // Without a shader the colour would be undefined, so none is written.
    const std::vector attachments(layout.colorFormats.size(),
                                  draw.fragmentShader.empty() ? VkPipelineColorBlendAttachmentState{} : draw.blend);
    const VkPipelineColorBlendStateCreateInfo blend{.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                    .attachmentCount = uint32_t(attachments.size()),
                                                    .pAttachments = attachments.data()};
    std::vector dynamicStates = draw.dynamicStates;
    std::copy_n(kDynamicStates, draw.dynamicDepthStencil ? std::size(kDynamicStates) : 2,
                std::back_inserter(dynamicStates));
    const VkPipelineDynamicStateCreateInfo dynamic{.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                                                   .dynamicStateCount = uint32_t(dynamicStates.size()),
                                                   .pDynamicStates = dynamicStates.data()};
    const VkPipelineRenderingCreateInfo rendering{.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                                                  .colorAttachmentCount = uint32_t(layout.colorFormats.size()),
                                                  .pColorAttachmentFormats = layout.colorFormats.data(),
                                                  .depthAttachmentFormat = layout.depthFormat,
                                                  .stencilAttachmentFormat = layout.stencilFormat};
    VkGraphicsPipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                      .pNext = layout.renderPass ? nullptr : &rendering,
                                      .stageCount = uint32_t(stages.size()),
                                      .pStages = stages.data(),
                                      .pVertexInputState = &kVertexInput,
                                      .pInputAssemblyState = &assembly,
                                      .pTessellationState = &tessellation,
                                      .pViewportState = &kOneViewport,
                                      .pRasterizationState = &rasterization,
                                      .pMultisampleState = &multisample,
                                      .pDepthStencilState = &depthStencil,
                                      .pColorBlendState = &blend,
                                      .pDynamicState = &dynamic,
                                      .layout = pipelineLayout(draw.bindings),
                                      .renderPass = layout.renderPass,
                                      .subpass = layout.subpass};
    if (draw.customize) draw.customize(info);
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateGraphicsPipelines(gpu().device, gpu().pipelineCache, 1, &info, nullptr, &pipeline));
    return own(pipeline, vkDestroyPipeline);
}

// The values must have no padding.
template <class... Values>
std::string bytesOf(const Values&... values) {
    return (std::string(reinterpret_cast<const char*>(&values), sizeof(Values)) + ...);
}

std::string pipelineKey(const PassLayout& layout, const Draw& draw) {
    const auto tests = depthStencilState(draw);
    std::string key = "graphics " + draw.vertexShader + '\0' + draw.fragmentShader + '\0';
    key += draw.controlShader + '\0' + draw.evaluationShader + '\0' + draw.geometryShader + '\0';
    for (const VkFormat format : layout.colorFormats) key += bytesOf(format);
    return key + bytesOf(layout.depthFormat, layout.stencilFormat, layout.samples,
                         uintptr_t(pipelineLayout(draw.bindings)), tests.depthTestEnable, tests.depthWriteEnable,
                         tests.depthCompareOp, tests.depthBoundsTestEnable, tests.stencilTestEnable, tests.front,
                         tests.back, tests.minDepthBounds, tests.maxDepthBounds, draw.dynamicDepthStencil,
                         draw.topology, draw.primitiveRestart, draw.patchControlPoints, draw.polygonMode, draw.cullMode,
                         draw.frontFace, draw.lineWidth, draw.depthClamp, draw.depthBias.value_or(DepthBias{}),
                         draw.sampleMask, draw.alphaToCoverage, draw.blend);
}

void setStencilFace(VkCommandBuffer commands, VkStencilFaceFlags face, const VkStencilOpState& state) {
    vkCmdSetStencilOp(commands, face, state.failOp, state.passOp, state.depthFailOp, state.compareOp);
    vkCmdSetStencilCompareMask(commands, face, state.compareMask);
    vkCmdSetStencilWriteMask(commands, face, state.writeMask);
    vkCmdSetStencilReference(commands, face, state.reference);
}

void setDepthStencil(VkCommandBuffer commands, const Draw& draw) {
    const DepthBounds bounds = draw.depthBounds.value_or(DepthBounds{0, 1});
    vkCmdSetDepthTestEnable(commands, draw.depthTest);
    vkCmdSetDepthWriteEnable(commands, draw.depthWrite);
    vkCmdSetDepthCompareOp(commands, draw.depthCompareOp);
    vkCmdSetDepthBoundsTestEnable(commands, draw.depthBounds.has_value());
    vkCmdSetDepthBounds(commands, bounds.min, bounds.max);
    vkCmdSetStencilTestEnable(commands, draw.stencilTest);
    setStencilFace(commands, VK_STENCIL_FACE_FRONT_AND_BACK, draw.frontState());
    if (draw.back) setStencilFace(commands, VK_STENCIL_FACE_BACK_BIT, *draw.back);
}

}  // namespace

VkPipeline pipelineFor(Commands& commands, const PassLayout& layout, const Draw& draw) {
    // A render pass's handle may be reused for another pass, so it cannot be part of a key.
    const bool reusable =
        !draw.customize && draw.dynamicStates.empty() && !draw.rasterizationChain && !layout.renderPass;
    const auto make = [&] { return createPipeline(layout, draw); };
    return reusable ? gpu().cached(pipelineKey(layout, draw), make) : commands.keep(make()).get();
}

void bindDraw(Commands& commands, const PassLayout& layout, const Draw& draw) {
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipelineFor(commands, layout, draw));

    const VkViewport viewport =
        draw.viewport.value_or(VkViewport{0, 0, float(layout.extent.width), float(layout.extent.height), 0, 1});
    const VkRect2D scissor = draw.scissor.value_or(VkRect2D{{0, 0}, layout.extent});
    vkCmdSetViewport(commands, 0, 1, &viewport);
    vkCmdSetScissor(commands, 0, 1, &scissor);
    if (draw.dynamicDepthStencil) setDepthStencil(commands, draw);
    bindResources(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, draw.bindings, draw.pushConstants);
}

}  // namespace frisket::test
