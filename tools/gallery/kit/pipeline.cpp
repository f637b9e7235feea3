#include "gallery/kit/pipeline.h"

#include <array>

#include "gallery/kit/device.h"
#include "gallery/kit/meshes.h"

namespace gallery {
namespace {

VkShaderModule createModule(Device& device, Spirv code) {
    const VkShaderModuleCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = code.size_bytes(), .pCode = code.data()};
    return device.create(vkCreateShaderModule, vkDestroyShaderModule, info, "vkCreateShaderModule");
}

VkPipelineShaderStageCreateInfo stageInfo(VkShaderStageFlagBits stage, VkShaderModule module,
                                          const VkSpecializationInfo* constants = nullptr) {
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
            .stage = stage,
            .module = module,
            .pName = "main",
            .pSpecializationInfo = constants};
}

// Gives the constants the IDs from 0 on.
class Specialization {
public:
    explicit Specialization(const std::vector<uint32_t>& constants) : constants_(constants) {
        for (uint32_t id = 0; id < constants.size(); ++id) {
            entries_.push_back({id, id * uint32_t{sizeof(uint32_t)}, sizeof(uint32_t)});
        }
    }

    const VkSpecializationInfo* info() {
        info_ = {static_cast<uint32_t>(entries_.size()), entries_.data(), constants_.size_bytes(), constants_.data()};
        return entries_.empty() ? nullptr : &info_;
    }

private:
    std::span<const uint32_t> constants_;
    std::vector<VkSpecializationMapEntry> entries_;
    VkSpecializationInfo info_{};
};

VkPipelineVertexInputStateCreateInfo vertexInput(Vertices vertices) {
    static constexpr VkVertexInputBindingDescription kMesh{0, sizeof(Vertex), VK_VERTEX_INPUT_RATE_VERTEX};
    static constexpr VkVertexInputBindingDescription kPositions{0, sizeof(vec3), VK_VERTEX_INPUT_RATE_VERTEX};
    static constexpr std::array<VkVertexInputAttributeDescription, 4> kAttributes{{
        {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, position)},
        {1, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, normal)},
        {2, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, tangent)},
        {3, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, uv)},
    }};
    VkPipelineVertexInputStateCreateInfo info{.sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
    if (vertices == Vertices::None) return info;
    if (vertices == Vertices::Homogeneous) {
        static constexpr VkVertexInputBindingDescription kBinding{0, sizeof(vec4), VK_VERTEX_INPUT_RATE_VERTEX};
        static constexpr VkVertexInputAttributeDescription kPoint{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0};
        return {info.sType, nullptr, 0, 1, &kBinding, 1, &kPoint};
    }
    info.vertexBindingDescriptionCount = 1;
    info.pVertexBindingDescriptions = vertices == Vertices::Mesh ? &kMesh : &kPositions;
    info.vertexAttributeDescriptionCount = vertices == Vertices::Mesh ? kAttributes.size() : 1;
    info.pVertexAttributeDescriptions = kAttributes.data();
    return info;
}

VkStencilOpState stencilOps(const StencilFace& face) {
    return {face.failOp, face.passOp, face.depthFailOp, face.compareOp, face.compareMask, face.writeMask, 0};
}

VkPipelineDepthStencilStateCreateInfo depthStencilState(const PipelineState& state) {
    const StencilFace front = state.stencil.value_or(StencilFace{});
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
            .depthTestEnable = state.depth.compareOp != VK_COMPARE_OP_ALWAYS || state.depth.write ? VK_TRUE : VK_FALSE,
            .depthWriteEnable = state.depth.write ? VK_TRUE : VK_FALSE,
            .depthCompareOp = state.depth.compareOp,
            .depthBoundsTestEnable = state.depth.bounds ? VK_TRUE : VK_FALSE,
            .stencilTestEnable = state.stencil ? VK_TRUE : VK_FALSE,
            .front = stencilOps(front),
            .back = stencilOps(state.backStencil.value_or(front))};
}

VkPipelineColorBlendAttachmentState blendState(Blend blend) {
    constexpr VkColorComponentFlags kRgba =
        VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT;
    if (blend == Blend::NoColorWrites) return {};
    if (blend == Blend::Replace) return {.colorWriteMask = kRgba};
    const auto sum = [](VkBlendFactor added, VkBlendFactor kept) -> VkPipelineColorBlendAttachmentState {
        return {VK_TRUE, added, kept, VK_BLEND_OP_ADD, added, kept, VK_BLEND_OP_ADD, kRgba};
    };
    if (blend == Blend::Multiply) return sum(VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_SRC_COLOR);
    return sum(VK_BLEND_FACTOR_ONE, blend == Blend::Add ? VK_BLEND_FACTOR_ONE : VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA);
}

constexpr VkPipelineViewportStateCreateInfo kOneViewport{
    .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1};

std::vector<VkDynamicState> dynamicStates(const PipelineState& state) {
    std::vector states{VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR, VK_DYNAMIC_STATE_STENCIL_REFERENCE};
    if (state.depth.bounds) states.push_back(VK_DYNAMIC_STATE_DEPTH_BOUNDS);
    states.insert(states.end(), state.dynamicStates.begin(), state.dynamicStates.end());
    return states;
}

