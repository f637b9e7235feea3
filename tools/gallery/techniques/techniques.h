// The constructors of the scenes that show one technique each. Each is defined in the file of its name.
#pragma once

#include <memory>

namespace gallery {

class Canvas;
class Scene;

std::unique_ptr<Scene> createCellPortals(Canvas& canvas);
std::unique_ptr<Scene> createCompositing(Canvas& canvas);
std::unique_ptr<Scene> createDecals(Canvas& canvas);
std::unique_ptr<Scene> createDeferredShading(Canvas& canvas);
std::unique_ptr<Scene> createDissolve(Canvas& canvas);
std::unique_ptr<Scene> createOcclusionCulling(Canvas& canvas);
std::unique_ptr<Scene> createPlanarShadows(Canvas& canvas);
std::unique_ptr<Scene> createScreenDecals(Canvas& canvas);
std::unique_ptr<Scene> createShadowsZFail(Canvas& canvas);
std::unique_ptr<Scene> createShadowsZPass(Canvas& canvas);
std::unique_ptr<Scene> createSoftShadows(Canvas& canvas);
std::unique_ptr<Scene> createSolidGeometry(Canvas& canvas);

}  // namespace gallery
