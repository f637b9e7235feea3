// vkCmdSet*: the dynamic state.
#include "api/command_buffer.h"
#include "api/entry_points.h"
#include "api/fixed_function.h"
#include "api/vertex_attributes.h"

namespace frisket::api {
namespace {

// Sets state.*part.*field.
template <typename Part, typename Field>
void set(VkCommandBuffer buffer, Part GraphicsState::* part, Field Part::* field,
         const std::type_identity_t<Field>& value) {
    DrawRecorder& draws = drawsOf(buffer);
    draws.set(draws.dynamicState().*part.*field, value);
}

template <typename T>
void setPerViewport(VkCommandBuffer buffer, std::array<T, kMaxViewports> ViewportState::* field, uint32_t first,
                    uint32_t count, const T* values) {
    requireWithinLimit(uint64_t{first} + count, kMaxViewports, "maxViewports");
    DrawRecorder& draws = drawsOf(buffer);
    for (uint32_t i = 0; i < count; ++i) draws.set((draws.dynamicState().viewport.*field)[first + i], values[i]);
}

// Calls change(blend, value) for consecutive attachments.
template <typename T, typename Change>
void setPerAttachment(VkCommandBuffer buffer, uint32_t first, uint32_t count, const T* values, Change change) {
    requireWithinLimit(uint64_t{first} + count, kMaxColorAttachments, "maxColorAttachments");
    DrawRecorder& draws = drawsOf(buffer);
    for (uint32_t i = 0; i < count; ++i) {
        AttachmentBlend& current = draws.dynamicState().blend.attachments[first + i];
        AttachmentBlend changed = current;
        change(changed, values[i]);
        draws.set(current, changed);
    }
}

[[noreturn]] void refuseVendorState() {
    throw Error(VK_ERROR_FEATURE_NOT_PRESENT, "a command sets the state of an NVIDIA extension, and none is supported");
}

// Only the low 8 bits of a mask or a reference count.
void setStencilValue(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint8_t StencilValues::* field, uint32_t value) {
    DrawRecorder& draws = drawsOf(buffer);
    StateValues& values = draws.dynamicState().values;
    if (faces & VK_STENCIL_FACE_FRONT_BIT) draws.set(values.stencilFront.*field, static_cast<uint8_t>(value));
    if (faces & VK_STENCIL_FACE_BACK_BIT) draws.set(values.stencilBack.*field, static_cast<uint8_t>(value));
}

}  // namespace

void cmdSetVertexInputEXT(VkCommandBuffer buffer, uint32_t bindingCount,
                          const VkVertexInputBindingDescription2EXT* bindings, uint32_t attributeCount,
                          const VkVertexInputAttributeDescription2EXT* attributes) {
    DrawRecorder& draws = drawsOf(buffer);
    GraphicsState& state = draws.dynamicState();
    VertexInputState input;
    for (const VkVertexInputBindingDescription2EXT& binding : std::span(bindings, bindingCount)) {
        requireWithinLimit(uint64_t{binding.binding} + 1, kMaxVertexBindings, "maxVertexInputBindings");
        draws.set(state.values.vertexStridesBytes[binding.binding], binding.stride);
        if (binding.inputRate != VK_VERTEX_INPUT_RATE_INSTANCE) continue;
        input.instanceRateBindings |= 1u << binding.binding;
        if (binding.divisor == 1) continue;
        input.dividedBindings |= 1u << binding.binding;
        input.divisors[binding.binding] = binding.divisor;
    }
    for (const VkVertexInputAttributeDescription2EXT& attribute : std::span(attributes, attributeCount)) {
        addAttribute(input, {attribute.location, attribute.binding, attribute.format, attribute.offset});
    }
    draws.set(state.vertexInput, input);
}

void cmdSetPrimitiveTopology(VkCommandBuffer buffer, VkPrimitiveTopology topology) {
    set(buffer, &GraphicsState::inputAssembly, &InputAssemblyState::topology, topology);
}

void cmdSetPrimitiveRestartEnable(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::inputAssembly, &InputAssemblyState::primitiveRestartEnable, enable);
}

void cmdSetTessellationDomainOriginEXT(VkCommandBuffer buffer, VkTessellationDomainOrigin origin) {
    set(buffer, &GraphicsState::tessellation, &TessellationState::domainOrigin, origin);
}

void cmdSetDepthClipNegativeOneToOneEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::viewport, &ViewportState::negativeOneToOne, enable);
}

void cmdSetViewport(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkViewport* viewports) {
    setPerViewport(buffer, &ViewportState::viewports, first, count, viewports);
}

void cmdSetViewportWithCount(VkCommandBuffer buffer, uint32_t count, const VkViewport* viewports) {
    cmdSetViewport(buffer, 0, count, viewports);
    set(buffer, &GraphicsState::viewport, &ViewportState::viewportCount, count);
}

void cmdSetScissor(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkRect2D* scissors) {
    setPerViewport(buffer, &ViewportState::scissors, first, count, scissors);
}

