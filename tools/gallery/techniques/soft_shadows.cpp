// Soft shadows by penumbra wedges. For each round light, a shadow volume counts the casters that hide its centre, and
// the count is copied to a channel of an image. A wedge on each silhouette edge then adds or takes away the part of the
// light that the edge cuts off, which leaves the share of the light that is hidden.
#include "gallery/kit/silhouettes.h"
#include "gallery/techniques/techniques.h"
#include "kit/homogeneous.vert.h"
#include "techniques/soft_light.frag.h"
#include "techniques/wedge.frag.h"
#include "techniques/wedge.vert.h"
#include "techniques/world_position.frag.h"

namespace gallery {
namespace {

constexpr int kLightCount = 3;
constexpr uint32_t kMostOverlaps = 3;

enum : uint8_t { kPositions, kDepthStencil, kHiddenShares };

class SoftShadows : public Stage {
public:
    using Stage::Stage;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 6.6F, 9.2F}, {0, 0, 0.3F});
        const float turn = 0.3F * seconds;
        const std::vector<vec4> lights{
            {orbit(turn - 1.9F, 7, 7.5F), 0.9F}, {orbit(turn + 1.7F, 7, 8), 0.7F}, {orbit(turn + 0.3F, 5, 9), 1.1F}};
        lights_.write(lights);
        const Props casters = solids(seconds);
        Props props = casters;
        props.push_back(ground());

        commands.begin(shadowPass_);
        commands.bind(positions_);
        draw(commands, props, {});
        commands.nextSubpass();
        for (int i = 0; i < kLightCount; ++i) {
            Object light{.color = vec4(0), .parameters = lights[i]};
            light.color[i] = 1;
            const Silhouette silhouette = silhouettes_.find(casters, lights[i]);
            drawUmbra(commands, silhouette, light, buffers_[i]);
            drawWedges(commands, silhouette, light, buffers_[i]);
        }
        commands.end();

        commands.begin(lightPass_);
        commands.bind(light_);
        commands.bind(lightInputs_);
        draw(commands, props, {});
        commands.end();
    }

private:
    struct LightBuffers {
        Points sides;
        Points edges;
        Bindings wedgeInputs;
    };

    Props solids(float seconds) const {
        return {
            {&ball, placement({0, 1.7F + 0.4F * sine(seconds), 0}, 1.1F), {0.95F, 0.35F, 0.3F, 1}},
            {&cube, placement({-3.9F, 1.3F, -0.5F}, 1, 0.5F) * scaling({0.45F, 1.3F, 0.45F}), {1, 0.8F, 0.35F, 1}},
            {&cube, placement({3.8F, 1.5F, 0.3F}, 0.65F, 0.8F + 0.6F * seconds, {1, 1, 0.3F}), {0.35F, 0.7F, 0.95F, 1}},
            {&ball, placement({-1.2F, 0.55F, 3.4F}, 0.55F), {0.5F, 0.85F, 0.5F, 1}}};
    }

    void drawUmbra(Commands& commands, const Silhouette& silhouette, const Object& light,
                   const LightBuffers& buffers) const {
        commands.clearStencil(0);
        commands.bind(count_);
        buffers.sides.writeAndDraw(commands, silhouette.volumeSides());
        commands.bind(umbra_);
        for (uint32_t atLeast = 1; atLeast <= kMostOverlaps; ++atLeast) {
            commands.setReference(atLeast);
            commands.drawScreen(light);
        }
    }

    void drawWedges(Commands& commands, const Silhouette& silhouette, const Object& light,
                    const LightBuffers& buffers) const {
        std::vector<vec4> ends;
        for (const auto& [start, end] : silhouette.edges) ends.insert(ends.end(), {vec4(start, 1), vec4(end, 1)});
        buffers.edges.write(ends);
        commands.bind(wedges_);
        commands.bind(buffers.wedgeInputs);
        commands.draw(cube, light, static_cast<uint32_t>(silhouette.edges.size()));
    }

    LightBuffers createBuffers() {
        const Points edges(device, 2000);
        return {
            Points(device, 6000), edges,
            canvas.createBindings({inputAttachment(attachments_[kPositions].image), storageBuffer(edges.buffer())})};
    }

    VkPipeline createProps(const Pass& pass, const char* name, Spirv shader, const Bindings& bindings = {}) {
        PipelineState state = inDaylight(name);
        state.fragmentShader = shader;
        state.bindings = bindings;
        return canvas.createPipeline(pass, state);
    }

    VkPipeline createUmbra() {
        PipelineState state = overScreen("umbra", StencilFace{.compareOp = VK_COMPARE_OP_LESS_OR_EQUAL});
        state.subpass = 1;
        state.blend = Blend::Add;
        return canvas.createPipeline(shadowPass_, state);
    }

    SilhouetteFinder silhouettes_;
    Points lights_{device, kLightCount};
    std::vector<Attachment> attachments_{canvas.createLayer(VK_FORMAT_R32G32B32A32_SFLOAT),
                                         canvas.depthStencil().stored(),
                                         canvas.createLayer(VK_FORMAT_R16G16B16A16_SFLOAT, VK_IMAGE_USAGE_SAMPLED_BIT)};
    std::array<LightBuffers, kLightCount> buffers_{createBuffers(), createBuffers(), createBuffers()};
    Bindings lightInputs_ = canvas.createBindings(
        {sampledImage(attachments_[kHiddenShares].image, createSampler(device, VK_FILTER_NEAREST)),
         storageBuffer(lights_.buffer())});
    Pass shadowPass_ =
        createPass(device, attachments_,
                   {Subpass{.colors = {kPositions}, .depthStencil = kDepthStencil},
                    Subpass{.inputs = {kPositions}, .colors = {kHiddenShares}, .depthStencil = kDepthStencil}});
    Pass lightPass_ = createPass(device, canvas.color(kNight), canvas.depthStencil().loaded());
    VkPipeline positions_ = createProps(shadowPass_, "positions", techniques_world_position_frag);
    VkPipeline count_ =
        canvas.createPipeline(shadowPass_, {.name = "count",
                                            .vertexShader = kit_homogeneous_vert,
                                            .vertices = Vertices::Homogeneous,
                                            .subpass = 1,
                                            .depth = kTestDepthOnly,
                                            .stencil = StencilFace{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP},
                                            .backStencil = StencilFace{.passOp = VK_STENCIL_OP_DECREMENT_AND_WRAP},
                                            .blend = Blend::NoColorWrites});
    VkPipeline umbra_ = createUmbra();
    // A surface inside a wedge lies before its back faces.
    VkPipeline wedges_ = canvas.createPipeline(shadowPass_, {.name = "wedges",
                                                             .vertexShader = techniques_wedge_vert,
                                                             .fragmentShader = techniques_wedge_frag,
                                                             .bindings = buffers_[0].wedgeInputs,
                                                             .subpass = 1,
                                                             .cullMode = VK_CULL_MODE_FRONT_BIT,
                                                             .depth = {VK_COMPARE_OP_GREATER},
                                                             .blend = Blend::Add});
    VkPipeline light_ = createProps(lightPass_, "light", techniques_soft_light_frag, lightInputs_);
};

}  // namespace

std::unique_ptr<Scene> createSoftShadows(Canvas& canvas) { return std::make_unique<SoftShadows>(canvas); }

}  // namespace gallery
