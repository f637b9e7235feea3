// The whole state of a draw in one struct, and the pipeline made from it.
#pragma once

#include <optional>

#include "support/bindings.h"

namespace frisket::test {

// Attributes 0 and 1 of every pipeline.
struct Vertex {
    Vec4 position;
    Vec4 color{1, 1, 1, 1};
};
using Vertices = std::vector<Vertex>;

constexpr const char* kPassThroughVertexShader = R"(
    layout(location = 0) in vec4 position;
    layout(location = 1) in vec4 vertexColor;
    layout(location = 0) out vec4 color;
    void main() { gl_Position = position; gl_PointSize = 1; color = vertexColor; })";

constexpr const char* kVertexColorFragmentShader = R"(
    layout(location = 0) in vec4 color;
    layout(location = 0) out vec4 result;
    void main() { result = color; })";

constexpr const char* kNoFragmentShader = "";

constexpr VkColorComponentFlags kAllComponents = 0xf;

struct DepthBounds {
    float min;
    float max;
};

struct DepthBias {
    float constantFactor;
    float slopeFactor;
    float clamp;
};

struct Draw {
    // The stencil state of the front face, and of the back face unless `back` is given.
    VkStencilOp failOp = VK_STENCIL_OP_KEEP;
    VkStencilOp passOp = VK_STENCIL_OP_KEEP;
    VkStencilOp depthFailOp = VK_STENCIL_OP_KEEP;
    VkCompareOp compareOp = VK_COMPARE_OP_ALWAYS;
    uint32_t compareMask = 0xff;
    uint32_t writeMask = 0xff;
    uint32_t reference = 0;
    std::optional<VkStencilOpState> back;
    bool stencilTest = true;

    bool depthTest = false;
    bool depthWrite = false;
    VkCompareOp depthCompareOp = VK_COMPARE_OP_ALWAYS;
    std::optional<DepthBounds> depthBounds;
    // Sets everything above by commands, and gives the pipeline values that must not be used.
    bool dynamicDepthStencil = false;

    // Of a full-screen draw; other draws have them in their vertices.
    float depth = 0.5F;
    Vec4 color{1, 1, 1, 1};

    std::string vertexShader = kPassThroughVertexShader;
    std::string controlShader;  // Each of these three may be empty.
    std::string evaluationShader;
    std::string geometryShader;
    std::string fragmentShader = kVertexColorFragmentShader;
    Bindings bindings;
    std::vector<uint32_t> pushConstants;

    VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    bool primitiveRestart = false;
    uint32_t patchControlPoints = 1;
    VkPolygonMode polygonMode = VK_POLYGON_MODE_FILL;
    VkCullModeFlags cullMode = VK_CULL_MODE_NONE;
    VkFrontFace frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE;
    float lineWidth = 1;
    bool depthClamp = false;
    std::optional<DepthBias> depthBias;
    std::optional<VkViewport> viewport;  // Both are the whole target by default.
    std::optional<VkRect2D> scissor;

    VkSampleMask sampleMask = ~0U;
    bool alphaToCoverage = false;
    VkPipelineColorBlendAttachmentState blend{.colorWriteMask = kAllComponents};  // Of every attachment.

    // More state that the test sets by commands of its own. Such a pipeline is not reused.
    std::vector<VkDynamicState> dynamicStates;
    // The pNext of the rasterization state. Such a pipeline is not reused.
    const void* rasterizationChain = nullptr;
    // Edits the create info last, for state that has no field here. Such a pipeline is not reused.
    std::function<void(VkGraphicsPipelineCreateInfo&)> customize;

    VkStencilOpState frontState() const {
        return {failOp, passOp, depthFailOp, compareOp, compareMask, writeMask, reference};
    }
    VkStencilOpState backState() const { return back.value_or(frontState()); }
};

// What a pipeline draws into: a subpass if `renderPass` is given, and otherwise dynamic rendering.
struct PassLayout {
    VkExtent2D extent;
    std::vector<VkFormat> colorFormats;
    VkFormat depthFormat = VK_FORMAT_UNDEFINED;
    VkFormat stencilFormat = VK_FORMAT_UNDEFINED;
    uint32_t samples = 1;
    VkRenderPass renderPass = VK_NULL_HANDLE;
    uint32_t subpass = 0;
};

// It lives at least as long as the commands.
VkPipeline pipelineFor(Commands& commands, const PassLayout& layout, const Draw& draw);

// Binds the pipeline, and sets its dynamic state and resources.
void bindDraw(Commands& commands, const PassLayout& layout, const Draw& draw);

}  // namespace frisket::test