void cmdSetScissorWithCount(VkCommandBuffer buffer, uint32_t count, const VkRect2D* scissors) {
    cmdSetScissor(buffer, 0, count, scissors);
    set(buffer, &GraphicsState::viewport, &ViewportState::scissorCount, count);
}

void cmdSetRasterizationSamplesEXT(VkCommandBuffer buffer, VkSampleCountFlagBits samples) {
    set(buffer, &GraphicsState::multisample, &MultisampleState::rasterizationSamples, samples);
}

void cmdSetSampleMaskEXT(VkCommandBuffer buffer, VkSampleCountFlagBits /*samples*/, const VkSampleMask* mask) {
    set(buffer, &GraphicsState::multisample, &MultisampleState::sampleMask, mask ? mask[0] : ~0U);
}

void cmdSetAlphaToCoverageEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::multisample, &MultisampleState::alphaToCoverageEnable, enable);
}

void cmdSetAlphaToOneEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::multisample, &MultisampleState::alphaToOneEnable, enable);
}

void cmdSetSampleLocationsEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::multisample, &MultisampleState::sampleLocationsEnable, enable);
}

void cmdSetSampleLocationsEXT(VkCommandBuffer buffer, const VkSampleLocationsInfoEXT* info) {
    set(buffer, &GraphicsState::values, &StateValues::sampleLocations, patternOf(*info));
}

void cmdSetRasterizerDiscardEnable(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::rasterization, &RasterizationState::rasterizerDiscardEnable, enable);
}

void cmdSetRasterizationStreamEXT(VkCommandBuffer buffer, uint32_t stream) {
    set(buffer, &GraphicsState::rasterization, &RasterizationState::rasterizationStream, stream);
}

void cmdSetDepthClampEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::rasterization, &RasterizationState::depthClampEnable, enable);
}

void cmdSetDepthClampRangeEXT(VkCommandBuffer buffer, VkDepthClampModeEXT mode, const VkDepthClampRangeEXT* range) {
    set(buffer, &GraphicsState::viewport, &ViewportState::depthClamp, depthClampOf(mode, range));
}

void cmdSetDepthClipEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::rasterization, &RasterizationState::depthClip, enable ? DepthClip::On : DepthClip::Off);
}

void cmdSetPolygonModeEXT(VkCommandBuffer buffer, VkPolygonMode mode) {
    set(buffer, &GraphicsState::rasterization, &RasterizationState::polygonMode, mode);
}

void cmdSetProvokingVertexModeEXT(VkCommandBuffer buffer, VkProvokingVertexModeEXT mode) {
    set(buffer, &GraphicsState::rasterization, &RasterizationState::provokingVertexMode, mode);
}

void cmdSetConservativeRasterizationModeEXT(VkCommandBuffer buffer, VkConservativeRasterizationModeEXT mode) {
    set(buffer, &GraphicsState::rasterization, &RasterizationState::conservativeMode, mode);
}

// maxExtraPrimitiveOverestimationSize is zero, so the only valid size is the one already in force.
void cmdSetExtraPrimitiveOverestimationSizeEXT(VkCommandBuffer /*buffer*/, float /*size*/) {}

void cmdSetCullMode(VkCommandBuffer buffer, VkCullModeFlags mode) {
    set(buffer, &GraphicsState::rasterization, &RasterizationState::cullMode, mode);
}

void cmdSetFrontFace(VkCommandBuffer buffer, VkFrontFace frontFace) {
    set(buffer, &GraphicsState::rasterization, &RasterizationState::frontFace, frontFace);
}

void cmdSetLineRasterizationModeEXT(VkCommandBuffer buffer, VkLineRasterizationModeEXT mode) {
    set(buffer, &GraphicsState::rasterization, &RasterizationState::lineRasterizationMode, mode);
}

void cmdSetLineStippleEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::rasterization, &RasterizationState::stippledLineEnable, enable);
}

void cmdSetLineWidth(VkCommandBuffer buffer, float width) {
    set(buffer, &GraphicsState::values, &StateValues::lineWidth, width);
}

void cmdSetLineStipple(VkCommandBuffer buffer, uint32_t factor, uint16_t pattern) {
    set(buffer, &GraphicsState::values, &StateValues::lineStipple, {static_cast<uint16_t>(factor), pattern});
}

void cmdSetDepthBiasEnable(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::rasterization, &RasterizationState::depthBiasEnable, enable);
}

void cmdSetDepthBias(VkCommandBuffer buffer, float constantFactor, float clamp, float slopeFactor) {
    set(buffer, &GraphicsState::values, &StateValues::depthBias, {constantFactor, clamp, slopeFactor});
}

void cmdSetDepthBias2EXT(VkCommandBuffer buffer, const VkDepthBiasInfoEXT* info) {
    set(buffer, &GraphicsState::values, &StateValues::depthBias, depthBiasOf(*info));
}

void cmdSetDepthBoundsTestEnable(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::depthStencil, &DepthStencilState::depthBoundsTestEnable, enable);
}

void cmdSetDepthBounds(VkCommandBuffer buffer, float minDepth, float maxDepth) {
    set(buffer, &GraphicsState::values, &StateValues::minDepthBounds, minDepth);
    set(buffer, &GraphicsState::values, &StateValues::maxDepthBounds, maxDepth);
}

