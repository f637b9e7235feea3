// The geometry stage: turns draws into set-up primitives, sorted into the bins of the tiles that they touch.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <memory>
#include <span>

#include "render/bins.h"
#include "render/draw.h"
#include "routine/primitive.h"

namespace frisket {

class ThreadPool;
class VertexRoutine;
struct StageRoutines;

constexpr float kMaxPointSize = 1024;
constexpr float kMaxLineWidth = 256;

struct GeometryDraw {
    DrawCall call;
    const VertexRoutine* vertexRoutine = nullptr;  // it knows the VaryingLayout, which is part of its key
    const StageRoutines* stages = nullptr;         // null if the vertices go straight to the rasterizer
    uint32_t samples = 1;
    uint32_t viewMask = 0;
    VkFormat depthFormat = VK_FORMAT_UNDEFINED;  // gives the unit of the depth bias
    bool rasterizes = true;                      // if not, the draw runs only for its side effects and statistics

    // The ViewIndex that shaders before the rasterizer see.
    uint32_t viewIndexIn(uint32_t view) const { return call.state->rasterization.verticesSeeViewZero ? 0 : view; }
};

// How far binning has come in a span of draws. A new one is at the start.
struct GeometryPosition {
    uint32_t draw = 0;  // the first that is not completely cut into pieces
    uint32_t view = 0;
    uint32_t instance = 0;
    uint32_t element = 0;      // the next vertex or index, counted from the draw's first
    uint32_t stripStart = 0;   // the element after the last primitive restart
    uint32_t primitiveId = 0;  // of the first primitive from stripStart on
};

class Geometry {
public:
    explicit Geometry(ThreadPool& threads);
    ~Geometry();

    // Starts a pass. Under multiview, `layers` is one more than the highest view.
    void begin(const VkRect2D& renderArea, uint32_t layers);
    // Empties the bins, then fills them from `position` on and advances it. Returns true when all draws are binned, and
    // false when bin memory is at its cap: the caller runs the tiles, and calls again with the same span.
    bool bin(std::span<const GeometryDraw> draws, GeometryPosition& position);
    const Bins& bins() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

}  // namespace frisket
