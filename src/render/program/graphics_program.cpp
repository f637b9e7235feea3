#include "render/program/graphics_program.h"

#include <algorithm>

#include "render/description/topology.h"
#include "render/program/draw_plan.h"
#include "routine/coarse_routine.h"

namespace frisket {
namespace {

template <typename Predicate>
uint32_t colorsWhere(Predicate predicate) {
    uint32_t colors = 0;
    for (uint32_t i = 0; i < kMaxColorAttachments; ++i) colors |= predicate(i) ? 1U << i : 0;
    return colors;
}

// What a program's routines are chosen for.
struct Request {
    const StateSnapshot& state;
    const TargetFormats& targets;
    bool countsInvocations;
    bool isInspected;
    bool hasLines;
    const Reflection& lastShader;  // before the rasterizer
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
    if (routines.coarse) routines.coarse->shadesInTurn = readsOwnOutput || locksPixels || locksSamples;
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
    std::unique_ptr<CoarseRules> coarse = CoarseRules::of(request.lastShader, shader, request.state, request.targets);
    FragmentKey key = makeFragmentKey(program, request.state, request.targets, routines.inputs, coarse != nullptr);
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
    routines.fragment = coarse ? compileCoarseRoutine(program, layout, separateKey(key, shader))
                               : compileFragmentRoutine(program, layout, separateKey(key, shader));
    if (written != 0) routines.colors = compileColorRoutine(key.colors, key.samples, key.lanes);
    if (key.testsLate) routines.lateTest = compileQuadTest(placement.late, key.samples, exportsOf(shader), key.lanes);
    if (!request.isInspected && !coarse) routines.fused.allow(*routines.fragment, program, layout, key);
    routines.coarse = std::move(coarse);
    routines.traits = traits;
    routines.placement = placement;
    routines.writtenColors = written;
    routines.usesRasterCoverage = key.usesRasterCoverage;
    allowShortcuts(routines, shader, key, request);
}

}  // namespace

GraphicsProgram::GraphicsProgram(std::shared_ptr<const ShaderProgram> vertex,
                                 std::shared_ptr<const ShaderProgram> fragment, ResourceLayout layout,
                                 TessGeometryShaders tessGeometry, MeshShaders mesh)
    : vertex_(std::move(vertex)),
      fragment_(std::move(fragment)),
      tessGeometry_(std::move(tessGeometry)),
      mesh_(std::move(mesh)),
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
    const uint32_t corners = rasterizes ? cornersWith(state) : 0;
    const bool hasLines = corners == 2 || (corners == 3 && state.primitives.polygonMode == VK_POLYGON_MODE_LINE);
    if (rasterizes) routines->placement.early = test;
    if (rasterizes && fragment_)
        addShading(*routines, *fragment_, layout_,
                   {state, targets, countsInvocations, isInspected, hasLines, lastShader()});
    if (!routines->placement.early.doesNothing()) {
        routines->earlyTest = compileBlockTest(routines->placement.early, state.multisample.rasterizationSamples);
    }
    if (routines->fragment && seesVertexOrder(fragment_->reflection())) routines->seenCorners = corners;
    VaryingLayout varyings = routines->fragment ? varyingLayout(fragment_->reflection()) : VaryingLayout{};
    varyings.hasShadingRate = routines->coarse && routines->coarse->readsPrimitiveRate;
    addGeometryStages(*routines, state, varyings, hasLines && state.primitives.stippledLineEnable);
    return routines;
}

void GraphicsProgram::prepareShaders(const StateSnapshot& state, const TargetFormats& targets) const {
    if (fragment_) {
        const Reflection& shader = fragment_->reflection();
        const std::vector<AttachmentInput> inputs = attachmentInputs(shader.inputAttachmentMask, state, targets);
        compileFragmentRoutine(*fragment_, layout_,
                               separateKey(makeFragmentKey(*fragment_, state, targets, inputs), shader));
    }
    if (mesh_.mesh) compileMeshRoutines(mesh_, layout_, {}, /*stipples=*/false);
    if (!vertex_) return;
    // Tessellation and geometry shaders write what the fragment shader reads, which is likely to be all they have.
    DrawRoutines routines;
    addGeometryStages(routines, state, {.locations = outputLocations(lastShader())}, /*stipples=*/false);
}

const Reflection& GraphicsProgram::lastShader() const {
    for (const ShaderProgram* shader :
         {mesh_.mesh.get(), tessGeometry_.geometry.get(), tessGeometry_.evaluation.get()}) {
        if (shader != nullptr) return shader->reflection();
    }
    return vertex_->reflection();
}

uint32_t GraphicsProgram::cornersWith(const StateSnapshot& state) const {
    if (mesh_.mesh) return mesh_.corners();
    return tessGeometry_.corners() != 0 ? tessGeometry_.corners() : topologyOf(state).corners;
}

void GraphicsProgram::addGeometryStages(DrawRoutines& routines, const StateSnapshot& state,
                                        const VaryingLayout& varyings, bool stipples) const {
    if (mesh_.mesh) {
        routines.mesh = compileMeshRoutines(mesh_, layout_, varyings, stipples);
        routines.vertex = routines.mesh->vertices;
        return;
    }
    const VertexInterface interface = makeVertexInterface(*vertex_, state, varyings);
    // Transform feedback and stipple need whole primitives in their order, as the later shaders do.
    if (tessGeometry_.evaluation || tessGeometry_.geometry || !vertex_->reflection().captures.empty() || stipples) {
        routines.tessGeometry = compileTessGeometryRoutines(*vertex_, tessGeometry_, layout_, interface);
    }
    routines.vertex =
        routines.tessGeometry ? routines.tessGeometry->vertex : compileVertexRoutine(*vertex_, layout_, interface);
}

}  // namespace frisket
