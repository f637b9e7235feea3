// Compute shaders. A step of gravity moves and colours the stars of two galaxies, and a separable blur makes them glow.
#include <array>

#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/screen.vert.h"
#include "kit/sprite.frag.h"
#include "scenes/compute_blur.comp.h"
#include "scenes/compute_bodies.comp.h"
#include "scenes/compute_glow.frag.h"
#include "scenes/compute_star.vert.h"

namespace gallery {
namespace {

// The workgroup size of both shaders.
constexpr uint32_t kGroupSize = 128;
constexpr uint32_t kBodyCount = 96 * kGroupSize;

uint32_t groupsFor(uint32_t count) { return (count + kGroupSize - 1) / kGroupSize; }

class Compute : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 7, 15}, vec3(0));
        placeBodies(seconds);
        commands.dispatch(gravity_, gravityBindings_, groupsFor(kBodyCount));

        commands.begin(starPass_);
        commands.bind(drawStars_);
        commands.bind(starBindings_);
        commands.draw(6, {}, kBodyCount);
        commands.end();

        const VkExtent2D size = canvas.size();
        for (const Image* image : {&halfBlurred_, &blurred_})
            transition(commands, *image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
        commands.push({.parameters = vec4(0)});
        commands.dispatch(blur_, alongRows_, groupsFor(size.width), size.height);
        commands.push({.parameters = vec4(1)});
        commands.dispatch(blur_, alongColumns_, groupsFor(size.height), size.width);

        commands.begin(glowPass_);
        commands.bind(addGlow_);
        commands.bind(glowBindings_);
        commands.drawScreen();
        commands.end();
    }

private:
    void placeBodies(float seconds) {
        const std::array galaxies{placement({-5, 0.5F, 0}, 1, 0.6F, {1, 0, 0.7F}),
                                  placement({5.5F, -0.5F, 0}, 0.85F, 0.7F, {0.4F, 0, -1})};
        Random random(15);
        for (uint32_t i = 0; i < kBodyCount; ++i) {
            const float radius = random.uniform(0.1F, 6);
            const float arm = kTurn / 2 * static_cast<float>(i / 2 % 2);
            const vec3 place = orbit(arm + radius + 2 * seconds / (2 + radius), radius, 0) +
                               0.25F * std::sqrt(radius) * random.direction();
            bodies_.as<vec4>()[i] = vec4(vec3(galaxies[i % 2] * vec4(place, 1)), 60.0F / kBodyCount);
        }
    }

    Image createLayer(VkImageUsageFlags usage) {
        return createImage(device, {.size = canvas.size(), .usage = usage | VK_IMAGE_USAGE_STORAGE_BIT});
    }

    Buffer bodies_ = createBuffer(device, kBodyCount * sizeof(vec4), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    Buffer moved_ = createBuffer(device, kBodyCount * sizeof(vec4), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    Image stars_ = createLayer(VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT);
    Image halfBlurred_ = createLayer(0);
    Image blurred_ = createLayer(VK_IMAGE_USAGE_SAMPLED_BIT);
    Image sprite_ = createTexture(device, 32, [](vec2 uv) { return vec4(glow(uv)); });
    VkSampler sampler_ = createSampler(device, VK_FILTER_LINEAR);

    Bindings gravityBindings_ = canvas.createBindings({storageBuffer(bodies_), storageBuffer(moved_)});
    Bindings starBindings_ = canvas.createBindings({sampledImage(sprite_, sampler_), storageBuffer(moved_)});
    Bindings alongRows_ = canvas.createBindings({storageImage(stars_), storageImage(halfBlurred_)});
    Bindings alongColumns_ = canvas.createBindings({storageImage(halfBlurred_), storageImage(blurred_)});
    Bindings glowBindings_ = canvas.createBindings({sampledImage(stars_, sampler_), sampledImage(blurred_, sampler_)});

    Pass starPass_ = createPass(device, Attachment{stars_});
    Pass glowPass_ = createPass(device, canvas.color());
    VkPipeline gravity_ = createComputePipeline(device, scenes_compute_bodies_comp, gravityBindings_);
    VkPipeline blur_ = createComputePipeline(device, scenes_compute_blur_comp, alongRows_);
    VkPipeline drawStars_ = canvas.createPipeline(starPass_, {.vertexShader = scenes_compute_star_vert,
                                                              .fragmentShader = kit_sprite_frag,
                                                              .vertices = Vertices::None,
                                                              .bindings = starBindings_,
                                                              .blend = Blend::Add});
    VkPipeline addGlow_ = canvas.createPipeline(glowPass_, {.vertexShader = kit_screen_vert,
                                                            .fragmentShader = scenes_compute_glow_frag,
                                                            .vertices = Vertices::None,
                                                            .bindings = glowBindings_});
};

}  // namespace

std::unique_ptr<Scene> createCompute(Canvas& canvas) { return std::make_unique<Compute>(canvas); }

}  // namespace gallery
