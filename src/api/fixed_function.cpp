#include "api/fixed_function.h"

#include <algorithm>
#include <span>

#include "api/structures.h"
#include "api/vertex_attributes.h"

namespace frisket::api {
namespace {

StencilOps opsOf(const VkStencilOpState& face) { return {face.failOp, face.passOp, face.depthFailOp, face.compareOp}; }

// Only the low 8 bits count.
StencilValues valuesOf(const VkStencilOpState& face) {
    return {static_cast<uint8_t>(face.compareMask), static_cast<uint8_t>(face.writeMask),
            static_cast<uint8_t>(face.reference)};
}

AttachmentBlend blendOf(const VkPipelineColorBlendAttachmentState& info) {
    return {.color = {info.srcColorBlendFactor, info.dstColorBlendFactor, info.colorBlendOp},
            .alpha = {info.srcAlphaBlendFactor, info.dstAlphaBlendFactor, info.alphaBlendOp},
            .blendEnable = info.blendEnable != VK_FALSE,
            .colorWriteMask = static_cast<uint8_t>(info.colorWriteMask)};
}

// VK_ATTACHMENT_UNUSED is the largest number.
uint8_t mappedNumber(uint32_t number) { return std::min<uint32_t>(number, AttachmentMap::kUnmapped); }

// Null maps each attachment to its own index.
AttachmentMap::PerColor readMap(const uint32_t* numbers, uint32_t count) {
    AttachmentMap::PerColor map = AttachmentMap{}.outputLocations;
    if (!numbers) return map;
    map.fill(AttachmentMap::kUnmapped);
    for (uint32_t i = 0; i < count; ++i) map.at(i) = mappedNumber(numbers[i]);
    return map;
}

void readExtensions(const VkPipelineRasterizationStateCreateInfo& info, GraphicsState& state) {
    RasterizationState& rasterization = state.rasterization;
    if (const auto* clip = findInChain<VkPipelineRasterizationDepthClipStateCreateInfoEXT>(info)) {
        rasterization.depthClip = clip->depthClipEnable ? DepthClip::On : DepthClip::Off;
    }
    if (const auto* provoking = findInChain<VkPipelineRasterizationProvokingVertexStateCreateInfoEXT>(info)) {
        rasterization.provokingVertexMode = provoking->provokingVertexMode;
    }
    if (const auto* stream = findInChain<VkPipelineRasterizationStateStreamCreateInfoEXT>(info)) {
        rasterization.rasterizationStream = static_cast<uint8_t>(stream->rasterizationStream);
    }
    if (const auto* conservative = findInChain<VkPipelineRasterizationConservativeStateCreateInfoEXT>(info)) {
        rasterization.conservativeMode = conservative->conservativeRasterizationMode;
    }
    if (const auto* lines = findInChain<VkPipelineRasterizationLineStateCreateInfoEXT>(info)) {
        rasterization.lineRasterizationMode = lines->lineRasterizationMode;
        rasterization.stippledLineEnable = lines->stippledLineEnable;
        state.values.lineStipple = {static_cast<uint16_t>(lines->lineStippleFactor), lines->lineStipplePattern};
    }
}

}  // namespace

// The grid is one pixel.
SamplePattern patternOf(const VkSampleLocationsInfoEXT& info) {
    const auto sixteenths = [](float pixels) {
        return static_cast<uint8_t>(pixels > 0 ? std::min(pixels * 16 + 0.5F, 15.0F) : 0);
    };
    SamplePattern pattern;
    for (uint32_t i = 0; i < std::min(info.sampleLocationsCount, kMaxSamples); ++i) {
        pattern.place(i, {sixteenths(info.pSampleLocations[i].x), sixteenths(info.pSampleLocations[i].y)});
    }
    return pattern;
}

DepthClamp depthClampOf(VkDepthClampModeEXT mode, const VkDepthClampRangeEXT* range) {
    return mode == VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT ? DepthClamp{mode, *range} : DepthClamp{};
}

StateSet readDynamicStates(const VkPipelineDynamicStateCreateInfo* info) {
    StateSet states;
    for (uint32_t i = 0; info && i < info->dynamicStateCount; ++i) states |= statesOf(info->pDynamicStates[i]);
    return states;
}

uint8_t colorWriteEnables(std::span<const VkBool32> enables) {
    uint8_t bits = 0xff;
    for (size_t i = 0; i < enables.size() && i < kMaxColorAttachments; ++i) {
        if (!enables[i]) bits &= ~(1u << i);
    }
    return bits;
}

void readState(const VkPipelineVertexInputStateCreateInfo& info, GraphicsState& state) {
    for (const auto& binding : std::span(info.pVertexBindingDescriptions, info.vertexBindingDescriptionCount)) {
        state.values.vertexStridesBytes.at(binding.binding) = static_cast<uint16_t>(binding.stride);
        if (binding.inputRate == VK_VERTEX_INPUT_RATE_INSTANCE) {
            state.vertexInput.instanceRateBindings |= 1u << binding.binding;
        }
    }
    for (const auto& attribute : std::span(info.pVertexAttributeDescriptions, info.vertexAttributeDescriptionCount)) {
        addAttribute(state.vertexInput, attribute);
    }
    const auto* divisors = findInChain<VkPipelineVertexInputDivisorStateCreateInfoEXT>(info);
    for (uint32_t i = 0; divisors && i < divisors->vertexBindingDivisorCount; ++i) {
        const auto [binding, divisor] = divisors->pVertexBindingDivisors[i];
        state.vertexInput.divisors.at(binding) = divisor;
        if (divisor != 1) state.vertexInput.dividedBindings |= 1u << binding;
    }
}

void readState(const VkPipelineInputAssemblyStateCreateInfo& info, GraphicsState& state) {
    state.inputAssembly.topology = info.topology;
    state.inputAssembly.primitiveRestartEnable = info.primitiveRestartEnable;
}

void readState(const VkPipelineTessellationStateCreateInfo& info, GraphicsState& state) {
    state.tessellation.patchControlPoints = info.patchControlPoints;
    if (const auto* origin = findInChain<VkPipelineTessellationDomainOriginStateCreateInfo>(info)) {
        state.tessellation.domainOrigin = origin->domainOrigin;
    }
}

void readState(const VkPipelineViewportStateCreateInfo& info, StateSet dynamicStates, GraphicsState& state) {
    ViewportState& viewport = state.viewport;
    if (const auto* control = findInChain<VkPipelineViewportDepthClipControlCreateInfoEXT>(info)) {
        viewport.negativeOneToOne = control->negativeOneToOne;
    }
    const auto* clamp = findInChain<VkPipelineViewportDepthClampControlCreateInfoEXT>(info);
    if (clamp && !dynamicStates.has(State::DepthClampRange)) {
        viewport.depthClamp = depthClampOf(clamp->depthClampMode, clamp->pDepthClampRange);
    }
    viewport.viewportCount = info.viewportCount;
    viewport.scissorCount = info.scissorCount;
    if (!dynamicStates.has(State::Viewports)) {
        for (uint32_t i = 0; i < info.viewportCount; ++i) viewport.viewports.at(i) = info.pViewports[i];
    }
    if (!dynamicStates.has(State::Scissors)) {
        for (uint32_t i = 0; i < info.scissorCount; ++i) viewport.scissors.at(i) = info.pScissors[i];
    }
}

void readState(const VkPipelineRasterizationStateCreateInfo& info, GraphicsState& state) {
    RasterizationState& rasterization = state.rasterization;
    rasterization.polygonMode = info.polygonMode;
    rasterization.cullMode = info.cullMode;
    rasterization.frontFace = info.frontFace;
    rasterization.rasterizerDiscardEnable = info.rasterizerDiscardEnable;
    rasterization.depthClampEnable = info.depthClampEnable;
    rasterization.depthBiasEnable = info.depthBiasEnable;
    state.values.depthBias = depthBiasOf(info);
    state.values.lineWidth = info.lineWidth;
    readExtensions(info, state);
}

void readState(const VkPipelineMultisampleStateCreateInfo& info, StateSet dynamicStates, GraphicsState& state) {
    MultisampleState& multisample = state.multisample;
    multisample.rasterizationSamples = info.rasterizationSamples;
    if (info.pSampleMask && !dynamicStates.has(State::SampleMask)) multisample.sampleMask = info.pSampleMask[0];
    for (uint32_t samples = 2; info.sampleShadingEnable && samples <= kMaxSamples; samples *= 2) {
        if (info.minSampleShading * static_cast<float>(samples) > 1) multisample.sampleShadingCounts |= samples;
    }
    multisample.alphaToCoverageEnable = info.alphaToCoverageEnable;
    multisample.alphaToOneEnable = info.alphaToOneEnable;
    if (const auto* locations = findInChain<VkPipelineSampleLocationsStateCreateInfoEXT>(info)) {
        multisample.sampleLocationsEnable = locations->sampleLocationsEnable;
        const bool mayBeEnabled = locations->sampleLocationsEnable || dynamicStates.has(State::SampleLocationsEnable);
        if (mayBeEnabled && !dynamicStates.has(State::SampleLocations))
            state.values.sampleLocations = patternOf(locations->sampleLocationsInfo);
    }
}

void readState(const VkPipelineDepthStencilStateCreateInfo& info, GraphicsState& state) {
    DepthStencilState& depthStencil = state.depthStencil;
    depthStencil.depthTestEnable = info.depthTestEnable;
    depthStencil.depthWriteEnable = info.depthWriteEnable;
    depthStencil.depthCompareOp = info.depthCompareOp;
    depthStencil.depthBoundsTestEnable = info.depthBoundsTestEnable;
    depthStencil.stencilTestEnable = info.stencilTestEnable;
    depthStencil.front = opsOf(info.front);
    depthStencil.back = opsOf(info.back);
    state.values.stencilFront = valuesOf(info.front);
    state.values.stencilBack = valuesOf(info.back);
    state.values.givenReferences = {info.front.reference, info.back.reference};
    state.values.minDepthBounds = info.minDepthBounds;
    state.values.maxDepthBounds = info.maxDepthBounds;
}

void readState(const VkPipelineColorBlendStateCreateInfo& info, StateSet dynamicStates, GraphicsState& state) {
    state.blend.logicOpEnable = info.logicOpEnable;
    state.blend.logicOp = info.logicOp;
    if (!dynamicStates.hasAll({State::BlendEnables, State::BlendEquations, State::ColorWriteMasks})) {
        for (uint32_t i = 0; i < info.attachmentCount; ++i)
            state.blend.attachments.at(i) = blendOf(info.pAttachments[i]);
    }
    if (const auto* advanced = findInChain<VkPipelineColorBlendAdvancedStateCreateInfoEXT>(info)) {
        for (AttachmentBlend& blend : state.blend.attachments) blend.advanced = advancedBlendOf(*advanced);
    }
    if (const auto* writes = findInChain<VkPipelineColorWriteCreateInfoEXT>(info);
        writes && writes->pColorWriteEnables) {
        state.blend.colorWriteEnables = colorWriteEnables({writes->pColorWriteEnables, writes->attachmentCount});
    }
    for (size_t i = 0; i < 4; ++i) state.values.blendConstants[i] = info.blendConstants[i];
}

void readState(const VkRenderingAttachmentLocationInfo& info, GraphicsState& state) {
    state.attachmentMap.outputLocations = readMap(info.pColorAttachmentLocations, info.colorAttachmentCount);
}

void readState(const VkRenderingInputAttachmentIndexInfo& info, GraphicsState& state) {
    AttachmentMap& map = state.attachmentMap;
    map.colorInputIndices = readMap(info.pColorAttachmentInputIndices, info.colorAttachmentCount);
    if (info.pDepthInputAttachmentIndex) map.depthInputIndex = mappedNumber(*info.pDepthInputAttachmentIndex);
    if (info.pStencilInputAttachmentIndex) map.stencilInputIndex = mappedNumber(*info.pStencilInputAttachmentIndex);
}

}  // namespace frisket::api
