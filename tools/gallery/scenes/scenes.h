// The scenes' constructors, each defined in the file of its name.
#pragma once

#include <memory>

namespace gallery {

class Canvas;
class Scene;

std::unique_ptr<Scene> createAmbientOcclusion(Canvas& canvas);  // in held_out/
std::unique_ptr<Scene> createBloom(Canvas& canvas);
std::unique_ptr<Scene> createCompile(Canvas& canvas);
std::unique_ptr<Scene> createCompute(Canvas& canvas);
std::unique_ptr<Scene> createCrossSections(Canvas& canvas);
std::unique_ptr<Scene> createCrowd(Canvas& canvas);  // in held_out/
std::unique_ptr<Scene> createDeferredLights(Canvas& canvas);
std::unique_ptr<Scene> createDenseMesh(Canvas& canvas);
std::unique_ptr<Scene> createFoliage(Canvas& canvas);
std::unique_ptr<Scene> createInterfaceClipping(Canvas& canvas);
std::unique_ptr<Scene> createManyDraws(Canvas& canvas);
std::unique_ptr<Scene> createManyPipelines(Canvas& canvas);
std::unique_ptr<Scene> createMaskedShader(Canvas& canvas);
std::unique_ptr<Scene> createMeshShadows(Canvas& canvas);  // in shadow_volumes.cpp
std::unique_ptr<Scene> createNewDepthStencil(Canvas& canvas);
std::unique_ptr<Scene> createMatrixProduct(Canvas& canvas);
std::unique_ptr<Scene> createOcclusion(Canvas& canvas);
std::unique_ptr<Scene> createOutlines(Canvas& canvas);
std::unique_ptr<Scene> createParticles(Canvas& canvas);
std::unique_ptr<Scene> createPathFill(Canvas& canvas);
std::unique_ptr<Scene> createPortals(Canvas& canvas);
std::unique_ptr<Scene> createRayMirrors(Canvas& canvas);   // in rays/
std::unique_ptr<Scene> createRayShadows(Canvas& canvas);   // in rays/
std::unique_ptr<Scene> createReflections(Canvas& canvas);  // in portals.cpp
std::unique_ptr<Scene> createShadowVolumes(Canvas& canvas);
std::unique_ptr<Scene> createStencilExport(Canvas& canvas);
std::unique_ptr<Scene> createStencilFill(Canvas& canvas);
std::unique_ptr<Scene> createTerrain(Canvas& canvas);  // in held_out/
std::unique_ptr<Scene> createTextured(Canvas& canvas);
std::unique_ptr<Scene> createTriangle(Canvas& canvas);

}  // namespace gallery