void cmdSetStencilTestEnable(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::depthStencil, &DepthStencilState::stencilTestEnable, enable);
}

void cmdSetStencilOp(VkCommandBuffer buffer, VkStencilFaceFlags faces, VkStencilOp failOp, VkStencilOp passOp,
                     VkStencilOp depthFailOp, VkCompareOp compareOp) {
    const StencilOps ops{failOp, passOp, depthFailOp, compareOp};
    if (faces & VK_STENCIL_FACE_FRONT_BIT) set(buffer, &GraphicsState::depthStencil, &DepthStencilState::front, ops);
    if (faces & VK_STENCIL_FACE_BACK_BIT) set(buffer, &GraphicsState::depthStencil, &DepthStencilState::back, ops);
}

void cmdSetStencilCompareMask(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t mask) {
    setStencilValue(buffer, faces, &StencilValues::compareMask, mask);
}

void cmdSetStencilWriteMask(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t mask) {
    setStencilValue(buffer, faces, &StencilValues::writeMask, mask);
}

void cmdSetStencilReference(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t reference) {
    setStencilValue(buffer, faces, &StencilValues::reference, reference);
    DrawRecorder& draws = drawsOf(buffer);
    auto& [front, back] = draws.dynamicState().values.givenReferences;
    if (faces & VK_STENCIL_FACE_FRONT_BIT) draws.set(front, reference);
    if (faces & VK_STENCIL_FACE_BACK_BIT) draws.set(back, reference);
}

void cmdSetDepthTestEnable(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::depthStencil, &DepthStencilState::depthTestEnable, enable);
}

void cmdSetDepthWriteEnable(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::depthStencil, &DepthStencilState::depthWriteEnable, enable);
}

void cmdSetDepthCompareOp(VkCommandBuffer buffer, VkCompareOp op) {
    set(buffer, &GraphicsState::depthStencil, &DepthStencilState::depthCompareOp, op);
}

void cmdSetColorBlendEnableEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkBool32* enables) {
    setPerAttachment(buffer, first, count, enables,
                     [](AttachmentBlend& blend, bool enable) { blend.blendEnable = enable; });
}

void cmdSetColorBlendEquationEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count,
                                 const VkColorBlendEquationEXT* equations) {
    setPerAttachment(buffer, first, count, equations, [](AttachmentBlend& blend, const VkColorBlendEquationEXT& given) {
        blend.color = {given.srcColorBlendFactor, given.dstColorBlendFactor, given.colorBlendOp};
        blend.alpha = {given.srcAlphaBlendFactor, given.dstAlphaBlendFactor, given.alphaBlendOp};
    });
}

void cmdSetColorBlendAdvancedEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count,
                                 const VkColorBlendAdvancedEXT* equations) {
    setPerAttachment(buffer, first, count, equations, [](AttachmentBlend& blend, const VkColorBlendAdvancedEXT& given) {
        blend.color = blend.alpha = {.op = given.advancedBlendOp};
        blend.advanced = advancedBlendOf(given);
        blend.advanced.clampsResults = given.clampResults;
    });
}

void cmdSetColorWriteMaskEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count,
                             const VkColorComponentFlags* masks) {
    setPerAttachment(buffer, first, count, masks,
                     [](AttachmentBlend& blend, VkColorComponentFlags mask) { blend.colorWriteMask = mask; });
}

void cmdSetLogicOpEnableEXT(VkCommandBuffer buffer, VkBool32 enable) {
    set(buffer, &GraphicsState::blend, &BlendState::logicOpEnable, enable);
}

void cmdSetLogicOpEXT(VkCommandBuffer buffer, VkLogicOp op) {
    set(buffer, &GraphicsState::blend, &BlendState::logicOp, op);
}

void cmdSetColorWriteEnableEXT(VkCommandBuffer buffer, uint32_t count, const VkBool32* enables) {
    set(buffer, &GraphicsState::blend, &BlendState::colorWriteEnables, colorWriteEnables({enables, count}));
}

void cmdSetBlendConstants(VkCommandBuffer buffer, const float constants[4]) {
    set(buffer, &GraphicsState::values, &StateValues::blendConstants,
        {constants[0], constants[1], constants[2], constants[3]});
}

void cmdSetPatchControlPointsEXT(VkCommandBuffer buffer, uint32_t count) {
    set(buffer, &GraphicsState::tessellation, &TessellationState::patchControlPoints, count);
}

// These two must repeat what the bound pipeline was created with, and a draw takes the mapping from there.
void cmdSetRenderingAttachmentLocations(VkCommandBuffer, const VkRenderingAttachmentLocationInfo*) {}
void cmdSetRenderingInputAttachmentIndices(VkCommandBuffer, const VkRenderingInputAttachmentIndexInfo*) {}

// Any draw may sample its attachments: it reads memory, which changes only when a barrier flushes the tiles.
void cmdSetAttachmentFeedbackLoopEnableEXT(VkCommandBuffer, VkImageAspectFlags) {}

// VK_EXT_extended_dynamic_state3 has these commands even where their features are off.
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
