// Pipelines, from the few states in which scenes differ.
#pragma once

#include <optional>
#include <string_view>

#include "gallery/kit/bindings.h"
#include "gallery/kit/pass.h"

namespace gallery {

using Spirv = std::span<const uint32_t>;

enum class Vertices : uint8_t {
    Mesh,         // the members of Vertex at locations 0 to 3
    Positions,    // a bare vec3 at location 0
    Homogeneous,  // a bare vec4 at location 0
    None,
};

enum class Blend : uint8_t { Replace, Premultiplied, Add, Multiply, NoColorWrites };

struct DepthState {
    VkCompareOp compareOp = VK_COMPARE_OP_ALWAYS;
    bool write = false;
    bool clamp = false;   // instead of clipping at the near and far planes
    bool bounds = false;  // which vkCmdSetDepthBounds sets
};

constexpr DepthState kOpaqueDepth{VK_COMPARE_OP_LESS, true};
constexpr DepthState kTestDepthOnly{VK_COMPARE_OP_LESS, false};

// The reference is dynamic: see Commands::setReference.
struct StencilFace {
    VkCompareOp compareOp = VK_COMPARE_OP_ALWAYS;
    VkStencilOp failOp = VK_STENCIL_OP_KEEP;
    VkStencilOp depthFailOp = VK_STENCIL_OP_KEEP;
    VkStencilOp passOp = VK_STENCIL_OP_KEEP;
    uint32_t compareMask = 0xff;
    uint32_t writeMask = 0xff;
};

// For pipelines that share their modules.
struct ShaderModules {
    VkShaderModule vertex = VK_NULL_HANDLE;
    VkShaderModule fragment = VK_NULL_HANDLE;
};

// The fragment shader may be empty.
ShaderModules createShaderModules(Device& device, Spirv vertexShader, Spirv fragmentShader);

struct PipelineState {
    std::string_view name;  // of the step, in docs/techniques.md and for a Probe
    Spirv vertexShader;
    Spirv fragmentShader;                  // may be empty
    std::optional<ShaderModules> modules;  // instead of those two
    std::vector<uint32_t> constants;       // the fragment shader's specialisation constants, from ID 0
    Vertices vertices = Vertices::Mesh;
    Bindings bindings;  // any that have the layout of those that will be bound
    uint32_t subpass = 0;
    VkCullModeFlags cullMode = VK_CULL_MODE_NONE;
    DepthState depth;
    std::optional<StencilFace> stencil;
    std::optional<StencilFace> backStencil;  // where back faces differ
    Blend blend = Blend::Replace;
    VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    bool alphaToCoverage = false;
    bool sampleShading = false;
    Spirv taskShader;  // these two replace the vertex shader, and need bindings from createMeshBindings
    Spirv meshShader;
    std::vector<VkDynamicState> dynamicStates;  // beside the viewport, the scissor and the stencil reference
    const VkPipelineRenderingCreateInfo* rendering = nullptr;  // for a pass without a handle
};

VkPipeline createGraphicsPipeline(Device& device, const Pass& pass, VkPipelineLayout layout,
                                  const PipelineState& state);
VkPipeline createComputePipeline(Device& device, Spirv shader, const Bindings& bindings,
                                 const std::vector<uint32_t>& constants = {},
                                 VkPipelineShaderStageCreateFlags flags = 0);

}  // namespace gallery
