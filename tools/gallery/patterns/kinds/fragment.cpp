// What happens to fragments after their shader: late tests, multisampling and blending. All draw overlapping
// rectangles.
#include "gallery/patterns/lists.h"

namespace gallery::patterns {
namespace {

constexpr TargetInfo kWithDepth{.depthStencil = true};
constexpr TargetInfo kMultisampled{.samples = VK_SAMPLE_COUNT_4_BIT, .depthStencil = true};
constexpr Push kTurned{.size = 0.25F, .turn = 0.5F};

Workload layers(Device& device, const TargetInfo& info, const PipelineState& state, uint32_t rectangleCount) {
    const Target target = createTarget(device, info);
    const Program program = graphicsProgram(device, target.pass, state);
    return drawing(device, target, [=](VkCommandBuffer commands) {
        program.bind(commands, kTurned);
        vkCmdDraw(commands, kRectangleVertices, rectangleCount, 0, 0);
    });
}

// The first state writes no colour. Then `shownCount` of the same rectangles are drawn with the second.
Workload twoSteps(Device& device, const TargetInfo& info, PipelineState hidden, const PipelineState& shown,
                  uint32_t hiddenCount, uint32_t shownCount) {
    hidden.blend = Blend::NoColorWrites;
    const Target target = createTarget(device, info);
    const Program first = graphicsProgram(device, target.pass, hidden);
    const Program second = graphicsProgram(device, target.pass, shown);
    return drawing(device, target, [=](VkCommandBuffer commands) {
        first.bind(commands, kTurned);
        vkCmdDraw(commands, kRectangleVertices, hiddenCount, 0, 0);
        second.bind(commands, kTurned);
        vkCmdSetStencilReference(commands, VK_STENCIL_FACE_FRONT_AND_BACK, 1);
        vkCmdDraw(commands, kRectangleVertices, shownCount, 0, 0);
    });
}

constexpr StencilFace kIfOdd{.compareOp = VK_COMPARE_OP_EQUAL, .compareMask = 1};
constexpr StencilFace kCount{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP};

template <const auto& kShader, const TargetInfo& kTarget, uint32_t kRectangleCount>
Workload depthTested(Device& device) {
    return layers(device, kTarget, {.fragmentShader = kShader, .depth = kOpaqueDepth}, kRectangleCount);
}

template <const auto& kShader, const TargetInfo& kTarget>
Workload stencilCounted(Device& device) {
    return twoSteps(device, kTarget, {.fragmentShader = kShader, .stencil = kCount}, {.stencil = kIfOdd}, 200, 20);
}

Workload stencilExport(Device& device) {
    device.require(device.hasExtension(VK_EXT_SHADER_STENCIL_EXPORT_EXTENSION_NAME),
                   VK_EXT_SHADER_STENCIL_EXPORT_EXTENSION_NAME);
    const PipelineState exports{.fragmentShader = patterns_stencil_export_frag,
                                .stencil = StencilFace{.passOp = VK_STENCIL_OP_REPLACE}};
    return twoSteps(device, kWithDepth, exports, {.stencil = kIfOdd}, 200, 20);
}

Workload depthPrepass(Device& device) {
    const PipelineState lit{.fragmentShader = patterns_lit_frag, .depth = {VK_COMPARE_OP_EQUAL}};
    return twoSteps(device, kWithDepth, {.depth = kOpaqueDepth}, lit, 200, 200);
}

Workload alphaToCoverage(Device& device) {
    return layers(device, kMultisampled,
                  {.fragmentShader = patterns_cutout_frag,
                   .constants = {VK_FALSE},
                   .depth = kOpaqueDepth,
                   .alphaToCoverage = true},
                  100);
}

Workload sampleShading(Device& device) {
    return layers(device, kMultisampled, {.depth = kOpaqueDepth, .sampleShading = true}, 50);
}

template <VkFormat kFormat, VkSampleCountFlagBits kSamples = VK_SAMPLE_COUNT_1_BIT>
Workload blended(Device& device) {
    return layers(device, {.format = kFormat, .samples = kSamples}, {.blend = Blend::Premultiplied}, 200 / kSamples);
}

Workload fourTargets(Device& device) {
    return layers(device, {.format = kRgba16f, .colorCount = 4, .depthStencil = true},
                  {.fragmentShader = patterns_targets_frag, .depth = kOpaqueDepth}, 100);
}

Workload fragmentLists(Device& device) {
    constexpr uint32_t kRectangleCount = 16;
    const Lists lists(device, 512 * 512, kRectangleCount * 128 * 128);
    const Target target = createTarget(device);
    const Program program =
        graphicsProgram(device, target.pass,
                        {.fragmentShader = patterns_fragment_lists_frag, .blend = Blend::NoColorWrites}, lists.slots());
    const auto record = [=](VkCommandBuffer commands) {
        lists.clear(commands);
        target.begin(commands);
        program.bind(commands, {.size = 0.25F});
        vkCmdDraw(commands, kRectangleVertices, kRectangleCount, 0, 0);
        vkCmdEndRenderPass(commands);
    };
    return submitting(device, record, [&device, lists] { return lists.sums(device); });
}

constexpr Pattern kPatterns[] = {
    {"discard-depth", "Cut-out discs that write depth", depthTested<patterns_cutout_frag, kWithDepth, 400>},
    {"discard-stencil", "Cut-out discs that count in the stencil buffer",
     stencilCounted<patterns_cutout_frag, kWithDepth>},
    {"depth-export", "Impostors that write their own depth", depthTested<patterns_depth_export_frag, kWithDepth, 200>},
    {"stencil-export", "A shader that writes the stencil reference", stencilExport},
    {"depth-prepass", "Depth first, and then lighting where it is equal", depthPrepass},
    {"msaa-depth", "Opaque rectangles with 4 samples, resolved", depthTested<patterns_color_frag, kMultisampled, 200>},
    {"msaa-stencil", "Stencil, then cover, with 4 samples", stencilCounted<patterns_color_frag, kMultisampled>},
    {"msaa-discard", "Cut-out discs with 4 samples", depthTested<patterns_cutout_frag, kMultisampled, 100>},
    {"msaa-depth-export", "Impostors with 4 samples", depthTested<patterns_depth_export_frag, kMultisampled, 100>},
    {"alpha-to-coverage", "Discs whose alpha is their coverage", alphaToCoverage},
    {"sample-shading", "The shader runs for each of 4 samples", sampleShading},
    {"msaa-blend", "Blending into 4 samples", blended<kRgba8, VK_SAMPLE_COUNT_4_BIT>},
    {"blend-rgba8", "Premultiplied blending", blended<kRgba8>},
    {"blend-srgb", "The same in sRGB", blended<VK_FORMAT_R8G8B8A8_SRGB>},
    {"blend-rgba16f", "The same in half floats", blended<kRgba16f>},
    {"four-targets", "A G-buffer of half floats", fourTargets},
    {"fragment-lists", "A linked list for each pixel, for transparency", fragmentLists},
};

}  // namespace

std::span<const Pattern> fragmentPatterns() { return kPatterns; }

}  // namespace gallery::patterns
