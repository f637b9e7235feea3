// Occlusion queries on a city seen through binoculars. The stencil holds the lenses and the depth buffer the towers;
// a query counts the visible samples of each block's bounding box. A chart along the bottom shows every count.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/color.frag.h"
#include "kit/lit.frag.h"
#include "kit/mesh.vert.h"
#include "kit/position.vert.h"
#include "scenes/occlusion_chart.frag.h"
#include "scenes/overlay.vert.h"

namespace gallery {
namespace {

constexpr uint32_t kColumns = 50;
constexpr uint32_t kRows = 40;
constexpr uint32_t kQueryCount = kColumns * kRows;
constexpr uint32_t kBlocksPerTower = 7;

std::vector<Object> planCity() {
    std::vector<Object> blocks;
    Random random(9);
    for (uint32_t i = 0; i < kQueryCount; ++i) {
        const uint32_t row = i / kColumns;
        const vec3 position = 1.1F * (vec3(i % kColumns, 0, row) - vec3(kColumns, 0, kRows) / 2.0F);
        const vec3 halfSize = random.inBox({0.4F, 0.6F, 0.4F}, {0.8F, 2.2F, 0.8F});
        const vec3 color = 0.35F + 0.65F * palette(0.012F * position.x + random.uniform(0, 0.2F));
        blocks.push_back({translation(position + vec3(0, halfSize.y, 0)) * scaling(halfSize), vec4(color, 1)});
    }
    return blocks;
}

VkQueryPool createQueries(Device& device) {
    device.require(device.features().occlusionQueryPrecise == VK_TRUE, "the feature occlusionQueryPrecise");
    const VkQueryPoolCreateInfo info{.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                     .queryType = VK_QUERY_TYPE_OCCLUSION,
                                     .queryCount = kQueryCount};
    return device.create(vkCreateQueryPool, vkDestroyQueryPool, info, "vkCreateQueryPool");
}

class Occlusion : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        const vec3 eye = orbit(0.5F + 0.05F * seconds, 40, 17);
        canvas.lookAt(eye, {0, -3, 0});
        vkCmdResetQueryPool(commands, queries_, 0, kQueryCount);
        commands.begin(cityPass_);
        commands.setReference(1);
        drawOccluders(commands);
        commands.bind(testBox_);
        for (uint32_t i = 0; i < kQueryCount; ++i) {
            vkCmdBeginQuery(commands, queries_, i, VK_QUERY_CONTROL_PRECISE_BIT);
            commands.draw(cube_, blocks_[i]);
            vkCmdEndQuery(commands, queries_, i);
        }
        commands.end();

        vkCmdCopyQueryPoolResults(commands, queries_, 0, kQueryCount, counts_.handle, 0, sizeof(uint32_t),
                                  VK_QUERY_RESULT_WAIT_BIT);
        commands.begin(chartPass_);
        commands.bind(chart_);
        commands.bind(chartBindings_);
        commands.draw(square_, {.model = translation({0, 0.8F, 0}) * scaling({1, 0.2F, 1}),
                                .parameters = {2 * kColumns, kRows / 2, 0, 0}});
        commands.end();
    }

private:
    void drawOccluders(Commands& commands) const {
        commands.bind(markLens_);
        for (const float x : {-0.4F, 0.4F}) {
            commands.draw(lens_,
                          {translation({x, -0.2F, 0.5F}) * scaling({0.55F, 0.76F, 0.1F}), {0.2F, 0.26F, 0.38F, 1}});
        }
        commands.bind(drawTower_);
        for (uint32_t i = 0; i < kQueryCount; i += kBlocksPerTower) {
            commands.draw(cube_, {blocks_[i].model * scaling({0.99F, 1, 0.99F}) * translation({0, 0.5F, 0}) *
                                      scaling({1, 1.5F, 1}),
                                  blocks_[i].color});
        }
    }

    static constexpr StencilFace kInsideLenses{.compareOp = VK_COMPARE_OP_EQUAL};

    std::vector<Object> blocks_ = planCity();
    VkQueryPool queries_ = createQueries(device);
    Buffer counts_ = createBuffer(device, kQueryCount * sizeof(uint32_t),
                                  VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    Bindings chartBindings_ = canvas.createBindings({storageBuffer(counts_)});
    Mesh cube_ = createCube(device);
    Mesh square_ = createSquare(device);
    Mesh lens_ = createSurface(device, disc, 96, 1);
    Pass cityPass_ = createPass(device, canvas.color({0.02F, 0.02F, 0.04F}), canvas.depthStencil());
    Pass chartPass_ = createPass(device, canvas.color().loaded());
    VkPipeline markLens_ = canvas.createPipeline(cityPass_, {.vertexShader = scenes_overlay_vert,
                                                             .fragmentShader = kit_color_frag,
                                                             .stencil = StencilFace{.passOp = VK_STENCIL_OP_REPLACE}});
    VkPipeline drawTower_ = canvas.createPipeline(cityPass_, {.vertexShader = kit_mesh_vert,
                                                              .fragmentShader = kit_lit_frag,
                                                              .cullMode = VK_CULL_MODE_BACK_BIT,
                                                              .depth = kOpaqueDepth,
                                                              .stencil = kInsideLenses});
    VkPipeline testBox_ = canvas.createPipeline(cityPass_, {.vertexShader = kit_position_vert,
                                                            .cullMode = VK_CULL_MODE_BACK_BIT,
                                                            .depth = kTestDepthOnly,
                                                            .stencil = kInsideLenses,
                                                            .blend = Blend::NoColorWrites});
    VkPipeline chart_ = canvas.createPipeline(chartPass_, {.vertexShader = scenes_overlay_vert,
                                                           .fragmentShader = scenes_occlusion_chart_frag,
                                                           .bindings = chartBindings_});
};

}  // namespace

std::unique_ptr<Scene> createOcclusion(Canvas& canvas) { return std::make_unique<Occlusion>(canvas); }

}  // namespace gallery
