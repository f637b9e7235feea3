#include "render/graphics_program.h"

#include <algorithm>

#include "base/settings.h"
#include "render/draw_plan.h"
#include "render/topology.h"

namespace frisket {
namespace {

template <typename Predicate>
uint32_t colorsWhere(const FragmentKey& key, Predicate predicate) {
    uint32_t colors = 0;
    for (uint32_t i = 0; i < kMaxColorAttachments; ++i) colors |= predicate(key.colors[i], i) ? 1U << i : 0;
    return colors;
}

bool rasterizesLines(const StageShaders& stages, const GraphicsState& state) {
    const uint32_t corners = stages.corners() != 0 ? stages.corners() : topologyOf(state).corners;
    return corners == 2 || (corners == 3 && state.rasterization.polygonMode == VK_POLYGON_MODE_LINE);
}

// Adds the fragment routine and the late test, unless nothing could tell whether the shader ran.
void addShading(DrawRoutines& routines, const ShaderProgram& program, const ResourceLayout& layout,
                const GraphicsState& state, const TargetFormats& targets, bool countsInvocations, bool hasLines,
                bool isInspected) {
    const Reflection& shader = program.reflection();
    FragmentKey key = makeFragmentKey(shader, state, targets);
    routines.masksAfterTest = key.postDepthCoverage;
    const FragmentTraits traits = fragmentTraits(shader, key, targets);
    TestPlacement placement = placeTest(routines.placement.early, traits);
    // The inspector watches every sample that such a shader leaves arrive at the whole test.
    const bool isWatchedLate = isInspected && !placement.countsEarly;
    if (isWatchedLate) placement = {.late = routines.placement.early, .countsEarly = false};
    const uint32_t written = colorsWhere(key, [](const ColorTarget& color, uint32_t) { return color.isWritten(); });
    if (written == 0 && placement.countsEarly && !shader.hasSideEffects && !countsInvocations) return;

    key.smoothsLines =
        hasLines && state.rasterization.lineRasterizationMode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT;
    key.testsLate = !placement.late.doesNothing() || isWatchedLate;
    key.countsSamples = !placement.countsEarly;
    routines.fragment = compileFragmentRoutine(program, layout, key);
    if (settings().widening != Widening::Off && ignoresWidth(shader) && !isInspected) {
        FragmentKey wideKey = key;
        wideKey.lanes *= 2;
        routines.wide.allow([&program, &layout, wideKey] { return compileFragmentRoutine(program, layout, wideKey); });
    }
    if (key.testsLate) {
        const ShaderExports exports{traits.depthExport != DepthExport::None, traits.exportsReference};
        routines.lateTest = compileQuadTest(placement.late, key.samples, exports);
    }

    const uint32_t blended =
        colorsWhere(key, [](const ColorTarget& color, uint32_t) { return color.readsDestination(); });
    const uint32_t attached =
        colorsWhere(key, [&](const ColorTarget&, uint32_t i) { return targets.colors[i] != VK_FORMAT_UNDEFINED; });
    const bool readsOwnColors = (shader.inputAttachmentMask & targets.colorFeedbackInputs) != 0;
    const bool locksPixels = shader.hasMode(spv::ExecutionModePixelInterlockOrderedEXT) ||
                             shader.hasMode(spv::ExecutionModePixelInterlockUnorderedEXT);
    const bool locksSamples = shader.hasMode(spv::ExecutionModeSampleInterlockOrderedEXT) ||
                              shader.hasMode(spv::ExecutionModeSampleInterlockUnorderedEXT);
    routines.traits = traits;
    routines.placement = placement;
    routines.packing = {
        .quadsPerVector = key.lanes / kQuadPixels,
        .perSample = key.shadesPerSample,
        .separatesOverlap = blended != 0 || readsOwnColors || traits.readsDepthStencil || locksPixels || locksSamples,
        .separatesSamples = locksPixels && key.shadesPerSample};
    routines.writtenColors = written;
    routines.readInputs = shader.inputAttachmentMask;
    routines.usesRasterCoverage = key.usesRasterCoverage;
    routines.defersShading = !key.testsLate && !shader.hasSideEffects && !shader.usesSubgroups && !readsOwnColors &&
                             !traits.readsDepthStencil && !key.usesRasterCoverage && !countsInvocations && !isInspected;
    routines.isOpaque = written == attached && blended == 0 && !traits.changesCoverage;
}

}  // namespace

TargetFormats targetFormats(const PassDescription& pass, uint32_t subpassIndex) {
    const Subpass& subpass = pass.subpasses[subpassIndex];
    const auto formatOf = [&](uint32_t attachment) {
        return attachment == VK_ATTACHMENT_UNUSED ? VK_FORMAT_UNDEFINED : pass.attachments[attachment].format;
    };
    TargetFormats targets{
        .depth = formatOf(subpass.depth), .stencil = formatOf(subpass.stencil), .viewMask = subpass.viewMask};
    for (size_t i = 0; i < subpass.colors.size() && i < kMaxColorAttachments; ++i)
        targets.colors[i] = formatOf(subpass.colors[i]);
    for (size_t i = 0; i < subpass.inputs.size() && i < kMaxInputAttachments; ++i) {
        const uint32_t input = subpass.inputs[i];
        if (input == VK_ATTACHMENT_UNUSED) continue;
        const PassAttachment& attachment = pass.attachments[input];
        targets.inputs[i] = attachment.format;
        targets.inputSamples[i] = std::max(attachment.surface.samples, attachment.stencil.samples);
        if (std::ranges::find(subpass.colors, input) != subpass.colors.end()) targets.colorFeedbackInputs |= 1U << i;
        if (input == subpass.depth || input == subpass.stencil) targets.depthStencilFeedbackInputs |= 1U << i;
    }
    return targets;
}

GraphicsProgram::GraphicsProgram(std::shared_ptr<const ShaderProgram> vertex,
                                 std::shared_ptr<const ShaderProgram> fragment, ResourceLayout layout,
                                 StageShaders stages)
    : vertex_(std::move(vertex)),
      fragment_(std::move(fragment)),
      stages_(std::move(stages)),
      layout_(std::move(layout)) {}

GraphicsProgram::~GraphicsProgram() = default;

const DrawRoutines& GraphicsProgram::routines(const GraphicsState& state, const TargetFormats& targets,
                                              bool countsInvocations, bool isInspected) const {
    const bool rasterizes = !state.rasterization.rasterizerDiscardEnable;
    const TestKey test =
        normalize(state.depthStencil, depthFormatOf(targets.depth), targets.stencil != VK_FORMAT_UNDEFINED);
    const Hash128 variant = Hasher()
                                .add(hashBytes(&state.vertexInput, sizeof state.vertexInput))
                                .add(hashBytes(&state.blend, sizeof state.blend))
                                .add(hashBytes(&targets, sizeof targets))
                                .add(state.inputAssembly)
                                .add(state.rasterization)
                                .add(state.multisample)
                                .add(test)
                                .add(countsInvocations)
                                .add(isInspected)
                                .finish();

    const std::scoped_lock lock(mutex_);
    if (const auto known = variants_.find(variant); known != variants_.end()) return *known->second;

    auto routines = std::make_unique<DrawRoutines>();
    const bool hasLines = rasterizes && rasterizesLines(stages_, state);
    if (rasterizes) routines->placement.early = test;
    if (rasterizes && fragment_)
        addShading(*routines, *fragment_, layout_, state, targets, countsInvocations, hasLines, isInspected);
    if (!routines->placement.early.doesNothing()) {
        routines->earlyTest = compileBlockTest(routines->placement.early, state.multisample.rasterizationSamples);
    }
    const VaryingLayout varyings = routines->fragment ? varyingLayout(fragment_->reflection()) : VaryingLayout{};
    const VertexKey key = makeVertexKey(*vertex_, state, varyings);
    // Transform feedback and stipple need whole primitives in their order, as the later shaders do.
    if (stages_.evaluation || stages_.geometry || !vertex_->reflection().captures.empty() ||
        (hasLines && state.rasterization.stippledLineEnable)) {
        routines->stages = compileStageRoutines(*vertex_, stages_, layout_, key);
    }
    routines->vertex = routines->stages ? routines->stages->vertex : compileVertexRoutine(*vertex_, layout_, key);
    return *variants_.emplace(variant, std::move(routines)).first->second;
}

}  // namespace frisket
