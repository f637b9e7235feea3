// Hills from a height map, which the vertex shader reads for their shape and the fragment shader for their shadows.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "held_out/terrain.frag.h"
#include "held_out/terrain.vert.h"

namespace gallery {
namespace {

vec3 plain(vec2 uv) { return {uv.x, 0, -uv.y}; }
vec4 rock(vec2 uv) { return {vec3(0.75F, 0.68F, 0.6F) * (0.5F + 0.7F * tilingNoise(uv, 8)), 1}; }

// Of 16 bits: with 8, drivers may filter so coarsely that the slopes turn into steps.
Image createHeightMap(Device& device) {
    constexpr uint32_t kSide = 128;
    std::vector<uint16_t> heights;
    for (uint32_t y = 0; y < kSide; ++y) {
        for (uint32_t x = 0; x < kSide; ++x)
            heights.push_back(static_cast<uint16_t>(UINT16_MAX * tilingNoise(vec2(x, y) / float{kSide}, 3)));
    }
    const Buffer staging = createBuffer(device, heights, VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
    const Image image = createImage(
        device, {{kSide, kSide}, VK_FORMAT_R16_UNORM, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
    uploadLevels(device, staging, image,
                 {{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {kSide, kSide, 1}}});
    return image;
}

class Terrain : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt(orbit(0.2F * seconds, 17, 12), {0, 1, 0});
        commands.begin(pass_);
        commands.bind(pipeline_);
        commands.bind(bindings_);
        commands.draw(grid_, {});
        commands.end();
    }

private:
    Mesh grid_ = createSurface(device, plain, 192, 192);
    VkSampler linear_ = createSampler(device, VK_FILTER_LINEAR);
    Bindings bindings_ = canvas.createBindings(
        {sampledImage(createHeightMap(device), linear_), sampledImage(createTexture(device, 256, rock), linear_)});
    Pass pass_ = createPass(device, canvas.color({0.55F, 0.68F, 0.85F}), canvas.depthStencil());
    VkPipeline pipeline_ = canvas.createPipeline(pass_, {.vertexShader = held_out_terrain_vert,
                                                         .fragmentShader = held_out_terrain_frag,
                                                         .bindings = bindings_,
                                                         .cullMode = VK_CULL_MODE_BACK_BIT,
                                                         .depth = kOpaqueDepth});
};

}  // namespace

std::unique_ptr<Scene> createTerrain(Canvas& canvas) { return std::make_unique<Terrain>(canvas); }

}  // namespace gallery
