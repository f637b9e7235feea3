// Blits and resolves between surfaces, in rows that any number of threads can share out.
#pragma once

#include "format/surface.h"

#include <array>
#include <memory>

namespace frisket {

namespace jit {
class Routine;
}

// A box between two corners, in either order. z counts the slices of a 3D image or the layers of an array.
struct BlitBox {
    Surface surface;  // for a compressed image, its decoded copy
    std::array<VkOffset3D, 2> corners{};
};

struct DepthStencilResolve {
    VkResolveModeFlagBits depthMode = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
    VkResolveModeFlagBits stencilMode = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
};

class Blit {
public:
    // `aspects` matters only for D24S8, where the other aspect is kept. A source of several samples is resolved:
    // colours to their average, integers to sample 0, and depth and stencil as `resolve` says.
    Blit(const BlitBox& source, const BlitBox& destination, VkImageAspectFlags aspects, VkFilter filter,
         DepthStencilResolve resolve = {});

    // Rows of the destination, counted through all its layers.
    uint32_t rowCount() const;
    const BlitBox& destination() const { return destination_; }
    void run(uint32_t firstRow, uint32_t count) const;

private:
    BlitBox source_;
    BlitBox destination_;  // with its corners in ascending order
    std::shared_ptr<const jit::Routine> routine_;
};

}  // namespace frisket
