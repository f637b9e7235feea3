// A draw as the geometry stage sees it, and how far that stage has come.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

#include "render/description/draw.h"

namespace frisket {

class VertexRoutine;
struct MeshRoutines;
struct TessGeometryRoutines;

constexpr float kMaxPointSize = 1024;
constexpr float kMaxLineWidth = 256;

struct GeometryDraw {
    DrawCall call;
    const VertexRoutine* vertexRoutine = nullptr;        // it knows the VaryingLayout
    const TessGeometryRoutines* tessGeometry = nullptr;  // null if the vertices go straight to the rasterizer
    const MeshRoutines* mesh = nullptr;                  // null in a draw of vertices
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

}  // namespace frisket
