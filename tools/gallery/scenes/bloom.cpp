// Many small passes: a bright scene in half floats is shrunk five times, grown again, and added to itself.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/mesh.vert.h"
#include "kit/screen.vert.h"
#include "scenes/bloom_filter.frag.h"
#include "scenes/bloom_neon.frag.h"

namespace gallery {
namespace {

constexpr uint32_t kLevelCount = 6;

class Bloom : public Scene {
public:
    explicit Bloom(Canvas& target) : Scene(target) {
        const VkSampler linear = createSampler(device, VK_FILTER_LINEAR);
        for (uint32_t i = 0; i < kLevelCount; ++i) {
            const VkExtent2D size{std::max(canvas.size().width >> i, 1U), std::max(canvas.size().height >> i, 1U)};
            const Attachment color{
                createImage(device, {size, VK_FORMAT_R16G16B16A16_SFLOAT,
                                     VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT})};
            levels_.push_back({i == 0 ? createPass(device, color, canvas.depthStencil()) : createPass(device, color),
                               createPass(device, color.loaded()),
                               canvas.createBindings({sampledImage(color.image, linear)})});
        }
        neon_ = canvas.createPipeline(levels_[0].replace, {.vertexShader = kit_mesh_vert,
                                                           .fragmentShader = scenes_bloom_neon_frag,
                                                           .cullMode = VK_CULL_MODE_BACK_BIT,
                                                           .depth = kOpaqueDepth});
        shrink_ = createFilter(levels_[1].replace, Blend::Replace, false);
        grow_ = createFilter(levels_[1].add, Blend::Add, false);
        show_ = createFilter(screen_, Blend::Replace, true);
    }

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 0, 9}, vec3(0));
        commands.begin(levels_[0].replace);
        commands.bind(neon_);
        for (int i = -1; i <= 1; ++i) {
            const auto place = static_cast<float>(i);
            commands.draw(knot_, {placement({3.4F * place, 0, 0}, 1.6F, 0.5F * seconds + place, {1, 1, 0}),
                                  vec4(palette(0.3F * place), 1)});
        }
        commands.end();
        for (uint32_t i = 1; i < kLevelCount; ++i) filter(commands, shrink_, levels_[i - 1], levels_[i].replace);
        for (uint32_t i = kLevelCount - 1; i > 0; --i) filter(commands, grow_, levels_[i], levels_[i - 1].add);
        filter(commands, show_, levels_[0], screen_);
    }

private:
    struct Level {
        Pass replace;
        Pass add;
        Bindings texture;
    };

    VkPipeline createFilter(const Pass& pass, Blend blend, bool isLast) {
        return canvas.createPipeline(pass, {.vertexShader = kit_screen_vert,
                                            .fragmentShader = scenes_bloom_filter_frag,
                                            .constants = {isLast ? 1U : 0U},
                                            .vertices = Vertices::None,
                                            .bindings = levels_[0].texture,
                                            .blend = blend});
    }

    static void filter(Commands& commands, VkPipeline pipeline, const Level& source, const Pass& destination) {
        commands.begin(destination);
        commands.bind(pipeline);
        commands.bind(source.texture);
        commands.drawScreen();
        commands.end();
    }

    Mesh knot_ = createSurface(device, [](vec2 uv) { return knotTube(uv, 0.04F); }, 160, 8);
    Pass screen_ = createPass(device, canvas.color());
    std::vector<Level> levels_;
    VkPipeline neon_;
    VkPipeline shrink_;
    VkPipeline grow_;
    VkPipeline show_;
};

}  // namespace

std::unique_ptr<Scene> createBloom(Canvas& canvas) { return std::make_unique<Bloom>(canvas); }

}  // namespace gallery
