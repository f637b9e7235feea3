// vkCmdSet*: the dynamic state. state/table.inc describes each piece.
#include "api/command/set_state.h"
#include "api/entry_points.h"
#include "api/pipeline/state_values.h"
#include "api/pipeline/vertex_layout.h"

namespace frisket::api {
namespace {

constexpr const char* kViewportLimit = "maxViewports";
constexpr const char* kAttachmentLimit = "maxColorAttachments";

template <State kState>
void setPerFace(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t value) {
    if (faces == VK_STENCIL_FACE_FRONT_AND_BACK) return set<kState>(buffer, {value, value});
    if (faces & VK_STENCIL_FACE_FRONT_BIT) setPart<kState>(buffer, 0, value);
    if (faces & VK_STENCIL_FACE_BACK_BIT) setPart<kState>(buffer, sizeof(value), value);
}

[[noreturn]] void refuseVendorState() {
    throw Error(VK_ERROR_FEATURE_NOT_PRESENT, "a command sets the state of an NVIDIA extension, and none is supported");
}

}  // namespace

void cmdSetPrimitiveTopology(VkCommandBuffer buffer, VkPrimitiveTopology topology) {
    set<State::topology>(buffer, topology);
}

void cmdSetPrimitiveRestartEnable(VkCommandBuffer buffer, VkBool32 enable) {
    set<State::primitiveRestartEnable>(buffer, enable);
}

void cmdSetPatchControlPointsEXT(VkCommandBuffer buffer, uint32_t count) {
    set<State::patchControlPoints>(buffer, count);
}

void cmdSetTessellationDomainOriginEXT(VkCommandBuffer buffer, VkTessellationDomainOrigin origin) {
    set<State::domainOrigin>(buffer, origin);
}

void cmdSetRasterizerDiscardEnable(VkCommandBuffer buffer, VkBool32 enable) {
    set<State::rasterizerDiscardEnable>(buffer, enable);
}

void cmdSetRasterizationStreamEXT(VkCommandBuffer buffer, uint32_t stream) {
    set<State::rasterizationStream>(buffer, stream);
}

void cmdSetProvokingVertexModeEXT(VkCommandBuffer buffer, VkProvokingVertexModeEXT mode) {
    set<State::provokingVertexMode>(buffer, mode);
}

void cmdSetDepthClipNegativeOneToOneEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set<State::negativeOneToOne>(buffer, enable);
}

void cmdSetDepthClampEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set<State::depthClampEnable>(buffer, enable);
}

void cmdSetCullMode(VkCommandBuffer buffer, VkCullModeFlags mode) { set<State::cullMode>(buffer, mode); }

void cmdSetFrontFace(VkCommandBuffer buffer, VkFrontFace frontFace) { set<State::frontFace>(buffer, frontFace); }

void cmdSetPolygonModeEXT(VkCommandBuffer buffer, VkPolygonMode mode) { set<State::polygonMode>(buffer, mode); }

void cmdSetConservativeRasterizationModeEXT(VkCommandBuffer buffer, VkConservativeRasterizationModeEXT mode) {
    set<State::conservativeMode>(buffer, mode);
}

void cmdSetLineRasterizationModeEXT(VkCommandBuffer buffer, VkLineRasterizationMode mode) {
    set<State::lineRasterizationMode>(buffer, mode);
}

void cmdSetLineStippleEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set<State::stippledLineEnable>(buffer, enable);
}

void cmdSetLineWidth(VkCommandBuffer buffer, float width) { set<State::lineWidth>(buffer, width); }

void cmdSetDepthBiasEnable(VkCommandBuffer buffer, VkBool32 enable) { set<State::depthBiasEnable>(buffer, enable); }

void cmdSetRasterizationSamplesEXT(VkCommandBuffer buffer, VkSampleCountFlagBits samples) {
    set<State::rasterizationSamples>(buffer, samples);
}

void cmdSetSampleLocationsEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set<State::sampleLocationsEnable>(buffer, enable);
}

void cmdSetAlphaToCoverageEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set<State::alphaToCoverageEnable>(buffer, enable);
}

void cmdSetAlphaToOneEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set<State::alphaToOneEnable>(buffer, enable);
}

void cmdSetDepthBoundsTestEnable(VkCommandBuffer buffer, VkBool32 enable) {
    set<State::depthBoundsTestEnable>(buffer, enable);
}

