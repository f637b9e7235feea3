// Raw stencil speed. Long thin triangles count up or down, by their facing, where they lie behind a wavy sheet.
// The bits of positive counts are then painted one over another.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/color.frag.h"
#include "kit/screen.vert.h"
#include "scenes/clip_space.vert.h"

namespace gallery {
namespace {

constexpr size_t kNeedleCount = 40'000;
constexpr float kOverdraw = 90;
constexpr float kSubpixels = 16;
constexpr uint32_t kSignBit = 0x80;

// In clip space, with the tip at `end`.
struct Needle {
    vec3 left;
    vec3 right;
    vec3 end;
};

vec3 wavySheet(vec2 uv) { return {2.0F * uv - 1.0F, 0.45F + 0.1F * sine(13 * uv.x) * sine(8 * uv.y)}; }

// Threads strung between two looping curves.
std::vector<Needle> stringNeedles() {
    std::vector<Needle> needles;
    Random random(1);
    for (size_t i = 0; i < kNeedleCount; ++i) {
        // A stride that shares no factor with the count keeps neighbours apart in the draw.
        const float angle = kTurn * static_cast<float>(i * 7919 % kNeedleCount) / kNeedleCount;
        const vec2 start = 0.74F * onCircle(5 * angle) + 0.2F * onCircle(-25 * angle);
        const vec2 end = 0.74F * onCircle(5 * angle + 1.5F + 0.7F * sine(angle)) + 0.2F * onCircle(35 * angle);
        const vec2 along = end - start;
        const float area = 4 * kOverdraw / kNeedleCount;
        const float facing = i % 8 < 3 ? -1 : 1;
        const vec2 across = facing * area / std::max(glm::dot(along, along), 0.1F) * vec2(-along.y, along.x);
        const float depth = random.uniform(0.3F, 0.9F);
        needles.push_back(
            {vec3(start - across, depth), vec3(start + across, depth), vec3(end, random.uniform(0.3F, 0.9F))});
    }
    return needles;
}

class StencilFill : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        moveNeedles(seconds);
        commands.begin(pass_);
        commands.bind(writeDepth_);
        commands.draw(sheet_, {});

        commands.bind(count_);
        commands.bindVertices(vertices_);
        commands.draw(3 * kNeedleCount, {});

        commands.setReference(kSignBit - 1);
        for (const Bit& bit : bits_) {
            commands.bind(bit.paint);
            commands.drawScreen({.color = vec4(bit.color, 0)});
        }
        commands.end();
    }

private:
    struct Bit {
        VkPipeline paint;
        vec3 color;
    };

    // Drivers snap vertices to grids of their own, which would change most counts in a picture that is all edges.
    // Corners are therefore put on the coarsest grid that Vulkan allows.
    void moveNeedles(float seconds) {
        const vec2 turn = onCircle(0.2F * seconds);
        const vec2 grid = vec2(canvas.size().width, canvas.size().height) * (kSubpixels / 2);
        const auto move = [&](vec3 corner) {
            const vec2 turned(turn.x * corner.x - turn.y * corner.y, turn.y * corner.x + turn.x * corner.y);
            return vec3(vec2(glm::ivec2(turned * grid)) * (1.0F / grid), corner.z);
        };
        Needle* moved = vertices_.as<Needle>().data();
        for (const Needle& needle : needles_) *moved++ = {move(needle.left), move(needle.right), move(needle.end)};
    }

    Bit paintBit(uint32_t mask, vec3 color) {
        return {canvas.createPipeline(
                    pass_, {.vertexShader = kit_screen_vert,
                            .fragmentShader = kit_color_frag,
                            .vertices = Vertices::None,
                            .stencil = StencilFace{.compareOp = VK_COMPARE_OP_EQUAL, .compareMask = mask | kSignBit},
                            .blend = Blend::Add}),
                color};
    }

    std::vector<Needle> needles_ = stringNeedles();
    Buffer vertices_ = createBuffer(device, needles_, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
    Mesh sheet_ = createSurface(device, wavySheet, 32, 16);
    Pass pass_ = createPass(device, canvas.color({0.02F, 0.02F, 0.08F}), canvas.depthStencil());
    VkPipeline writeDepth_ = canvas.createPipeline(
        pass_, {.vertexShader = scenes_clip_space_vert, .depth = kOpaqueDepth, .blend = Blend::NoColorWrites});
    VkPipeline count_ =
        canvas.createPipeline(pass_, {.vertexShader = scenes_clip_space_vert,
                                      .vertices = Vertices::Positions,
                                      .depth = kTestDepthOnly,
                                      .stencil = StencilFace{.depthFailOp = VK_STENCIL_OP_INCREMENT_AND_WRAP},
                                      .backStencil = StencilFace{.depthFailOp = VK_STENCIL_OP_DECREMENT_AND_WRAP},
                                      .blend = Blend::NoColorWrites});
    // The lowest bit is bright enough for a count that is off by one to fail a comparison of pictures.
    std::vector<Bit> bits_{paintBit(0x01, {0, 0.02F, 0.1F}), paintBit(0x08, {0, 0.16F, 0.3F}),
                           paintBit(0x10, {0.3F, 0.3F, 0.3F}), paintBit(0x20, {0.65F, 0.35F, 0.05F})};
};

}  // namespace

std::unique_ptr<Scene> createStencilFill(Canvas& canvas) { return std::make_unique<StencilFill>(canvas); }

}  // namespace gallery
