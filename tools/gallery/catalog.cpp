#include "gallery/catalog.h"

#include <array>
#include <stdexcept>

#include "gallery/scenes/scenes.h"
#include "gallery/techniques/techniques.h"

namespace gallery {
namespace {

constexpr auto kScenes = std::to_array<SceneInfo>({
    {"stencil-fill", "stencil", "40,000 long thin triangles counted by two-sided z-fail", createStencilFill},
    {"shadow-volumes", "stencil", "Z-fail shadows of 32 casters under 3 lights", createShadowVolumes},
    {"path-fill", "stencil", "2,000 paths, stencilled and then covered with gradients", createPathFill},
    {"portals", "stencil", "Mirrors 3 deep, in 22 views", createPortals},
    {"deferred-lights", "stencil", "A G-buffer, 64 stencilled light volumes and a tone map", createDeferredLights},
    {"interface-clipping", "stencil", "3,000 small blended draws in nested rounded clips", createInterfaceClipping},
    {"masked-shader", "stencil", "A costly shader that the stencil rejects nearly everywhere", createMaskedShader},
    {"outlines", "stencil", "40 outlined objects, 4x multisampled and resolved", createOutlines},
    {"occlusion", "stencil", "2,000 precise queries on boxes hidden by depth and stencil", createOcclusion},
    {"stencil-export", "stencil", "A shader classifies pixels; a pass shades each class", createStencilExport},
    {"dense-mesh", "general", "1,000,000 indexed triangles of about a pixel", createDenseMesh},
    {"textured", "general", "Physically based shading from trilinear textures, 4x overdraw", createTextured},
    {"particles", "general", "20,000 blended textured billboards", createParticles},
    {"many-draws", "general", "20,000 draws with push constants and 256 materials", createManyDraws},
    {"compute", "general", "An n-body step, and a separable blur in shared memory", createCompute},
    {"cross-sections", "untuned", "18 solids cut by discard, and capped by stencil parity", createCrossSections},
    {"foliage", "untuned", "6,000 instanced cards of grass, cut out by discard", createFoliage},
    {"bloom", "untuned", "12 passes that filter half-float images", createBloom},
    {"crowd", "held-out", "600 instanced tentacles, skinned with six bones each", createCrowd},
    {"terrain", "held-out", "A height map, with triplanar rock and marched shadows", createTerrain},
    {"ambient-occlusion", "held-out", "Twelve scattered taps a pixel of a float image", createAmbientOcclusion},
    {"matrix-product",
     "extension",
     "1,024 x 512 x 1,024 halves, by cooperative matrices where there are any",
     createMatrixProduct,
     Timed::Frames,
     {512, 512}},
    {"mesh-shadows", "extension", "The volumes of shadow-volumes, extruded by task and mesh shaders",
     createMeshShadows},
    {"ray-shadows", "extension", "The shadows of shadow-volumes, by a ray query for each pixel and light",
     createRayShadows},
    {"ray-mirrors", "extension", "A ray-tracing pipeline: up to 3 rays and 3 shadow rays a pixel", createRayMirrors},
    {"compile", "latency", "Creating and first using 50 material pipelines", createCompile, Timed::SceneCreation},
    {"tiny-frame", "latency", "One triangle at 256x256", createTriangle, Timed::Frames, {256, 256}},
    {"start",
     "latency",
     "The instance, the device and one tiny frame",
     createTriangle,
     Timed::DeviceCreation,
     {256, 256}},
    {"many-pipelines",
     "first-use",
     "Creating 300 material pipelines, and using one",
     createManyPipelines,
     Timed::SceneCreation,
     {256, 256}},
    {"new-depth-stencil",
     "first-use",
     "Each frame, a pipeline with a depth-stencil state not seen before",
     createNewDepthStencil,
     Timed::Frames,
     {64, 64}},
    {"compositing", "technique", "A mask confines a second view to a rear-view mirror", createCompositing},
    {"decals", "technique", "Coplanar decals: by depth on the left, by stencil on the right", createDecals},
    {"dissolve", "technique", "A dissolve, a fade and a swipe, from thresholds in the stencil", createDissolve},
    {"shadows-z-pass", "technique", "Shadow volumes, counted in front of each surface", createShadowsZPass},
    {"shadows-z-fail", "technique", "Capped shadow volumes, which the eye may enter", createShadowsZFail},
    {"planar-shadows", "technique", "Flattened casters darken a table once, and nothing else", createPlanarShadows},
    {"soft-shadows", "technique", "Volumes and penumbra wedges under 3 area lights", createSoftShadows},
    {"reflections", "technique", "Mirrors 4 deep, in 46 views", createReflections},
    {"screen-decals", "technique", "Paint projected onto the depth buffer, but not onto what moves",
     createScreenDecals},
    {"solid-geometry", "technique", "The union, intersection and difference of a cube and a ball", createSolidGeometry},
    {"cell-portals", "technique", "12 rooms, each drawn only through the doors that lead to it", createCellPortals},
    {"occlusion-culling", "technique", "Queries on boxes decide which knots are drawn", createOcclusionCulling},
    {"deferred-shading", "technique", "Material numbers and light volumes share the stencil", createDeferredShading},
});

constexpr std::array kTechniques{"compositing",       "decals",           "dissolve",       "outlines",
                                 "shadows-z-pass",    "shadows-z-fail",   "planar-shadows", "soft-shadows",
                                 "reflections",       "screen-decals",    "solid-geometry", "cell-portals",
                                 "occlusion-culling", "deferred-shading", "path-fill",      "stencil-export"};

std::string padded(std::string text, size_t width) {
    text.append(text.size() < width ? width - text.size() : 1, ' ');
    return text;
}

}  // namespace

std::span<const SceneInfo> allScenes() { return kScenes; }

std::vector<SceneInfo> techniqueScenes() {
    std::vector<SceneInfo> scenes;
    for (const char* name : kTechniques) scenes.push_back(findScene(name));
    return scenes;
}

std::string sceneList(std::span<const SceneInfo> scenes) {
    std::string list;
    for (const SceneInfo& scene : scenes) {
        if (!list.empty()) list += '\n';
        list += padded(scene.name, 22) + padded(scene.group, 11) + scene.summary;
    }
    return list;
}

const SceneInfo& findScene(const std::string& name) {
    for (const SceneInfo& scene : kScenes) {
        if (name == scene.name) return scene;
    }
    throw std::runtime_error("there is no scene '" + name + "'. The scenes are:\n" + sceneList());
}

}  // namespace gallery