// For debuggers, such as frisket-inspect.
void setName(Device& device, VkPipeline pipeline, const std::string& name) {
    const VkDebugUtilsObjectNameInfoEXT info{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                             .objectType = VK_OBJECT_TYPE_PIPELINE,
                                             .objectHandle = reinterpret_cast<uint64_t>(pipeline),
                                             .pObjectName = name.c_str()};
    const auto set =
        reinterpret_cast<PFN_vkSetDebugUtilsObjectNameEXT>(vkGetDeviceProcAddr(device, "vkSetDebugUtilsObjectNameEXT"));
    if (set != nullptr) check(set(device, &info), "vkSetDebugUtilsObjectNameEXT");
}

}  // namespace

ShaderModules createShaderModules(Device& device, Spirv vertexShader, Spirv fragmentShader) {
    return {createModule(device, vertexShader),
            fragmentShader.empty() ? VK_NULL_HANDLE : createModule(device, fragmentShader)};
}

VkPipeline createGraphicsPipeline(Device& device, const Pass& pass, VkPipelineLayout layout,
                                  const PipelineState& state) {
    Specialization constants(state.constants);
    const bool hasMeshes = !state.meshShader.empty();
    const ShaderModules modules =
        state.modules
            ? *state.modules
            : createShaderModules(device, hasMeshes ? state.meshShader : state.vertexShader, state.fragmentShader);
    std::vector stages{
        stageInfo(hasMeshes ? VK_SHADER_STAGE_MESH_BIT_EXT : VK_SHADER_STAGE_VERTEX_BIT, modules.vertex)};
    if (!state.taskShader.empty())
        stages.push_back(stageInfo(VK_SHADER_STAGE_TASK_BIT_EXT, createModule(device, state.taskShader)));
    if (modules.fragment != VK_NULL_HANDLE) {
        stages.push_back(stageInfo(VK_SHADER_STAGE_FRAGMENT_BIT, modules.fragment, constants.info()));
    }
    const VkPipelineVertexInputStateCreateInfo vertices = vertexInput(state.vertices);
    const VkPipelineInputAssemblyStateCreateInfo assembly{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO, .topology = state.topology};
    const VkPipelineRasterizationStateCreateInfo rasterization{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .depthClampEnable = state.depth.clamp ? VK_TRUE : VK_FALSE,
        .cullMode = state.cullMode,
        .frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE,
        .lineWidth = 1};
    const VkPipelineMultisampleStateCreateInfo multisample{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = pass.samples,
        .sampleShadingEnable = state.sampleShading ? VK_TRUE : VK_FALSE,
        .minSampleShading = state.sampleShading ? 1.0F : 0.0F,
        .alphaToCoverageEnable = state.alphaToCoverage ? VK_TRUE : VK_FALSE};
    const VkPipelineDepthStencilStateCreateInfo depthStencil = depthStencilState(state);
    const std::vector blends(pass.subpasses[state.subpass].colors.size(), blendState(state.blend));
    const VkPipelineColorBlendStateCreateInfo blend{.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                    .attachmentCount = static_cast<uint32_t>(blends.size()),
                                                    .pAttachments = blends.data()};
    const std::vector<VkDynamicState> states = dynamicStates(state);
    const VkPipelineDynamicStateCreateInfo dynamic{.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                                                   .dynamicStateCount = static_cast<uint32_t>(states.size()),
                                                   .pDynamicStates = states.data()};
    const VkGraphicsPipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                            .pNext = state.rendering,
                                            .stageCount = static_cast<uint32_t>(stages.size()),
                                            .pStages = stages.data(),
                                            .pVertexInputState = &vertices,
                                            .pInputAssemblyState = &assembly,
                                            .pViewportState = &kOneViewport,
                                            .pRasterizationState = &rasterization,
                                            .pMultisampleState = &multisample,
                                            .pDepthStencilState = &depthStencil,
                                            .pColorBlendState = &blend,
                                            .pDynamicState = &dynamic,
                                            .layout = layout,
                                            .renderPass = pass.handle,
                                            .subpass = state.subpass};
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline), "vkCreateGraphicsPipelines");
    if (!state.name.empty()) setName(device, pipeline, std::string(state.name));
    return device.own(pipeline, vkDestroyPipeline);
}

VkPipeline createComputePipeline(Device& device, Spirv shader, const Bindings& bindings,
                                 const std::vector<uint32_t>& constants, VkPipelineShaderStageCreateFlags flags) {
    Specialization specialization(constants);
    VkComputePipelineCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage = stageInfo(VK_SHADER_STAGE_COMPUTE_BIT, createModule(device, shader), specialization.info()),
        .layout = bindings.layout};
    info.stage.flags = flags;
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline), "vkCreateComputePipelines");
    return device.own(pipeline, vkDestroyPipeline);
}

}  // namespace gallery
