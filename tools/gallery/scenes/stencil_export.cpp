// One draw writes a different stencil value at each pixel: the kind of land there. A pass for each kind then shades it.
#include <array>

#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/screen.vert.h"
#include "scenes/export_classify.frag.h"
#include "scenes/export_one_kind.frag.h"
#include "scenes/export_shade.frag.h"

namespace gallery {
namespace {

struct Land {
    vec3 color;
    bool water = false;
};

constexpr std::array kLands{Land{{0.05F, 0.15F, 0.35F}, true}, Land{{0.08F, 0.28F, 0.5F}, true},
                            Land{{0.18F, 0.5F, 0.62F}, true},  Land{{0.85F, 0.78F, 0.56F}},
                            Land{{0.47F, 0.64F, 0.32F}},       Land{{0.2F, 0.43F, 0.26F}},
                            Land{{0.5F, 0.45F, 0.42F}},        Land{{0.86F, 0.88F, 0.93F}}};

class StencilExport : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float /*seconds*/) override {
        commands.begin(pass_);
        commands.bind(classify_);
        if (canvas.plain()) {
            classifyKindByKind(commands);
        } else {
            commands.drawScreen({.parameters = vec4(kLands.size())});
        }
        for (uint32_t kind = 0; kind < kLands.size(); ++kind) {
            commands.bind(kLands[kind].water ? shadeWater_ : shadeGround_);
            commands.setReference(kind);
            commands.drawScreen({.color = vec4(kLands[kind].color, 1)});
        }
        commands.end();
    }

private:
    // What it takes without the extension.
    static void classifyKindByKind(Commands& commands) {
        for (uint32_t kind = 0; kind < kLands.size(); ++kind) {
            commands.setReference(kind);
            commands.drawScreen({.parameters = vec4(kLands.size(), kind, 0, 0)});
        }
    }

    VkPipeline createClassifier() {
        device.require(device.hasExtension(VK_EXT_SHADER_STENCIL_EXPORT_EXTENSION_NAME),
                       VK_EXT_SHADER_STENCIL_EXPORT_EXTENSION_NAME);
        return canvas.createPipeline(pass_, {.name = "classify",
                                             .vertexShader = kit_screen_vert,
                                             .fragmentShader = canvas.plain() ? Spirv(scenes_export_one_kind_frag)
                                                                              : Spirv(scenes_export_classify_frag),
                                             .vertices = Vertices::None,
                                             .stencil = StencilFace{.passOp = VK_STENCIL_OP_REPLACE},
                                             .blend = Blend::NoColorWrites});
    }

    VkPipeline createShading(VkBool32 water) {
        return canvas.createPipeline(pass_, {.name = "shade",
                                             .vertexShader = kit_screen_vert,
                                             .fragmentShader = scenes_export_shade_frag,
                                             .constants = {water},
                                             .vertices = Vertices::None,
                                             .stencil = StencilFace{.compareOp = VK_COMPARE_OP_EQUAL}});
    }

    Pass pass_ = createPass(device, canvas.color(), canvas.depthStencil());
    VkPipeline classify_ = createClassifier();
    VkPipeline shadeWater_ = createShading(VK_TRUE);
    VkPipeline shadeGround_ = createShading(VK_FALSE);
};

}  // namespace

std::unique_ptr<Scene> createStencilExport(Canvas& canvas) { return std::make_unique<StencilExport>(canvas); }

}  // namespace gallery
