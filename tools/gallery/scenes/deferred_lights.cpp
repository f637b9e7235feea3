// Deferred shading in three subpasses. The stencil's top bit marks geometry. For each light, z-fail counting in the
// other bits finds the surfaces inside its sphere, and only those are shaded.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/mesh.vert.h"
#include "kit/position.vert.h"
#include "kit/screen.vert.h"
#include "scenes/deferred_geometry.frag.h"
#include "scenes/deferred_light.frag.h"
#include "scenes/deferred_tone_map.frag.h"

namespace gallery {
namespace {

constexpr int kLightCount = 64;
constexpr float kLightRadius = 3;
constexpr uint32_t kGeometryBit = 0x80;
constexpr uint32_t kCountBits = 0x7f;

enum : uint8_t { kColor, kDepthStencil, kAlbedo, kNormal, kDistance, kLight };

class DeferredLights : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt(orbit(0.5F + 0.05F * seconds, 17, 11), {0, -2, 0});
        commands.begin(pass_);
        drawGeometry(commands, seconds);
        commands.nextSubpass();
        drawLights(commands, seconds);
        commands.nextSubpass();
        commands.bind(toneMap_);
        commands.bind(lightInput_);
        commands.drawScreen();
        commands.end();
    }

private:
    void drawGeometry(Commands& commands, float seconds) const {
        commands.bind(fillGBuffer_);
        commands.bind(tiles_);
        commands.setReference(kGeometryBit);
        for (int row = -3; row <= 3; ++row) {
            for (int column = -3; column <= 3; ++column) {
                const mat4 model = placement({3.2F * vec3(column, 0, row) + vec3(0, 0.8F, 0)}, 0.85F,
                                             0.5F * seconds + static_cast<float>(row), {1, 1, 0});
                commands.draw((row + column) % 2 == 0 ? ball_ : ring_, {model});
            }
        }
        commands.draw(floor_, {});
    }

    void drawLights(Commands& commands, float seconds) const {
        commands.bind(gBufferInputs_);
        commands.setReference(0);
        for (int i = 0; i < kLightCount; ++i) {
            const auto place = static_cast<float>(i);
            const vec3 centre =
                orbit(2.4F * place + (i % 2 == 0 ? 0.2F : -0.15F) * seconds, 1.5F * std::sqrt(place + 0.5F), 1.5F);
            const vec3 color = palette(0.17F * place);
            // The mesh is a little larger than the light's reach, as its faces cut inside its sphere.
            const Object light{placement(centre, 1.04F * kLightRadius), vec4(7.0F * color * color * color, 1),
                               vec4(centre, kLightRadius)};
            commands.bind(markVolume_);
            commands.draw(volume_, light);
            commands.bind(addLight_);
            commands.draw(volume_, light);
        }
    }

    Attachment createTransient(VkFormat format) {
        constexpr VkImageUsageFlags kUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT |
                                             VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT;
        return {.image = createImage(device, {canvas.size(), format, kUsage}),
                .storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE};
    }

    Descriptor input(uint32_t attachment) const { return inputAttachment(attachments_[attachment].image); }

    Mesh floor_ = createFloor(device, 14, 4);
    Mesh ball_ = createSurface(device, sphere, 32, 16, {2, 1});
    Mesh ring_ = createSurface(device, torus, 32, 12, {2, 1});
    Mesh volume_ = createSurface(device, sphere, 16, 8);
    Bindings tiles_ = canvas.createBindings(
        {sampledImage(createTileMaps(device, 256).albedo, createSampler(device, VK_FILTER_LINEAR))});
    std::vector<Attachment> attachments_{canvas.color(),
                                         canvas.depthStencil(),
                                         createTransient(VK_FORMAT_R8G8B8A8_UNORM),
                                         createTransient(VK_FORMAT_R16G16B16A16_SFLOAT),
                                         createTransient(VK_FORMAT_R32_SFLOAT),
                                         createTransient(VK_FORMAT_R16G16B16A16_SFLOAT)};
    Bindings gBufferInputs_ = canvas.createBindings({input(kAlbedo), input(kNormal), input(kDistance)});
    Bindings lightInput_ = canvas.createBindings({input(kLight)});
    Pass pass_ =
        createPass(device, attachments_,
                   {Subpass{.colors = {kAlbedo, kNormal, kDistance}, .depthStencil = kDepthStencil},
                    Subpass{.inputs = {kAlbedo, kNormal, kDistance}, .colors = {kLight}, .depthStencil = kDepthStencil},
                    Subpass{.inputs = {kLight}, .colors = {kColor}}});
    VkPipeline fillGBuffer_ = canvas.createPipeline(pass_, {.vertexShader = kit_mesh_vert,
                                                            .fragmentShader = scenes_deferred_geometry_frag,
                                                            .bindings = tiles_,
                                                            .cullMode = VK_CULL_MODE_BACK_BIT,
                                                            .depth = kOpaqueDepth,
                                                            .stencil = StencilFace{.passOp = VK_STENCIL_OP_REPLACE}});
    // With a reference of 0, NOT_EQUAL passes where any bit under the compare mask is set.
    VkPipeline markVolume_ =
        canvas.createPipeline(pass_, {.vertexShader = kit_position_vert,
                                      .subpass = 1,
                                      .depth = kTestDepthOnly,
                                      .stencil = StencilFace{.compareOp = VK_COMPARE_OP_NOT_EQUAL,
                                                             .depthFailOp = VK_STENCIL_OP_DECREMENT_AND_WRAP,
                                                             .compareMask = kGeometryBit,
                                                             .writeMask = kCountBits},
                                      .backStencil = StencilFace{.compareOp = VK_COMPARE_OP_NOT_EQUAL,
                                                                 .depthFailOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
                                                                 .compareMask = kGeometryBit,
                                                                 .writeMask = kCountBits},
                                      .blend = Blend::NoColorWrites});
    VkPipeline addLight_ = canvas.createPipeline(pass_, {.vertexShader = kit_mesh_vert,
                                                         .fragmentShader = scenes_deferred_light_frag,
                                                         .bindings = gBufferInputs_,
                                                         .subpass = 1,
                                                         .cullMode = VK_CULL_MODE_FRONT_BIT,
                                                         .stencil = StencilFace{.compareOp = VK_COMPARE_OP_NOT_EQUAL,
                                                                                .passOp = VK_STENCIL_OP_ZERO,
                                                                                .compareMask = kCountBits,
                                                                                .writeMask = kCountBits},
                                                         .blend = Blend::Add});
    VkPipeline toneMap_ = canvas.createPipeline(pass_, {.vertexShader = kit_screen_vert,
                                                        .fragmentShader = scenes_deferred_tone_map_frag,
                                                        .vertices = Vertices::None,
                                                        .bindings = lightInput_,
                                                        .subpass = 2});
};

}  // namespace

std::unique_ptr<Scene> createDeferredLights(Canvas& canvas) { return std::make_unique<DeferredLights>(canvas); }

}  // namespace gallery
