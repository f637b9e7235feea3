// A test suite's loop: each frame makes a pipeline of the same shaders and a new depth-stencil state, and draws with
// it.
#include <array>
#include <cmath>
#include <unordered_map>

#include "gallery/kit/scene.h"
#include "gallery/render.h"
#include "gallery/scenes/scenes.h"
#include "kit/color.frag.h"
#include "kit/position.vert.h"

namespace gallery {
namespace {

// Neither NEVER nor ALWAYS: they leave some of the stencil operations unused, and then two states would mean the same.
constexpr std::array kDepthCompareOps{VK_COMPARE_OP_LESS, VK_COMPARE_OP_LESS_OR_EQUAL, VK_COMPARE_OP_GREATER,
                                      VK_COMPARE_OP_GREATER_OR_EQUAL};
constexpr std::array kStencilCompareOps{VK_COMPARE_OP_LESS,    VK_COMPARE_OP_LESS_OR_EQUAL,
                                        VK_COMPARE_OP_GREATER, VK_COMPARE_OP_GREATER_OR_EQUAL,
                                        VK_COMPARE_OP_EQUAL,   VK_COMPARE_OP_NOT_EQUAL};
constexpr std::array kStencilOps{VK_STENCIL_OP_KEEP,
                                 VK_STENCIL_OP_ZERO,
                                 VK_STENCIL_OP_REPLACE,
                                 VK_STENCIL_OP_INCREMENT_AND_CLAMP,
                                 VK_STENCIL_OP_DECREMENT_AND_CLAMP,
                                 VK_STENCIL_OP_INVERT,
                                 VK_STENCIL_OP_INCREMENT_AND_WRAP,
                                 VK_STENCIL_OP_DECREMENT_AND_WRAP};
constexpr size_t kStateCount =
    kDepthCompareOps.size() * kStencilCompareOps.size() * kStencilOps.size() * kStencilOps.size() * kStencilOps.size();
// From one frame's state to the next. It has no factor in common with the count, so all 12,288 come before any repeats.
constexpr size_t kStateStride = 4999;

class NewDepthStencil : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        const auto frame = static_cast<size_t>(std::lround(seconds * kFramesPerSecond));
        canvas.lookFlat();
        commands.begin(pass_);
        // Two bars, with stencil values on and above the reference, and depths before and behind the turning square.
        commands.bind(mark_);
        drawBar(commands, 1, {0, -4, 0.25F}, vec4(0.2F, 0.4F, 0.9F, 1));
        drawBar(commands, 2, {0, 4, 0.75F}, vec4(0.2F, 0.7F, 0.3F, 1));
        commands.bind(pipelineFor(frame * kStateStride % kStateCount));
        commands.setReference(1);
        commands.draw(square_, {placement({0, 0, 0.5F}, 7, seconds, {0, 0, 1}), vec4(1, 0.6F, 0.1F, 1)});
        commands.end();
    }

private:
    void drawBar(Commands& commands, uint32_t reference, vec3 place, vec4 color) const {
        commands.setReference(reference);
        commands.draw(square_, {placement(place, 1) * scaling({14, 2.25F, 1}), color});
    }

    // The digits of the state's number choose its parts.
    VkPipeline pipelineFor(size_t stateNumber) {
        VkPipeline& pipeline = pipelines_[stateNumber];
        if (pipeline != VK_NULL_HANDLE) return pipeline;
        const auto pick = [&stateNumber](const auto& choices) {
            const auto choice = choices[stateNumber % choices.size()];
            stateNumber /= choices.size();
            return choice;
        };
        const DepthState depth{.compareOp = pick(kDepthCompareOps), .write = true};
        pipeline = createPipeline(depth, {.compareOp = pick(kStencilCompareOps),
                                          .failOp = pick(kStencilOps),
                                          .depthFailOp = pick(kStencilOps),
                                          .passOp = pick(kStencilOps)});
        return pipeline;
    }

    VkPipeline createPipeline(DepthState depth, StencilFace stencil) {
        return canvas.createPipeline(pass_, {.modules = modules_, .depth = depth, .stencil = stencil});
    }

    Mesh square_ = createSquare(device);
    Pass pass_ = createPass(device, canvas.color({0.07F, 0.08F, 0.13F}), canvas.depthStencil());
    ShaderModules modules_ = createShaderModules(device, kit_position_vert, kit_color_frag);
    VkPipeline mark_ = createPipeline(kOpaqueDepth, {.passOp = VK_STENCIL_OP_REPLACE});
    std::unordered_map<size_t, VkPipeline> pipelines_;
};

}  // namespace

std::unique_ptr<Scene> createNewDepthStencil(Canvas& canvas) { return std::make_unique<NewDepthStencil>(canvas); }

}  // namespace gallery
