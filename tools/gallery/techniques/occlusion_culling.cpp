// Occlusion culling. The stencil holds a spyglass and the depth buffer some walls. A query on each knot's bounding box
// counts its samples that pass both, and conditional rendering skips the knot if there were none, without the host ever
// seeing a count. The map on the right shows which knots were drawn.
#include "gallery/kit/stage.h"
#include "gallery/techniques/techniques.h"
#include "kit/color.frag.h"
#include "kit/position.vert.h"
#include "scenes/overlay.vert.h"

namespace gallery {
namespace {

constexpr uint32_t kColumns = 9;
constexpr uint32_t kKnotCount = kColumns * kColumns;

// From -4 to 4.
vec2 placeOf(uint32_t knot) { return vec2(glm::uvec2(knot % kColumns, knot / kColumns)) - 4.0F; }

vec4 colorOf(uint32_t knot) { return {palette(0.07F * placeOf(knot).x + 0.05F * placeOf(knot).y), 1}; }

class OcclusionCulling : public Stage {
public:
    using Stage::Stage;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 6, 17}, {5 + 4 * sine(0.4F * seconds), 0, 0});
        vkCmdResetQueryPool(commands, queries_, 0, kKnotCount);
        commands.begin(queryPass_);
        commands.setReference(1);
        drawOccluders(commands);
        commands.bind(proxy_);
        for (uint32_t i = 0; i < kKnotCount; ++i) {
            vkCmdBeginQuery(commands, queries_, i, 0);
            commands.draw(cube, {modelOf(i, seconds) * scaling({1.05F, 0.45F, 1.05F})});
            vkCmdEndQuery(commands, queries_, i);
        }
        commands.end();
        vkCmdCopyQueryPoolResults(commands, queries_, 0, kKnotCount, counts_.handle, 0, sizeof(uint32_t),
                                  VK_QUERY_RESULT_WAIT_BIT);

        commands.begin(drawPass_);
        commands.setReference(1);
        commands.bind(knots_);
        for (uint32_t i = 0; i < kKnotCount; ++i) {
            const Object object{modelOf(i, seconds), colorOf(i), kDayHaze};
            if (canvas.plain()) {
                commands.draw(trefoil, object);
            } else {
                drawIfVisible(commands, i, trefoil, object);
            }
        }
        drawMap(commands);
        commands.end();
    }

private:
    static mat4 modelOf(uint32_t knot, float seconds) {
        return placement(vec3(2.4F * placeOf(knot).x, 1, 2.4F * placeOf(knot).y), 0.9F,
                         seconds + static_cast<float>(knot), {1, 0.4F, 0});
    }

    // A disc in the image, where x and y run from -1 to 1. The radius is in units of y, on an image of 16:9.
    static mat4 discAt(vec2 centre, float radius) {
        return translation(vec3(centre, 0)) * scaling({radius * 9 / 16, radius, 1});
    }

    void drawOccluders(Commands& commands) const {
        commands.bind(spyglass_);
        commands.draw(circle, {discAt({-0.4F, 0}, 0.94F), vec4(vec3(kDayHaze), 1)});
        commands.bind(occluders_);
        constexpr vec3 kBrick{0.85F, 0.55F, 0.45F};
        draw(commands,
             {box({-2.6F, 1.9F, 6}, {2, 1.9F, 0.15F}, kBrick), box({3.6F, 2.2F, 1.2F}, {2, 2.2F, 0.15F}, kBrick),
              ground()},
             kDayHaze);
    }

    void drawMap(Commands& commands) const {
        commands.bind(map_);
        for (uint32_t i = 0; i < kKnotCount; ++i) {
            const vec2 centre = vec2(0.58F, 0) + 0.15F * vec2(9.0F / 16, 1) * placeOf(i);
            commands.draw(circle, {discAt(centre, 0.025F), {0.25F, 0.27F, 0.36F, 1}});
            drawIfVisible(commands, i, circle, {discAt(centre, 0.055F), colorOf(i)});
        }
    }

    void drawIfVisible(Commands& commands, uint32_t knot, const Mesh& mesh, const Object& object) const {
        const VkConditionalRenderingBeginInfoEXT condition{
            .sType = VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT,
            .buffer = counts_.handle,
            .offset = knot * sizeof(uint32_t)};
        beginConditional_(commands, &condition);
        commands.draw(mesh, object);
        endConditional_(commands);
    }

    PFN_vkVoidFunction conditionalCommand(const char* name) {
        device.require(device.hasExtension(VK_EXT_CONDITIONAL_RENDERING_EXTENSION_NAME),
                       VK_EXT_CONDITIONAL_RENDERING_EXTENSION_NAME);
        return vkGetDeviceProcAddr(device, name);
    }

    PFN_vkCmdBeginConditionalRenderingEXT beginConditional_ = reinterpret_cast<PFN_vkCmdBeginConditionalRenderingEXT>(
        conditionalCommand("vkCmdBeginConditionalRenderingEXT"));
    PFN_vkCmdEndConditionalRenderingEXT endConditional_ =
        reinterpret_cast<PFN_vkCmdEndConditionalRenderingEXT>(conditionalCommand("vkCmdEndConditionalRenderingEXT"));
    VkQueryPool queries_ = device.create(vkCreateQueryPool, vkDestroyQueryPool,
                                         VkQueryPoolCreateInfo{.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                                               .queryType = VK_QUERY_TYPE_OCCLUSION,
                                                               .queryCount = kKnotCount},
                                         "vkCreateQueryPool");
    Buffer counts_ = createBuffer(device, kKnotCount * sizeof(uint32_t),
                                  VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT);
    Pass queryPass_ = createPass(device, canvas.color(kNight), canvas.depthStencil().stored());
    Pass drawPass_ = createPass(device, canvas.color().loaded(), canvas.depthStencil().loaded());
    VkPipeline spyglass_ = canvas.createPipeline(
        queryPass_,
        {.name = "spyglass", .vertexShader = scenes_overlay_vert, .fragmentShader = kit_color_frag, .stencil = kMark});
    VkPipeline occluders_ = canvas.createPipeline(queryPass_, inDaylight("occluders", kWhereEqual));
    VkPipeline proxy_ = canvas.createPipeline(queryPass_, {.name = "proxy",
                                                           .vertexShader = kit_position_vert,
                                                           .depth = kTestDepthOnly,
                                                           .stencil = kWhereEqual,
                                                           .blend = Blend::NoColorWrites});
    VkPipeline knots_ = canvas.createPipeline(drawPass_, inDaylight("knots", kWhereEqual));
    VkPipeline map_ = canvas.createPipeline(
        drawPass_, {.name = "map", .vertexShader = scenes_overlay_vert, .fragmentShader = kit_color_frag});
};

}  // namespace

std::unique_ptr<Scene> createOcclusionCulling(Canvas& canvas) { return std::make_unique<OcclusionCulling>(canvas); }

}  // namespace gallery
