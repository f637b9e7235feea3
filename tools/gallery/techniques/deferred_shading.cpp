// Deferred shading. The stencil's top two bits hold each pixel's material. For each light, z-fail counting in the other
// bits finds the surfaces inside its sphere. One comparison then picks those of one material, for a shader that knows
// only that material.
#include "gallery/kit/stage.h"
#include "gallery/techniques/techniques.h"
#include "kit/position.vert.h"
#include "scenes/deferred_tone_map.frag.h"
#include "techniques/material_geometry.frag.h"
#include "techniques/material_light.frag.h"

namespace gallery {
namespace {

constexpr int kLightCount = 14;
constexpr float kReach = 4;
constexpr uint32_t kMaterialShift = 6;
constexpr uint32_t kCountBits = (1 << kMaterialShift) - 1;

// As in material_light.frag.
enum Material : uint8_t { kAny, kMatte, kMetal, kCartoon };
enum : uint8_t { kColor, kDepthStencil, kAlbedo, kNormal, kPosition, kLight };

class DeferredShading : public Stage {
public:
    using Stage::Stage;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 7.5F, 11.5F}, {0, 0.2F, 0.4F});
        commands.begin(pass_);
        commands.bind(geometry_);
        drawAs(commands, kMatte, ground());
        bool metal = true;
        for (const Prop& prop : stillLife(seconds)) {
            drawAs(commands, metal ? kMetal : kCartoon, {prop.mesh, prop.model, 0.4F + 0.6F * prop.color});
            metal = !metal;
        }

        commands.nextSubpass();
        commands.bind(gBuffer_);
        for (int i = 0; i < kLightCount; ++i) {
            const auto place = static_cast<float>(i);
            const vec3 centre = orbit(2.4F * place + (i % 2 == 0 ? 0.4F : -0.3F) * seconds, 1.9F * std::sqrt(place + 1),
                                      i < 4 ? 3.2F : 1.9F);
            const vec3 color = palette(0.17F * place);
            // The mesh is a little larger than the light's reach, as its faces cut inside its sphere.
            addLight(commands,
                     {placement(centre, 1.02F * kReach), vec4(2.6F * color * color, 1), vec4(centre, kReach)});
        }

        commands.nextSubpass();
        commands.bind(toneMap_);
        commands.bind(lightInput_);
        commands.drawScreen();
        commands.end();
    }

private:
    static void drawAs(Commands& commands, Material material, const Prop& prop) {
        commands.setReference(material << kMaterialShift);
        draw(commands, {prop}, vec4(static_cast<float>(material)));
    }

    void addLight(Commands& commands, const Object& light) const {
        if (canvas.plain()) {
            commands.bind(shade_[kAny]);
            commands.drawScreen(light);
            return;
        }
        commands.bind(count_);
        commands.draw(ball, light);
        for (const Material material : {kMatte, kMetal, kCartoon}) {
            commands.setReference(material << kMaterialShift | 1);
            commands.bind(shade_[material]);
            commands.draw(ball, light);
        }
    }

    VkPipeline createGeometry() {
        PipelineState state = inDaylight("geometry", kMark);
        state.fragmentShader = techniques_material_geometry_frag;
        return canvas.createPipeline(pass_, state);
    }

    // Shading a pixel zeroes its count for the next light.
    VkPipeline createShade(Material material) {
        return canvas.createPipeline(pass_, {.name = "shade",
                                             .vertexShader = kit_position_vert,
                                             .fragmentShader = techniques_material_light_frag,
                                             .constants = {material},
                                             .bindings = gBuffer_,
                                             .subpass = 1,
                                             .cullMode = VK_CULL_MODE_FRONT_BIT,
                                             .stencil = StencilFace{.compareOp = VK_COMPARE_OP_EQUAL,
                                                                    .passOp = VK_STENCIL_OP_ZERO,
                                                                    .writeMask = kCountBits},
                                             .blend = Blend::Add});
    }

    VkPipeline createScreenPass(const char* name, Spirv shader, const Bindings& inputs, uint32_t subpass, Blend blend) {
        PipelineState state = overScreen(name);
        state.fragmentShader = shader;
        state.bindings = inputs;
        state.subpass = subpass;
        state.blend = blend;
        return canvas.createPipeline(pass_, state);
    }

    Descriptor input(uint32_t attachment) const { return inputAttachment(attachments_[attachment].image); }

    std::vector<Attachment> attachments_{canvas.color(),
                                         canvas.depthStencil(),
                                         canvas.createLayer(VK_FORMAT_R8G8B8A8_UNORM),
                                         canvas.createLayer(VK_FORMAT_R16G16B16A16_SFLOAT),
                                         canvas.createLayer(VK_FORMAT_R32G32B32A32_SFLOAT),
                                         canvas.createLayer(VK_FORMAT_R16G16B16A16_SFLOAT)};
    Bindings gBuffer_ = canvas.createBindings({input(kAlbedo), input(kNormal), input(kPosition)});
    Bindings lightInput_ = canvas.createBindings({input(kLight)});
    Pass pass_ =
        createPass(device, attachments_,
                   {Subpass{.colors = {kAlbedo, kNormal, kPosition, kLight}, .depthStencil = kDepthStencil},
                    Subpass{.inputs = {kAlbedo, kNormal, kPosition}, .colors = {kLight}, .depthStencil = kDepthStencil},
                    Subpass{.inputs = {kLight}, .colors = {kColor}}});
    VkPipeline geometry_ = createGeometry();
    VkPipeline count_ = canvas.createPipeline(
        pass_, {.name = "count",
                .vertexShader = kit_position_vert,
                .subpass = 1,
                .depth = kTestDepthOnly,
                .stencil = StencilFace{.depthFailOp = VK_STENCIL_OP_DECREMENT_AND_WRAP, .writeMask = kCountBits},
                .backStencil = StencilFace{.depthFailOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .writeMask = kCountBits},
                .blend = Blend::NoColorWrites});
    std::vector<VkPipeline> shade_{
        createScreenPass("shade every pixel", techniques_material_light_frag, gBuffer_, 1, Blend::Add),
        createShade(kMatte), createShade(kMetal), createShade(kCartoon)};
    VkPipeline toneMap_ = createScreenPass("tone map", scenes_deferred_tone_map_frag, lightInput_, 2, Blend::Replace);
};

}  // namespace

std::unique_ptr<Scene> createDeferredShading(Canvas& canvas) { return std::make_unique<DeferredShading>(canvas); }

}  // namespace gallery
