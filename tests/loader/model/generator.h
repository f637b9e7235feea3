// Seeded random states and geometry, leaning towards the values at which a tiled rasterizer goes wrong.
#pragma once

#include "loader/model/model.h"
#include "support/random.h"

namespace frisket::test {

struct Material {
    Draw draw;
    ModelShader shader;
};

class Generator : public Random {
public:
    Generator(uint32_t seed, VkFormat format, VkExtent2D extent)
        : Random(seed), format_(depthStencilFormat(format)), extent_(extent) {}

    // Successive kinds go through the family of shaders.
    Material material(size_t kind);
    // Changes what costs the driver no new code: push constants, and dynamic masks, references and bounds.
    void vary(Material& material);

    std::vector<Triangle> triangles();
    VkRect2D rectangleIn(const VkRect2D& area);
    ClearValues clearValues();

private:
    float depth();
    uint32_t stencilValue();
    uint32_t mask();
    DepthBounds depthBounds();
    VkStencilOpState stencilFace();
    Point point();
    Point pointNear(Point center, int64_t radiusSubpixels);
    Corners corners(uint32_t shape);

    DepthStencilFormat format_;
    VkExtent2D extent_;
};

}  // namespace frisket::test
