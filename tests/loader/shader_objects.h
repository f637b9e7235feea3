// Shader objects from the source text in a test, and the state that a draw with them needs.
#pragma once

#include <span>

#include "support/kit.h"

namespace frisket::test {

using Shader = Owned<VkShaderEXT>;

constexpr VkPushConstantRange kAllPushConstants{VK_SHADER_STAGE_ALL, 0, 256};

// Its layout has the push constants of the kit's, and no set.
template <class Word>
VkShaderCreateInfoEXT shaderInfo(VkShaderStageFlagBits stage, const std::vector<Word>& code) {
    const bool hasNextStage = stage < VK_SHADER_STAGE_FRAGMENT_BIT;
    return {.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
            .stage = stage,
            .nextStage = hasNextStage ? VK_SHADER_STAGE_ALL_GRAPHICS & ~(2U * stage - 1) : 0,
            .codeType = sizeof(Word) == 1 ? VK_SHADER_CODE_TYPE_BINARY_EXT : VK_SHADER_CODE_TYPE_SPIRV_EXT,
            .codeSize = code.size() * sizeof(Word),
            .pCode = code.data(),
            .pName = "main",
            .pushConstantRangeCount = 1,
            .pPushConstantRanges = &kAllPushConstants};
}

inline Shader createShader(const VkShaderCreateInfoEXT& info) {
    VkShaderEXT shader = VK_NULL_HANDLE;
    check(EXTENSION(vkCreateShadersEXT)(gpu().device, 1, &info, nullptr, &shader));
    return own(shader, EXTENSION(vkDestroyShaderEXT));
}

inline Shader createShader(VkShaderStageFlagBits stage, const std::string& source,
                           const std::vector<VkDescriptorSetLayout>& sets = {}) {
    const std::vector<uint32_t> spirv = compileToSpirv(stage, source);
    VkShaderCreateInfoEXT info = shaderInfo(stage, spirv);
    info.setLayoutCount = uint32_t(sets.size());
    info.pSetLayouts = sets.data();
    return createShader(info);
}

// Defined like the kit's layout of `{storage(buffer)}`.
inline Owned<VkDescriptorSetLayout> layoutOfOneBuffer() {
    const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL};
    return create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                  {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, 1, &binding});
}

inline void bindShader(VkCommandBuffer commands, VkShaderStageFlagBits stage, VkShaderEXT shader) {
    EXTENSION(vkCmdBindShadersEXT)(commands, 1, &stage, &shader);
}

inline void setVertexInput(VkCommandBuffer commands) {
    constexpr VkStructureType kAttribute = VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT;
    const VkVertexInputBindingDescription2EXT binding{VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT,
                                                      nullptr,
                                                      0,
                                                      sizeof(Vertex),
                                                      VK_VERTEX_INPUT_RATE_VERTEX,
                                                      1};
    const VkVertexInputAttributeDescription2EXT attributes[] = {
        {kAttribute, nullptr, 0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0},
        {kAttribute, nullptr, 1, 0, VK_FORMAT_R32G32B32A32_SFLOAT, sizeof(Vec4)}};
    EXTENSION(vkCmdSetVertexInputEXT)(commands, 1, &binding, 2, attributes);
}

// Lists of these vertices are drawn into all colour attachments, with no test and no blending.
inline void setPlainState(const Pass& pass, const Vertices& vertices = fullScreen()) {
    const VkExtent2D extent = pass.layout.extent;
    const VkViewport viewport{0, 0, float(extent.width), float(extent.height), 0, 1};
    const VkRect2D scissor{{0, 0}, extent};
    const auto samples = VkSampleCountFlagBits(pass.layout.samples);
    const VkSampleMask allSamples = ~0U;
    vkCmdSetViewportWithCount(pass, 1, &viewport);
    vkCmdSetScissorWithCount(pass, 1, &scissor);
    vkCmdSetPrimitiveTopology(pass, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
    vkCmdSetCullMode(pass, VK_CULL_MODE_NONE);
    vkCmdSetFrontFace(pass, VK_FRONT_FACE_COUNTER_CLOCKWISE);
    EXTENSION(vkCmdSetPolygonModeEXT)(pass, VK_POLYGON_MODE_FILL);
    EXTENSION(vkCmdSetRasterizationSamplesEXT)(pass, samples);
    EXTENSION(vkCmdSetSampleMaskEXT)(pass, samples, &allSamples);
    for (const auto setEnable : {vkCmdSetPrimitiveRestartEnable, vkCmdSetRasterizerDiscardEnable,
                                 vkCmdSetDepthBiasEnable, vkCmdSetDepthTestEnable, vkCmdSetDepthBoundsTestEnable,
                                 vkCmdSetStencilTestEnable, EXTENSION(vkCmdSetAlphaToCoverageEnableEXT)}) {
        setEnable(pass, VK_FALSE);
    }
    for (uint32_t i = 0; i < pass.layout.colorFormats.size(); ++i) {
        const VkBool32 blends = VK_FALSE;
        EXTENSION(vkCmdSetColorBlendEnableEXT)(pass, i, 1, &blends);
        EXTENSION(vkCmdSetColorWriteMaskEXT)(pass, i, 1, &kAllComponents);
    }
    setVertexInput(pass);
    const VkBuffer buffer = pass.commands.keep(Buffer(vertices));
    const VkDeviceSize offsetBytes = 0;
    vkCmdBindVertexBuffers(pass, 0, 1, &buffer, &offsetBytes);
}

// A fragment shader that writes one colour, given as the arguments of a vec4.
inline std::string solidColor(const std::string& color) {
    return "layout(location = 0) out vec4 result; void main() { result = vec4(" + color + "); }";
}

}  // namespace frisket::test
