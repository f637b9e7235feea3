#include "render/program/draw_plan.h"

#include <algorithm>
#include <cstring>
#include <limits>

namespace frisket {
namespace {

DepthRange depthClampRange(const StateSnapshot& state, uint32_t viewportIndex) {
    const auto& [mode, range] = state.rasterization.depthClamp;
    if (mode == VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT) return {range.minDepthClamp, range.maxDepthClamp};
    const VkViewport& viewport = state.viewport.viewports[viewportIndex];
    return {std::min(viewport.minDepth, viewport.maxDepth), std::max(viewport.minDepth, viewport.maxDepth)};
}

// By their bits, so that a NaN is like itself and -0 is not like 0.
template <typename T>
bool hasSameBits(const T& a, const T& b) {
    return std::memcmp(static_cast<const void*>(&a), static_cast<const void*>(&b), sizeof a) == 0;
}

TestValues testValues(const StateSnapshot& state, DepthFormat depthFormat, bool depthIsUnrestricted) {
    const FragmentValues& values = state.values;
    TestValues result{.stencil = {stencilValues(values, 0), stencilValues(values, 1)}};
    result.samplePattern = hasOwnSampleLocations(state.multisample)
                               ? values.sampleLocations
                               : standardPattern(state.multisample.rasterizationSamples);
    if (state.depthStencil.depthBoundsTestEnable && depthFormat != DepthFormat::None) {
        result.bounds = toTileBounds({values.minDepthBounds, values.maxDepthBounds}, depthFormat);
    }
    DepthRange limit;
    if (depthIsUnrestricted && depthFormat == DepthFormat::Float32) {
        limit = {-std::numeric_limits<float>::infinity(), std::numeric_limits<float>::infinity()};
        std::ranges::fill(result.clamp, limit);
    }
    for (uint32_t i = 0; state.rasterization.depthClampEnable && i < kMaxViewports; ++i) {
        const auto [low, high] = depthClampRange(state, i);
        result.clamp[i] = {std::clamp(low, limit.min, limit.max), std::clamp(high, limit.min, limit.max)};
    }
    return result;
}

VertexOrder vertexOrderOf(uint32_t corners, const RasterizationState& state) {
    if (corners < 3) return corners == 2 ? VertexOrder::Line : VertexOrder::Point;
    return lastVertexProvokes(state) ? VertexOrder::TriangleLastProvoking : VertexOrder::Triangle;
}

}  // namespace

DrawPlan::DrawPlan(const DrawRoutines& routines, const StateSnapshot& graphicsState, const TargetFormats& targets,
                   const Subpass& subpass, bool countsSamples)
    : routines(routines),
      subpass(subpass),
      samples(graphicsState.multisample.rasterizationSamples),
      sampleMask(graphicsState.values.sampleMask & ((1U << samples) - 1)),
      overestimates(frisket::overestimates(graphicsState.rasterization)) {
    if (routines.masksAfterTest) {
        maskedAfterTest = ~sampleMask & ((1U << samples) - 1);
        sampleMask |= maskedAfterTest;
    }
    state.testValues = testValues(graphicsState, depthFormatOf(targets.depth), subpass.depthIsUnrestricted);
    std::ranges::copy(graphicsState.values.blendConstants, state.blendConstants);
    if (routines.seenCorners != 0) state.vertexOrder = vertexOrderOf(routines.seenCorners, graphicsState.rasterization);

    const TestPlacement& placement = routines.placement;
    const auto writesStencil = [&](const TestKey& test) {
        return (test.front.writes() && state.testValues.stencil[0].writeMask != 0) ||
               (test.back.writes() && state.testValues.stencil[1].writeMask != 0);
    };
    rules = {.test = placement.early,
             .values = &state.testValues,
             .usesSurvivors = routines.fragment != nullptr || countsSamples,
             .writesDepth = placement.early.depthWrite || placement.late.depthWrite,
             .writesStencil = writesStencil(placement.early) || writesStencil(placement.late)};
}

bool DrawPlan::isLike(const DrawPlan& other) const {
    const auto& [stencil, bounds, clamp, samplePattern] = state.testValues;
    const TestValues& theirs = other.state.testValues;
    return &routines == &other.routines && &subpass == &other.subpass && samples == other.samples &&
           sampleMask == other.sampleMask && maskedAfterTest == other.maskedAfterTest &&
           overestimates == other.overestimates && rules.usesSurvivors == other.rules.usesSurvivors &&
           hasSameBits(stencil, theirs.stencil) && hasSameBits(bounds, theirs.bounds) &&
           hasSameBits(clamp, theirs.clamp) && samplePattern == theirs.samplePattern &&
           hasSameBits(state.blendConstants, other.state.blendConstants) &&
           state.vertexOrder == other.state.vertexOrder;
}

void DrawPlan::link() {
    if (routines.earlyTest) earlyTest = routines.earlyTest->entry<BlockTestFn>();
    if (routines.lateTest) state.lateTest = routines.lateTest->entry<QuadTestFn>();
    if (!routines.fragment) return;
    shading = routines.fused.best(*routines.fragment, routines.packing.quadsPerVector);
    if (routines.colors && shading.callsColorRoutine) state.writeColors = routines.colors->entry<ColorFn>();
}

}  // namespace frisket