void cmdSetStencilTestEnable(VkCommandBuffer buffer, VkBool32 enable) { set<State::stencilTestEnable>(buffer, enable); }

void cmdSetDepthTestEnable(VkCommandBuffer buffer, VkBool32 enable) { set<State::depthTestEnable>(buffer, enable); }

void cmdSetDepthWriteEnable(VkCommandBuffer buffer, VkBool32 enable) { set<State::depthWriteEnable>(buffer, enable); }

void cmdSetDepthCompareOp(VkCommandBuffer buffer, VkCompareOp op) { set<State::depthCompareOp>(buffer, op); }

void cmdSetLogicOpEnableEXT(VkCommandBuffer buffer, VkBool32 enable) { set<State::logicOpEnable>(buffer, enable); }

void cmdSetLogicOpEXT(VkCommandBuffer buffer, VkLogicOp op) { set<State::logicOp>(buffer, op); }

void cmdSetVertexInputEXT(VkCommandBuffer buffer, uint32_t bindingCount,
                          const VkVertexInputBindingDescription2EXT* bindings, uint32_t attributeCount,
                          const VkVertexInputAttributeDescription2EXT* attributes) {
    const VertexLayout layout = vertexLayoutOf({bindings, bindingCount}, {attributes, attributeCount});
    set<State::formats>(buffer, layout.formats);
    set<State::sources>(buffer, layout.sources);
    set<State::stridesBytes>(buffer, layout.stridesBytes);
}

void cmdSetViewport(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkViewport* viewports) {
    setElements<State::viewports>(buffer, first, count, viewports, kViewportLimit);
}

void cmdSetViewportWithCount(VkCommandBuffer buffer, uint32_t count, const VkViewport* viewports) {
    cmdSetViewport(buffer, 0, count, viewports);
    set<State::viewportCount>(buffer, count);
}

void cmdSetScissor(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkRect2D* scissors) {
    setElements<State::scissors>(buffer, first, count, scissors, kViewportLimit);
}

// There are as many scissors as viewports.
void cmdSetScissorWithCount(VkCommandBuffer buffer, uint32_t count, const VkRect2D* scissors) {
    cmdSetScissor(buffer, 0, count, scissors);
}

void cmdSetDepthClipEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set<State::depthClip>(buffer, enable ? DepthClip::On : DepthClip::Off);
}

void cmdSetDepthClampRangeEXT(VkCommandBuffer buffer, VkDepthClampModeEXT mode, const VkDepthClampRangeEXT* range) {
    set<State::depthClamp>(buffer, depthClampOf(mode, range));
}

void cmdSetLineStipple(VkCommandBuffer buffer, uint32_t factor, uint16_t pattern) {
    set<State::lineStipple>(buffer, stippleOf(factor, pattern));
}

void cmdSetDepthBias(VkCommandBuffer buffer, float constantFactor, float clamp, float slopeFactor) {
    set<State::depthBias>(buffer, {constantFactor, clamp, slopeFactor});
}

void cmdSetDepthBias2EXT(VkCommandBuffer buffer, const VkDepthBiasInfoEXT* info) {
    set<State::depthBias>(buffer, depthBiasOf(*info));
}

void cmdSetSampleMaskEXT(VkCommandBuffer buffer, VkSampleCountFlagBits /*samples*/, const VkSampleMask* mask) {
    set<State::sampleMask>(buffer, sampleMaskOf(mask));
}

void cmdSetSampleLocationsEXT(VkCommandBuffer buffer, const VkSampleLocationsInfoEXT* info) {
    set<State::sampleLocations>(buffer, patternOf(*info));
}

void cmdSetDepthBounds(VkCommandBuffer buffer, float minDepth, float maxDepth) {
    set<State::minDepthBounds>(buffer, minDepth);
    set<State::maxDepthBounds>(buffer, maxDepth);
}

void cmdSetStencilOp(VkCommandBuffer buffer, VkStencilFaceFlags faces, VkStencilOp failOp, VkStencilOp passOp,
                     VkStencilOp depthFailOp, VkCompareOp compareOp) {
    const StencilOps ops{failOp, passOp, depthFailOp, compareOp};
    if (faces & VK_STENCIL_FACE_FRONT_BIT) set<State::front>(buffer, ops);
    if (faces & VK_STENCIL_FACE_BACK_BIT) set<State::back>(buffer, ops);
}

