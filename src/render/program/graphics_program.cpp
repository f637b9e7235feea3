#include "render/program/graphics_program.h"

#include <algorithm>

#include "render/description/topology.h"
#include "render/program/draw_plan.h"

namespace frisket {
namespace {

template <typename Predicate>
uint32_t colorsWhere(Predicate predicate) {
    uint32_t colors = 0;
    for (uint32_t i = 0; i < kMaxColorAttachments; ++i) colors |= predicate(i) ? 1U << i : 0;
    return colors;
}

bool rasterizesLines(const TessGeometryShaders& tessGeometry, const StateSnapshot& state) {
    const uint32_t corners = tessGeometry.corners() != 0 ? tessGeometry.corners() : topologyOf(state).corners;
    return corners == 2 || (corners == 3 && state.primitives.polygonMode == VK_POLYGON_MODE_LINE);
}

// What a program's routines are chosen for.
struct Request {
    const StateSnapshot& state;
    const TargetFormats& targets;
    bool countsInvocations;
    bool isInspected;
    bool hasLines;
};

// Decides which shortcuts the tiles may take with the fragment routine: sharing vectors, waiting, and hiding others.
void allowShortcuts(DrawRoutines& routines, const Reflection& shader, const FragmentKey& key, const Request& request) {
    const TargetFormats& targets = request.targets;
    const bool blends = std::ranges::any_of(key.colors, &ColorTarget::readsDestination);
    const bool readsOwnOutput = key.readsColorTarget || routines.traits.readsDepthStencil;
    const bool locksPixels = shader.hasMode(spv::ExecutionModePixelInterlockOrderedEXT) ||
                             shader.hasMode(spv::ExecutionModePixelInterlockUnorderedEXT);
    const bool locksSamples = shader.hasMode(spv::ExecutionModeSampleInterlockOrderedEXT) ||
                              shader.hasMode(spv::ExecutionModeSampleInterlockUnorderedEXT);
    routines.packing = {
        .quadsPerVector = key.lanes / kQuadPixels,
        .perSample = key.shadesPerSample,
        .separatesOverlap = blends || routines.placement.late.writes() || readsOwnOutput || locksPixels || locksSamples,
        .separatesSamples = locksPixels && key.shadesPerSample};
    routines.defersShading = !key.testsLate && !shader.hasSideEffects && !shader.usesSubgroups && !readsOwnOutput &&
                             !key.usesRasterCoverage && !request.countsInvocations && !request.isInspected;
    const uint32_t attached = colorsWhere([&](uint32_t i) { return targets.colors[i] != VK_FORMAT_UNDEFINED; });
    routines.isOpaque = routines.writtenColors == attached && !blends && !routines.traits.changesCoverage;
}

// Adds the fragment routine and the late test, unless nothing could tell whether the shader ran.
void addShading(DrawRoutines& routines, const ShaderProgram& program, const ResourceLayout& layout,
                const Request& request) {
    const Reflection& shader = program.reflection();
    routines.inputs = attachmentInputs(shader.inputAttachmentMask, request.state, request.targets);
    FragmentKey key = makeFragmentKey(program, request.state, request.targets, routines.inputs);
    routines.masksAfterTest = key.postDepthCoverage;
    const FragmentTraits traits = fragmentTraits(shader, key, routines.inputs);
    TestPlacement placement = placeTest(routines.placement.early, traits);
    // Where the shader has a say in the test, the inspector moves the whole test behind it, to see every sample's fate.
    const bool isWatchedLate = request.isInspected && !placement.countsEarly;
    if (isWatchedLate) placement = {.late = routines.placement.early, .countsEarly = false};
    const uint32_t written = colorsWhere([&](uint32_t i) { return key.colors[i].isWritten(); });
    if (written == 0 && placement.countsEarly && !shader.hasSideEffects && !request.countsInvocations) return;

    key.smoothsLines = request.hasLines && request.state.primitives.lineRasterizationMode ==
                                               VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT;
    key.lateTest = placement.late;
    key.testsLate = !placement.late.doesNothing() || isWatchedLate;
    routines.fragment = compileFragmentRoutine(program, layout, separateKey(key, shader));
    if (written != 0) routines.colors = compileColorRoutine(key.colors, key.samples, key.lanes);
    if (key.testsLate) routines.lateTest = compileQuadTest(placement.late, key.samples, exportsOf(shader), key.lanes);
    if (!request.isInspected) routines.fused.allow(*routines.fragment, program, layout, key);
    routines.traits = traits;
    routines.placement = placement;
    routines.writtenColors = written;
    routines.usesRasterCoverage = key.usesRasterCoverage;
    allowShortcuts(routines, shader, key, request);
}

}  // namespace

GraphicsProgram::GraphicsProgram(std::shared_ptr<const ShaderProgram> vertex,
                                 std::shared_ptr<const ShaderProgram> fragment, ResourceLayout layout,
                                 TessGeometryShaders tessGeometry)
    : vertex_(std::move(vertex)),
      fragment_(std::move(fragment)),
      tessGeometry_(std::move(tessGeometry)),
      layout_(std::move(layout)) {}

GraphicsProgram::~GraphicsProgram() = default;

const DrawRoutines& GraphicsProgram::routines(const StateSnapshot& state, const TargetFormats& targets,
                                              bool countsInvocations, bool isInspected) const {
    const Hash128 variant = Hasher()
                                .add(state.codeHash)
                                .add(hashBytes(&targets, sizeof targets))
                                .add(countsInvocations)
                                .add(isInspected)
                                .finish();
    const std::scoped_lock lock(mutex_);
    if (const auto known = variants_.find(variant); known != variants_.end()) return *known->second;
    return *variants_.emplace(variant, makeRoutines(state, targets, countsInvocations, isInspected)).first->second;
}

std::unique_ptr<DrawRoutines> GraphicsProgram::makeRoutines(const StateSnapshot& state, const TargetFormats& targets,
                                                            bool countsInvocations, bool isInspected) const {
    const bool rasterizes = !state.primitives.rasterizerDiscardEnable;
    const AttachmentMap& map = state.attachmentMap;
    const TestKey test =
        normalize(state.depthStencil, map.testsDepth ? depthFormatOf(targets.depth) : DepthFormat::None,
                  map.testsStencil && targets.stencil != VK_FORMAT_UNDEFINED);
    auto routines = std::make_unique<DrawRoutines>();
    const bool hasLines = rasterizes && rasterizesLines(tessGeometry_, state);
    if (rasterizes) routines->placement.early = test;
    if (rasterizes && fragment_)
        addShading(*routines, *fragment_, layout_, {state, targets, countsInvocations, isInspected, hasLines});
    if (!routines->placement.early.doesNothing()) {
        routines->earlyTest = compileBlockTest(routines->placement.early, state.multisample.rasterizationSamples);
    }
    const VaryingLayout varyings = routines->fragment ? varyingLayout(fragment_->reflection()) : VaryingLayout{};
    addVertexStages(*routines, makeVertexInterface(*vertex_, state, varyings),
                    hasLines && state.primitives.stippledLineEnable);
    return routines;
}

void GraphicsProgram::prepareShaders(const StateSnapshot& state, const TargetFormats& targets) const {
    if (fragment_) {
        const Reflection& shader = fragment_->reflection();
        const std::vector<AttachmentInput> inputs = attachmentInputs(shader.inputAttachmentMask, state, targets);
        compileFragmentRoutine(*fragment_, layout_,
                               separateKey(makeFragmentKey(*fragment_, state, targets, inputs), shader));
    }
    if (!vertex_) return;
    // Tessellation and geometry shaders write what the fragment shader reads, which is likely to be all they have.
    const ShaderProgram& last = tessGeometry_.geometry     ? *tessGeometry_.geometry
                                : tessGeometry_.evaluation ? *tessGeometry_.evaluation
                                                           : *vertex_;
    DrawRoutines routines;
    addVertexStages(routines, makeVertexInterface(*vertex_, state, {.locations = outputLocations(last.reflection())}),
                    /*stipples=*/false);
}

void GraphicsProgram::addVertexStages(DrawRoutines& routines, const VertexInterface& interface, bool stipples) const {
    // Transform feedback and stipple need whole primitives in their order, as the later shaders do.
    if (tessGeometry_.evaluation || tessGeometry_.geometry || !vertex_->reflection().captures.empty() || stipples) {
        routines.tessGeometry = compileTessGeometryRoutines(*vertex_, tessGeometry_, layout_, interface);
    }
    routines.vertex =
        routines.tessGeometry ? routines.tessGeometry->vertex : compileVertexRoutine(*vertex_, layout_, interface);
}

}  // namespace frisket
