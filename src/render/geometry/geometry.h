// The geometry stage: turns draws into set-up primitives, sorted into the bins of the tiles that they touch.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <memory>
#include <span>

#include "render/bin/bins.h"
#include "render/description/geometry_draw.h"
#include "routine/primitive.h"

namespace frisket {

class ThreadPool;

class Geometry {
public:
    explicit Geometry(ThreadPool& threads);
    ~Geometry();

    void beginPass(const VkRect2D& renderArea);
    // Fills empty bins from `position` on, and advances it. Returns true when all draws are binned, and false when bin
    // memory is at its cap: the caller has the tiles run, and calls again with the same span.
    bool bin(std::span<const GeometryDraw> draws, GeometryPosition& position, Bins& bins);

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

}  // namespace frisket
