// Pipelines of task and mesh shaders, from the source text in a test.
#pragma once

#include "support/kit.h"

namespace frisket::test {

constexpr const char* kFlatNumberShader = R"(
    layout(location = 0) flat in uint number;
    layout(location = 0) out uint result;
    void main() { result = number; })";

// The triangle of fullScreen(). Its number is 1.
constexpr const char* kFullScreenMesh = R"(
    layout(local_size_x = 3) in;
    layout(triangles, max_vertices = 3, max_primitives = 1) out;
    layout(location = 0) flat out uint number[];
    void main() {
        uint i = gl_LocalInvocationIndex;
        SetMeshOutputsEXT(3, 1);
        gl_MeshVerticesEXT[i].gl_Position = vec4(i == 2 ? 3 : -1, i == 1 ? 3 : -1, 0.5, 1);
        number[i] = 1;
        gl_PrimitiveTriangleIndicesEXT[0] = uvec3(0, 1, 2);
    })";

struct MeshDraw {
    std::string task;  // May be empty.
    std::string mesh = kFullScreenMesh;
    std::string fragment = kFlatNumberShader;  // May be empty.
    Draw state;                                // Its own shaders are not used.
};

// `prelude` goes before each shader.
inline void bindMeshDraw(const Pass& pass, const MeshDraw& draw, const std::string& prelude = "") {
    const std::string start = "#extension GL_EXT_mesh_shader : require\n" + prelude;
    std::vector stages{shaderStage(VK_SHADER_STAGE_MESH_BIT_EXT, start + draw.mesh)};
    if (!draw.fragment.empty()) stages.push_back(shaderStage(VK_SHADER_STAGE_FRAGMENT_BIT, start + draw.fragment));
    if (!draw.task.empty()) stages.push_back(shaderStage(VK_SHADER_STAGE_TASK_BIT_EXT, start + draw.task));
    Draw state = draw.state;
    state.customize = [&](VkGraphicsPipelineCreateInfo& info) {
        info.stageCount = uint32_t(stages.size());
        info.pStages = stages.data();
        info.pVertexInputState = nullptr;
        info.pInputAssemblyState = nullptr;
        if (draw.state.customize) draw.state.customize(info);
    };
    bindDraw(pass.commands, pass.layout, state);
}

}  // namespace frisket::test