void cmdSetStencilCompareMask(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t mask) {
    setPerFace<State::compareMasks>(buffer, faces, mask);
}

void cmdSetStencilWriteMask(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t mask) {
    setPerFace<State::writeMasks>(buffer, faces, mask);
}

void cmdSetStencilReference(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t reference) {
    setPerFace<State::references>(buffer, faces, reference);
}

void cmdSetColorBlendEnableEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkBool32* enables) {
    setElements<State::blendEnables>(buffer, first, count, enables, kAttachmentLimit);
}

void cmdSetColorBlendEquationEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count,
                                 const VkColorBlendEquationEXT* equations) {
    setElements<State::blendEquations>(buffer, first, count, equations, kAttachmentLimit,
                                       equationsOf<VkColorBlendEquationEXT>);
}

void cmdSetColorBlendAdvancedEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count,
                                 const VkColorBlendAdvancedEXT* blends) {
    const auto equations = [](const VkColorBlendAdvancedEXT& given) {
        return BlendEquations{{.op = given.advancedBlendOp}, {.op = given.advancedBlendOp}};
    };
    const auto options = [](const VkColorBlendAdvancedEXT& given) {
        AdvancedBlend blend = advancedBlendOf(given);
        blend.clampsResults = given.clampResults;
        return blend;
    };
    setElements<State::blendEquations>(buffer, first, count, blends, kAttachmentLimit, equations);
    setElements<State::advancedBlends>(buffer, first, count, blends, kAttachmentLimit, options);
}

void cmdSetColorWriteMaskEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count,
                             const VkColorComponentFlags* masks) {
    setElements<State::colorWriteMasks>(buffer, first, count, masks, kAttachmentLimit);
}

void cmdSetColorWriteEnableEXT(VkCommandBuffer buffer, uint32_t count, const VkBool32* enables) {
    set<State::colorWriteEnables>(buffer, colorWriteEnables(enables, count));
}

void cmdSetBlendConstants(VkCommandBuffer buffer, const float constants[4]) {
    set<State::blendConstants>(buffer, {constants[0], constants[1], constants[2], constants[3]});
}

void cmdSetFragmentShadingRateKHR(VkCommandBuffer buffer, const VkExtent2D* size,
                                  const VkFragmentShadingRateCombinerOpKHR combiners[2]) {
    set<State::shadingRate>(buffer, PipelineShadingRate::of(*size, combiners));
}

// maxExtraPrimitiveOverestimationSize is zero, so the only valid size is the one already in force.
void cmdSetExtraPrimitiveOverestimationSizeEXT(VkCommandBuffer /*buffer*/, float /*size*/) {}

// Any draw may sample its attachments: it reads memory, which changes only when a barrier flushes the tiles.
void cmdSetAttachmentFeedbackLoopEnableEXT(VkCommandBuffer, VkImageAspectFlags) {}

// VK_EXT_shader_object has these commands even where their extensions are absent.
void cmdSetViewportWScalingEnableNV(VkCommandBuffer, VkBool32) { refuseVendorState(); }
void cmdSetViewportSwizzleNV(VkCommandBuffer, uint32_t, uint32_t, const VkViewportSwizzleNV*) { refuseVendorState(); }
void cmdSetCoverageToColorEnableNV(VkCommandBuffer, VkBool32) { refuseVendorState(); }
void cmdSetCoverageToColorLocationNV(VkCommandBuffer, uint32_t) { refuseVendorState(); }
void cmdSetCoverageModulationModeNV(VkCommandBuffer, VkCoverageModulationModeNV) { refuseVendorState(); }
void cmdSetCoverageModulationTableEnableNV(VkCommandBuffer, VkBool32) { refuseVendorState(); }
void cmdSetCoverageModulationTableNV(VkCommandBuffer, uint32_t, const float*) { refuseVendorState(); }
void cmdSetShadingRateImageEnableNV(VkCommandBuffer, VkBool32) { refuseVendorState(); }
void cmdSetRepresentativeFragmentTestEnableNV(VkCommandBuffer, VkBool32) { refuseVendorState(); }
void cmdSetCoverageReductionModeNV(VkCommandBuffer, VkCoverageReductionModeNV) { refuseVendorState(); }

}  // namespace frisket::api
