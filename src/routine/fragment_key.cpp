#include "routine/fragment_key.h"

#include <algorithm>

#include "format/format_info.h"
#include "shader/program/program.h"

namespace frisket {
namespace {

uint8_t channelsOf(const FormatInfo& format) {
    uint8_t channels = 0;
    for (uint32_t channel = 0; channel < 4; ++channel) channels |= format.hasChannel(channel) ? 1U << channel : 0;
    return channels;
}

bool writesLocation(const Reflection& shader, uint32_t location) {
    return std::ranges::any_of(shader.outputs, [&](const InterfaceSlot& slot) { return slot.location == location; });
}

ColorTarget colorTarget(VkFormat formatId, const BlendState& state, uint32_t attachment, uint32_t location) {
    const FormatInfo& format = formatInfo(formatId);
    const auto& [color, alpha] = state.blendEquations[attachment];
    AttachmentBlend blend{color, alpha, state.advancedBlends[attachment], state.blendEnables[attachment]};
    const uint8_t writeMask = state.colorWriteMasks[attachment] & channelsOf(format);
    if (writeMask == 0 || (state.colorWriteEnables >> attachment & 1) == 0) return {};

    // A logic operation turns blending off even for the formats that it does not apply to.
    const bool replaces = blend.color == BlendEquation{} && blend.alpha == BlendEquation{};
    if (!blend.blendEnable || replaces || state.logicOpEnable || format.isInteger()) blend = {};
    blend.colorWriteMask = writeMask;
    const bool takesLogicOp = state.logicOpEnable && !format.isFloat() && !format.isSrgb();
    return {formatId, location, blend, takesLogicOp ? state.logicOp : VK_LOGIC_OP_COPY};
}

uint16_t writtenChannels(const Reflection& shader, uint32_t location, uint32_t index) {
    uint16_t channels = 0;
    for (const InterfaceSlot& slot : shader.outputs) {
        if (slot.location == location && slot.index == index) channels |= 1U << slot.component;
    }
    return channels;
}

// Alpha-to-one goes by the type of the first output, whichever one it replaces.
bool firstOutputIsInteger(const Reflection& shader) {
    return std::ranges::any_of(
        shader.outputs, [](const InterfaceSlot& slot) { return slot.word() == 0 && slot.index == 0 && !slot.isFloat; });
}

// An alpha that the shader does not write is one, which is all that alpha-to-one needs.
void addSources(ColorTarget& target, const Reflection& shader, bool alphaToOne) {
    const bool dropsAlpha = alphaToOne && !formatInfo(target.format).isInteger() && !firstOutputIsInteger(shader);
    for (uint32_t index = 0; index < target.writtenChannels.size(); ++index)
        target.writtenChannels[index] = writtenChannels(shader, target.location, index) & (dropsAlpha ? 0x7 : 0xf);
}

DepthExport depthExport(const Reflection& shader, const FragmentKey& key) {
    if (!shader.writes(spv::BuiltInFragDepth)) return DepthExport::None;
    // The promise is about FragCoord.z, which is not the depth of each sample.
    if (key.samples > 1 || key.isCoarse) return DepthExport::Any;
    if (shader.hasMode(spv::ExecutionModeDepthGreater)) return DepthExport::Greater;
    if (shader.hasMode(spv::ExecutionModeDepthLess)) return DepthExport::Less;
    return shader.hasMode(spv::ExecutionModeDepthUnchanged) ? DepthExport::Unchanged : DepthExport::Any;
}

bool seesCoverage(const Reflection& shader) {
    return shader.reads(spv::BuiltInSampleMask) || shader.usesInterpolateAt ||
           std::ranges::any_of(shader.inputs, [](const InterfaceSlot& s) { return s.sampling == Sampling::Centroid; });
}

}  // namespace

bool ColorTarget::readsDestination() const {
    return isWritten() &&
           (blend.blendEnable || logicOp != VK_LOGIC_OP_COPY || blend.colorWriteMask != channelsOf(formatInfo(format)));
}

FragmentKey makeFragmentKey(const ShaderProgram& program, const StateSnapshot& state, const TargetFormats& targets,
                            std::span<const AttachmentInput> inputs, bool isCoarse) {
    const Reflection& shader = program.reflection();
    FragmentKey key{.lanes = static_cast<uint8_t>(program.lanes()), .isCoarse = isCoarse};
    for (uint32_t attachment = 0; attachment < kMaxColorAttachments; ++attachment) {
        const uint32_t location = state.attachmentMap.outputLocations[attachment];
        if (targets.colors[attachment] == VK_FORMAT_UNDEFINED || !writesLocation(shader, location)) continue;
        ColorTarget& target = key.colors[attachment];
        target = colorTarget(targets.colors[attachment], state.blend, attachment, location);
        if (target.isWritten()) addSources(target, shader, state.multisample.alphaToOneEnable);
    }
    for (const AttachmentInput& input : inputs) {
        key.inputFormats[input.index] = input.format;
        key.inputSamples[input.index] = input.samples;
        key.readsColorTarget |= input.isColorTarget;
    }
    const MultisampleState& multisample = state.multisample;
    key.samples = multisample.rasterizationSamples;
    key.shadesPerSample =
        key.samples > 1 && ((multisample.sampleShadingCounts & key.samples) != 0 || shader.shadesPerSample);
    key.alphaToCoverage = multisample.alphaToCoverageEnable;
    key.usesRasterCoverage = (key.samples > 1 || isCoarse) && seesCoverage(shader);
    key.multiview = targets.viewMask != 0 && (shader.reads(spv::BuiltInLayer) || shader.reads(spv::BuiltInViewIndex));
    key.seesViewZero = !key.multiview || state.attachmentMap.fragmentsSeeViewZero;
    key.hasOwnSampleLocations = key.usesRasterCoverage && hasOwnSampleLocations(multisample);
    key.postDepthCoverage = shader.hasMode(spv::ExecutionModePostDepthCoverage);
    key.countsSamples = !placeTest({}, fragmentTraits(shader, key, inputs)).countsEarly;
    return key;
}

FragmentKey separateKey(const FragmentKey& fused, const Reflection& shader) {
    FragmentKey key = fused;
    key.isSeparate = true;
    key.colors = {};
    key.lateTest = {};
    // Samples are counted late whenever the shader has a say in the test, whatever that test is.
    key.testsLate = key.countsSamples;
    const bool seesSamples =
        key.shadesPerSample || key.usesRasterCoverage || key.alphaToCoverage || shader.writes(spv::BuiltInSampleMask);
    if (!seesSamples && key.samples <= kSamplesPerWord) key.samples = 1;
    return key;
}

FragmentTraits fragmentTraits(const Reflection& shader, const FragmentKey& key,
                              std::span<const AttachmentInput> inputs) {
    // Early-and-late tests are simply early when the shader has nothing to say to them.
    const bool earlyAndLate = shader.hasMode(spv::ExecutionModeEarlyAndLateFragmentTestsAMD);
    const bool exports =
        shader.hasMode(spv::ExecutionModeDepthReplacing) || shader.hasMode(spv::ExecutionModeStencilRefReplacingEXT);
    return {.earlyFragmentTests = shader.hasMode(spv::ExecutionModeEarlyFragmentTests) || (earlyAndLate && !exports),
            .changesCoverage = shader.discards || shader.writes(spv::BuiltInSampleMask) || key.alphaToCoverage,
            .depthExport = depthExport(shader, key),
            .exportsReference = shader.writes(spv::BuiltInFragStencilRefEXT),
            .readsDepthStencil = std::ranges::any_of(inputs, &AttachmentInput::isDepthStencilTarget),
            .hasSideEffects = shader.hasSideEffects};
}

ShaderExports exportsOf(const Reflection& fragmentShader) {
    return {fragmentShader.writes(spv::BuiltInFragDepth), fragmentShader.writes(spv::BuiltInFragStencilRefEXT)};
}

bool seesVertexOrder(const Reflection& fragmentShader) {
    return !fragmentShader.vertexInputs.empty() ||
           std::ranges::any_of(fragmentShader.inputs, &InterfaceSlot::isBarycentric);
}

VaryingLayout varyingLayout(const Reflection& fragmentShader) {
    VaryingLayout layout{.clipDistances = static_cast<uint8_t>(fragmentShader.clipDistanceCount),
                         .cullDistances = static_cast<uint8_t>(fragmentShader.cullDistanceCount),
                         .hasInterpolants = 1};
    for (const InterfaceSlot& slot : fragmentShader.inputs) {
        if (!slot.isBarycentric()) layout.locations |= 1U << slot.location;
        if (slot.interpolation == Interpolation::NoPerspective) layout.hasPosition = 1;
    }
    return layout;
}

}  // namespace frisket
