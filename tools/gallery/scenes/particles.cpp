// A galaxy of blended billboards, in one instanced draw.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/sprite.frag.h"
#include "scenes/particle.vert.h"

namespace gallery {
namespace {

constexpr uint32_t kParticleCount = 20'000;

// As in shaders/scenes/particle.vert.
struct Particle {
    vec4 orbit;
    vec4 color;
};

std::vector<Particle> scatterParticles() {
    std::vector<Particle> particles;
    Random random(13);
    for (uint32_t i = 0; i < kParticleCount; ++i) {
        const float radius = random.uniform(0.2F, 13);
        const float stray = random.uniform(-1, 1);
        const float angle =
            kTurn * static_cast<float>(i % 3) / 3 + 0.42F * radius + stray * (0.25F + 0.8F * stray * stray);
        const float height = random.uniform(-1, 1) * (0.25F + 1 / (1 + radius));
        const vec3 color = palette(0.1F - 0.045F * radius + random.uniform(0, 0.12F));
        const bool star = i % 16 == 0;
        const float size = star ? 0.07F : random.uniform(0.17F, 0.38F);
        particles.push_back({{radius, angle, height, size}, star ? vec4(1, 1, 1, 0.5F) : vec4(0.3F * color, 0.26F)});
    }
    return particles;
}

vec4 puff(vec2 uv) { return vec4(glow(uv) * (0.4F + tilingNoise(uv, 4))); }

class Particles : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float /*seconds*/) override {
        canvas.lookAt({0, 12, 16}, {0, -1.8F, 0});
        commands.begin(pass_);
        commands.bind(pipeline_);
        commands.bind(bindings_);
        commands.draw(6, {}, kParticleCount);
        commands.end();
    }

private:
    Bindings bindings_ = canvas.createBindings(
        {sampledImage(createTexture(device, 64, puff), createSampler(device, VK_FILTER_LINEAR)),
         storageBuffer(createBuffer(device, scatterParticles(), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT))});
    Pass pass_ = createPass(device, canvas.color({0.01F, 0.01F, 0.04F}));
    VkPipeline pipeline_ = canvas.createPipeline(pass_, {.vertexShader = scenes_particle_vert,
                                                         .fragmentShader = kit_sprite_frag,
                                                         .vertices = Vertices::None,
                                                         .bindings = bindings_,
                                                         .blend = Blend::Premultiplied});
};

}  // namespace

std::unique_ptr<Scene> createParticles(Canvas& canvas) { return std::make_unique<Particles>(canvas); }

}  // namespace gallery
