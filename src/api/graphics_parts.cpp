#include "api/graphics_parts.h"

#include <algorithm>
#include <span>

#include "api/fixed_function.h"
#include "api/pipeline.h"
#include "api/pipeline_flags.h"
#include "api/render_pass.h"
#include "api/shader_module.h"
#include "api/structures.h"
#include "base/error.h"
#include "render/graphics_program.h"

// A pointer that the specification calls ignored may be garbage, so each is read only under its own condition.
namespace frisket::api {
namespace {

using PartFlags = VkGraphicsPipelineLibraryFlagsEXT;

constexpr PartFlags kVertexInput = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
constexpr PartFlags kPreRasterization = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
constexpr PartFlags kFragmentShader = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
constexpr PartFlags kOutput = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;

// The fragment shader's part may repeat the multisample state, but only identically.
StateSet statesOfParts(PartFlags parts) {
    StateSet states;
    if (parts & kVertexInput) states |= StateSet::range(State::VertexInput, State::PrimitiveRestartEnable);
    if (parts & kPreRasterization) states |= StateSet::range(State::ViewportCount, State::LineWidth);
    if (parts & kFragmentShader) states |= StateSet::range(State::FragmentsSeeViewZero, State::StencilReference);
    if (parts & kOutput) states |= StateSet::range(State::RasterizationSamples, State::BlendConstants);
    return states;
}

// With independent sets, each library knows only the sets that its own shaders use.
void addSets(SetLayouts& sets, const SetLayouts& more) {
    for (size_t i = 0; i < sets.size(); ++i) {
        if (more[i] && !more[i]->bindings.empty()) sets[i] = more[i];
    }
}

void addLibrary(GraphicsParts& parts, const GraphicsParts& library) {
    const StateSet states = statesOfParts(library.present);
    parts.state.merge(library.state, states);
    parts.dynamicStates |= library.dynamicStates;
    if (library.vertexShader) {
        parts.vertexShader = library.vertexShader;
        parts.stageShaders = library.stageShaders;
    }
    if (library.fragmentShader) parts.fragmentShader = library.fragmentShader;
    addSets(parts.sets, library.sets);
    if ((library.present & (kPreRasterization | kOutput)) && !(parts.present & kOutput))
        parts.targets = library.targets;
    parts.present |= library.present;
}

PartFlags ownParts(const VkGraphicsPipelineCreateInfo& info) {
    if (const auto* library = findInChain<VkGraphicsPipelineLibraryCreateInfoEXT>(info)) return library->flags;
    if (!librariesOf(info).empty() || (flagsOf(info) & VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR)) return 0;
    return kVertexInput | kPreRasterization | kFragmentShader | kOutput;
}

// Dynamic rendering gives the formats to the output's part alone.
TargetFormats targetsOf(const VkGraphicsPipelineCreateInfo& info, bool hasOutput) {
    if (const RenderPass* pass = RenderPass::from(info.renderPass)) return targetFormats(pass->outline(), info.subpass);
    TargetFormats targets{.isDynamicRendering = VK_TRUE};
    const auto* rendering = findInChain<VkPipelineRenderingCreateInfo>(info);
    if (!rendering) return targets;
    targets.viewMask = rendering->viewMask;
    if (!hasOutput) return targets;
    for (uint32_t i = 0; i < rendering->colorAttachmentCount; ++i) {
        targets.colors.at(i) = rendering->pColorAttachmentFormats[i];
    }
    targets.depth = rendering->depthAttachmentFormat;
    targets.stencil = rendering->stencilAttachmentFormat;
    return targets;
}

std::shared_ptr<const ShaderProgram> shaderOf(const VkGraphicsPipelineCreateInfo& info, VkShaderStageFlagBits wanted) {
    std::shared_ptr<const ShaderProgram> shader;
    for (const VkPipelineShaderStageCreateInfo& stage : std::span(info.pStages, info.stageCount)) {
        if ((stage.stage & VK_SHADER_STAGE_ALL_GRAPHICS) == 0) {
            fail(VK_ERROR_UNKNOWN, "shader stage 0x%x is not supported in a graphics pipeline", stage.stage);
        }
        if (stage.stage == wanted) shader = programOf(stage);
    }
    return shader;
}

template <class Info>
void readIfGiven(const Info* info, GraphicsState& state) {
    if (info) readState(*info, state);
}

bool takesViewFromDevice(const VkGraphicsPipelineCreateInfo& info) {
    return (flagsOf(info) & VK_PIPELINE_CREATE_2_VIEW_INDEX_FROM_DEVICE_INDEX_BIT) != 0;
}

void readPreRasterization(const VkGraphicsPipelineCreateInfo& info, GraphicsParts& parts) {
    parts.vertexShader = shaderOf(info, VK_SHADER_STAGE_VERTEX_BIT);
    StageShaders& stages = parts.stageShaders;
    stages = {shaderOf(info, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT),
              shaderOf(info, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT),
              shaderOf(info, VK_SHADER_STAGE_GEOMETRY_BIT)};
    if (!stages.control != !stages.evaluation) fail(VK_ERROR_UNKNOWN, "a pipeline has only one tessellation shader");
    if (stages.control) readIfGiven(info.pTessellationState, parts.state);
    readIfGiven(info.pRasterizationState, parts.state);
    parts.state.rasterization.verticesSeeViewZero = takesViewFromDevice(info);
    if (!parts.discardsAlways() && info.pViewportState)
        readState(*info.pViewportState, parts.dynamicStates, parts.state);
    if (!(parts.present & kOutput)) parts.targets = targetsOf(info, /*hasOutput=*/false);
}

void readOutput(const VkGraphicsPipelineCreateInfo& info, GraphicsParts& parts) {
    parts.targets = targetsOf(info, /*hasOutput=*/true);
    if (!info.renderPass) readIfGiven(findInChain<VkRenderingAttachmentLocationInfo>(info), parts.state);
    if (info.pMultisampleState) readState(*info.pMultisampleState, parts.dynamicStates, parts.state);
    if (std::ranges::any_of(parts.targets.colors, [](VkFormat format) { return format != VK_FORMAT_UNDEFINED; })) {
        if (info.pColorBlendState) readState(*info.pColorBlendState, parts.dynamicStates, parts.state);
    }
}

void readFragmentShader(const VkGraphicsPipelineCreateInfo& info, bool hasOutput, GraphicsParts& parts) {
    parts.fragmentShader = shaderOf(info, VK_SHADER_STAGE_FRAGMENT_BIT);
    parts.state.rasterization.fragmentsSeeViewZero = takesViewFromDevice(info);
    if (!info.renderPass) readIfGiven(findInChain<VkRenderingInputAttachmentIndexInfo>(info), parts.state);
    const TargetFormats targets = targetsOf(info, hasOutput);
    const bool knowsFormats = info.renderPass || hasOutput;
    if (!knowsFormats || targets.depth != VK_FORMAT_UNDEFINED || targets.stencil != VK_FORMAT_UNDEFINED) {
        readIfGiven(info.pDepthStencilState, parts.state);
    }
}

void addOwnParts(const VkGraphicsPipelineCreateInfo& info, PartFlags own, GraphicsParts& parts) {
    if (own != 0) parts.dynamicStates |= readDynamicStates(info.pDynamicState) & statesOfParts(own);
    if (own & kVertexInput) {
        if (!parts.dynamicStates.has(State::VertexInput)) readIfGiven(info.pVertexInputState, parts.state);
        readIfGiven(info.pInputAssemblyState, parts.state);
    }
    if (own & kPreRasterization) readPreRasterization(info, parts);
    if (!parts.discardsAlways()) {
        if (own & kFragmentShader) readFragmentShader(info, (own & kOutput) != 0, parts);
        if (own & kOutput) readOutput(info, parts);
    }
    parts.present |= own;
    if ((parts.present & (kPreRasterization | kFragmentShader)) && info.layout) {
        addSets(parts.sets, PipelineLayout::from(info.layout)->sets());
    }
}

}  // namespace

bool GraphicsParts::discardsAlways() const {
    return state.rasterization.rasterizerDiscardEnable && !dynamicStates.has(State::RasterizerDiscardEnable);
}

GraphicsParts gatherParts(const VkGraphicsPipelineCreateInfo& info) {
    GraphicsParts parts;
    for (VkPipeline library : librariesOf(info)) addLibrary(parts, Pipeline::from(library)->parts());
    addOwnParts(info, ownParts(info), parts);
    return parts;
}

std::span<const VkPipeline> librariesOf(const VkGraphicsPipelineCreateInfo& info) {
    const auto* libraries = findInChain<VkPipelineLibraryCreateInfoKHR>(info);
    if (!libraries) return {};
    return {libraries->pLibraries, libraries->libraryCount};
}

std::span<const VkPipelineShaderStageCreateInfo> ownStages(const VkGraphicsPipelineCreateInfo& info) {
    return {info.pStages, (ownParts(info) & (kPreRasterization | kFragmentShader)) ? info.stageCount : 0};
}

}  // namespace frisket::api
