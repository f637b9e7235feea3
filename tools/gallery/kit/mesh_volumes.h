// Shadow volumes that task and mesh shaders extrude from a closed surface, and count by z-fail.
#pragma once

#include "gallery/kit/scene.h"

namespace gallery {

class MeshVolumes {
public:
    // The triangles are those of createSurface. The surface must close in both directions, and its grid must be a whole
    // number of meshlets, which are 8 by 2 cells.
    MeshVolumes(Canvas& canvas, const Pass& pass, const Surface& surface, uint32_t columns, uint32_t rows);

    // Draws the volume of the surface in each of these places, which may not stretch it. Afterwards the camera is bound
    // again, but no pipeline and no set of the scene's own.
    void count(Commands& commands, std::span<const mat4> models, vec4 light) const;

private:
    uint32_t meshletCount_;
    Bindings bindings_;
    VkPipeline pipeline_;
    PFN_vkCmdDrawMeshTasksEXT drawMeshTasks_;
};

}  // namespace gallery
