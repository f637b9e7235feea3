// Planar shadows. A matrix flattens each caster onto the table's plane, where it is blended in as a dark patch. The
// table's mark keeps the patches on the table, and the first to touch a pixel steps the mark, which turns the rest
// away.
#include <glm/matrix.hpp>

#include "gallery/kit/stage.h"
#include "gallery/techniques/techniques.h"
#include "kit/color.frag.h"
#include "kit/homogeneous.vert.h"

namespace gallery {
namespace {

constexpr vec4 kHaze{0.2F, 0.26F, 0.38F, 40};

// (p·l) I − l pᵀ. Its last row is not (0, 0, 0, 1): dividing by w makes the rays meet at the light.
mat4 flattening(vec4 plane, vec4 light) { return mat4(glm::dot(plane, light)) - glm::outerProduct(light, plane); }

class PlanarShadows : public Stage {
public:
    using Stage::Stage;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 7.5F, 11.5F}, {0, -0.1F, 0.4F});
        const vec4 light(orbit(0.9F + 0.6F * sine(0.5F * seconds), 9, 8), 1);
        const Props casters = stillLife(seconds);
        commands.begin(pass_);
        commands.bind(scenery_);
        draw(commands,
             {{&ring, translation({0, -0.3F, 0}) * scaling({6.2F, 0.9F, 6.2F}), {0.6F, 0.38F, 0.25F, 1}},
              {&floor, translation({0, -4, 0}), {0.32F, 0.38F, 0.5F, 0.8F}}},
             kHaze);
        commands.setReference(1);
        commands.bind(receiver_);
        commands.draw(circle, {placement(vec3(0), 5.6F, -kTurn / 4, {1, 0, 0}), {0.97F, 0.92F, 0.82F, 1}, kHaze});

        commands.bind(shadow_);
        for (const Prop& caster : casters) {
            commands.draw(*caster.mesh,
                          {flattening({0, 1, 0, 0}, light) * caster.model, {0, 0.02F, 0.08F, 0.5F}, light});
        }
        commands.bind(casters_);
        draw(commands, casters, kHaze);
        commands.end();
    }

private:
    Pass pass_ = createPass(device, canvas.color(kHaze), canvas.depthStencil());
    VkPipeline scenery_ = canvas.createPipeline(pass_, inDaylight("scenery"));
    VkPipeline receiver_ = canvas.createPipeline(pass_, inDaylight("receiver", kMark));
    VkPipeline shadow_ = canvas.createPipeline(
        pass_, {.name = "shadow",
                .vertexShader = kit_homogeneous_vert,
                .fragmentShader = kit_color_frag,
                .stencil = StencilFace{.compareOp = VK_COMPARE_OP_EQUAL, .passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP},
                .blend = Blend::Premultiplied});
    VkPipeline casters_ = canvas.createPipeline(pass_, inDaylight("casters"));
};

}  // namespace

std::unique_ptr<Scene> createPlanarShadows(Canvas& canvas) { return std::make_unique<PlanarShadows>(canvas); }

}  // namespace gallery
