// A ray-tracing pipeline draws the rings as curved mirrors above a polished floor. A pixel's ray bounces up to twice,
// and each closest-hit shader traces one more ray, to the light.
#include "gallery/kit/rays.h"
#include "gallery/kit/tumbling_rings.h"
#include "gallery/scenes/scenes.h"
#include "kit/screen.vert.h"
#include "rays/floor.rchit.h"
#include "rays/light.rmiss.h"
#include "rays/mirrors.rgen.h"
#include "rays/ring.rchit.h"
#include "rays/show.frag.h"
#include "rays/sky.rmiss.h"

namespace gallery {
namespace {

// The normal at each corner of each triangle.
Buffer createCornerNormals(Device& device, const Mesh& mesh) {
    std::vector<vec4> normals;
    for (const uint32_t index : mesh.indices.as<uint32_t>())
        normals.emplace_back(mesh.vertices.as<Vertex>()[index].normal, 0);
    return createBuffer(device, normals, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
}

class RayMirrors : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        lookAtRings(canvas, seconds);
        std::vector<RayInstance> instances{{floorStructure_, mat4(1), /*hitGroup=*/1}};
        for (int i = 0; i < kRingCount; ++i) instances.push_back({ringStructure_, ringAt(i, seconds)});
        world_.build(commands, instances);

        transition(commands, traced_, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
        const Object view{.model = glm::inverse(canvas.viewProjection()),
                          .parameters = ringLightsAt(seconds)[0].position};
        program_.trace(commands, view, canvas.size());

        commands.begin(pass_);
        commands.bind(show_);
        commands.bind(showBindings_);
        commands.drawScreen();
        commands.end();
    }

private:
    Mesh ring_ = createSurface(device, torus, 3 * kRingColumns, 3 * kRingRows);
    VkDeviceAddress ringStructure_ = createStructure(device, ring_);
    VkDeviceAddress floorStructure_ = createStructure(device, createFloor(device, 60, 1));
    RayWorld world_{device, kRingCount + 1};
    Image traced_ = createImage(device, {.size = canvas.size(), .usage = VK_IMAGE_USAGE_STORAGE_BIT});
    RayProgram program_{device,
                        canvas.createRayBindings({world_.descriptor(), storageImage(traced_),
                                                  storageBuffer(createCornerNormals(device, ring_))}),
                        {.generation = rays_mirrors_rgen,
                         .misses = {rays_sky_rmiss, rays_light_rmiss},
                         .closestHits = {rays_ring_rchit, rays_floor_rchit},
                         .recursionDepth = 2}};
    Bindings showBindings_ = canvas.createBindings({storageImage(traced_)});
    Pass pass_ = createPass(device, canvas.color());
    VkPipeline show_ = canvas.createPipeline(pass_, {.vertexShader = kit_screen_vert,
                                                     .fragmentShader = rays_show_frag,
                                                     .vertices = Vertices::None,
                                                     .bindings = showBindings_});
};

}  // namespace

std::unique_ptr<Scene> createRayMirrors(Canvas& canvas) { return std::make_unique<RayMirrors>(canvas); }

}  // namespace gallery
