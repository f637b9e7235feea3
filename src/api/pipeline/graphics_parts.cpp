#include "api/pipeline/graphics_parts.h"

#include <algorithm>
#include <span>

#include "api/core/structures.h"
#include "api/pass/render_pass.h"
#include "api/pipeline/pipeline.h"
#include "api/pipeline/pipeline_flags.h"
#include "api/pipeline/read_state.h"
#include "api/pipeline/shader_module.h"
#include "base/error.h"
#include "render/program/graphics_program.h"

// A pointer that the specification calls ignored may be garbage, so each is read only under its own condition.
namespace frisket::api {
namespace {

using PartFlags = VkGraphicsPipelineLibraryFlagsEXT;

// With independent sets, each library knows only the sets that its own shaders use.
void addSets(SetLayouts& sets, const SetLayouts& more) {
    for (size_t i = 0; i < sets.size(); ++i) {
        if (more[i] && !more[i]->bindings.empty()) sets[i] = more[i];
    }
}

void addLibrary(GraphicsParts& parts, const GraphicsParts& library) {
    merge(parts.state, library.state, statesOfParts(library.present));
    parts.dynamicStates |= library.dynamicStates;
    if (library.vertexShader) {
        parts.vertexShader = library.vertexShader;
        parts.stageShaders = library.stageShaders;
    }
    if (library.meshShaders.mesh) parts.meshShaders = library.meshShaders;
    if (library.fragmentShader) parts.fragmentShader = library.fragmentShader;
    addSets(parts.sets, library.sets);
    if ((library.present & (kPreRasterizationPart | kFragmentOutputPart)) && !(parts.present & kFragmentOutputPart))
        parts.targets = library.targets;
    parts.present |= library.present;
}

PartFlags ownParts(const VkGraphicsPipelineCreateInfo& info) {
    if (const auto* library = findInChain<VkGraphicsPipelineLibraryCreateInfoEXT>(info)) return library->flags;
    if (!librariesOf(info).empty() || (flagsOf(info) & VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR)) return 0;
    return kVertexInputPart | kPreRasterizationPart | kFragmentShaderPart | kFragmentOutputPart;
}

// Dynamic rendering gives the formats to the output's part alone.
TargetFormats targetsOf(const VkGraphicsPipelineCreateInfo& info, bool hasOutput) {
    if (const RenderPass* pass = RenderPass::from(info.renderPass)) return targetFormats(pass->outline(), info.subpass);
    TargetFormats targets{.isDynamicRendering = VK_TRUE};
    targets.hasShadingRates =
        (flagsOf(info) & VK_PIPELINE_CREATE_2_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR) != 0;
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
        if ((stage.stage & kGraphicsStages) == 0) {
            fail(VK_ERROR_UNKNOWN, "shader stage 0x%x is not supported in a graphics pipeline", stage.stage);
        }
        if (stage.stage == wanted) shader = programOf(stage);
    }
    return shader;
}

void read(const void* structure, PipelinePart part, GraphicsParts& parts) {
    readState(structure, part, parts.dynamicStates, parts.state);
}

void readPreRasterization(const VkGraphicsPipelineCreateInfo& info, GraphicsParts& parts) {
    parts.vertexShader = shaderOf(info, VK_SHADER_STAGE_VERTEX_BIT);
    TessGeometryShaders& stages = parts.stageShaders;
    stages = {shaderOf(info, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT),
              shaderOf(info, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT),
              shaderOf(info, VK_SHADER_STAGE_GEOMETRY_BIT)};
    if (!stages.control != !stages.evaluation) fail(VK_ERROR_UNKNOWN, "a pipeline has only one tessellation shader");
    MeshShaders& mesh = parts.meshShaders;
    mesh = {shaderOf(info, VK_SHADER_STAGE_TASK_BIT_EXT), shaderOf(info, VK_SHADER_STAGE_MESH_BIT_EXT)};
    if (mesh.task && !mesh.mesh) fail(VK_ERROR_UNKNOWN, "a pipeline has a task shader but no mesh shader");
    if (mesh.mesh && (parts.vertexShader || stages.control || stages.geometry))
        fail(VK_ERROR_UNKNOWN, "a pipeline has both a mesh shader and a vertex, tessellation or geometry shader");
    read(&info, kPreRasterizationPart, parts);
    if (stages.control) read(info.pTessellationState, kPreRasterizationPart, parts);
    read(info.pRasterizationState, kPreRasterizationPart, parts);
    if (!parts.discardsAlways()) read(info.pViewportState, kPreRasterizationPart, parts);
    if (!(parts.present & kFragmentOutputPart)) parts.targets = targetsOf(info, /*hasOutput=*/false);
}

void readOutput(const VkGraphicsPipelineCreateInfo& info, GraphicsParts& parts) {
    parts.targets = targetsOf(info, /*hasOutput=*/true);
    read(&info, kFragmentOutputPart, parts);
    // The fragment shader's part may repeat the multisample state, but only identically.
    read(info.pMultisampleState, kFragmentOutputPart, parts);
    if (std::ranges::any_of(parts.targets.colors, [](VkFormat format) { return format != VK_FORMAT_UNDEFINED; })) {
        read(info.pColorBlendState, kFragmentOutputPart, parts);
    }
}

void readFragmentShader(const VkGraphicsPipelineCreateInfo& info, bool hasOutput, GraphicsParts& parts) {
    parts.fragmentShader = shaderOf(info, VK_SHADER_STAGE_FRAGMENT_BIT);
    read(&info, kFragmentShaderPart, parts);
    const TargetFormats targets = targetsOf(info, hasOutput);
    if (!(parts.present & kFragmentOutputPart)) parts.targets = targets;
    const bool knowsFormats = info.renderPass || hasOutput;
    if (!knowsFormats || targets.depth != VK_FORMAT_UNDEFINED || targets.stencil != VK_FORMAT_UNDEFINED) {
        read(info.pDepthStencilState, kFragmentShaderPart, parts);
    }
}

// Only dynamic rendering renumbers attachments.
void ignoreAttachmentNumbers(AttachmentMap& map) { map = {.fragmentsSeeViewZero = map.fragmentsSeeViewZero}; }

void addOwnParts(const VkGraphicsPipelineCreateInfo& info, PartFlags own, GraphicsParts& parts) {
    if (own != 0) parts.dynamicStates |= readDynamicStates(info.pDynamicState) & statesOfParts(own);
    if (own & kPreRasterizationPart) readPreRasterization(info, parts);
    if (parts.meshShaders.mesh) {
        // "Dynamic State": a mesh pipeline has no vertex input state, so binding it leaves that as it was.
        parts.dynamicStates |= statesOfParts(kVertexInputPart);
    } else if (own & kVertexInputPart) {
        if (!has(parts.dynamicStates, State::sources)) read(info.pVertexInputState, kVertexInputPart, parts);
        read(info.pInputAssemblyState, kVertexInputPart, parts);
    }
    if (!parts.discardsAlways()) {
        if (own & kFragmentShaderPart) readFragmentShader(info, (own & kFragmentOutputPart) != 0, parts);
        if (own & kFragmentOutputPart) readOutput(info, parts);
    }
    if (info.renderPass) ignoreAttachmentNumbers(parts.state.attachmentMap);
    parts.present |= own;
    if ((parts.present & (kPreRasterizationPart | kFragmentShaderPart)) && info.layout) {
        addSets(parts.sets, PipelineLayout::from(info.layout)->sets());
    }
}

}  // namespace

bool GraphicsParts::discardsAlways() const {
    return state.primitives.rasterizerDiscardEnable && !has(dynamicStates, State::rasterizerDiscardEnable);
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
    return {info.pStages, (ownParts(info) & (kPreRasterizationPart | kFragmentShaderPart)) ? info.stageCount : 0};
}

}  // namespace frisket::api
