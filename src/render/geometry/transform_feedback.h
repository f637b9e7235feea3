// Transform feedback. Batches finish in any order, so what they capture waits in bin memory until all have.
#pragma once

#include <cstdint>
#include <span>

#include "base/jobs/thread_pool.h"
#include "render/bin/bins.h"
#include "render/description/geometry_draw.h"
#include "routine/primitive.h"

namespace frisket {

// The primitives that one batch sent to one stream.
struct CapturedPrimitives {
    const GeometryDraw* draw;
    uint32_t batch;
    uint32_t stream;
    uint32_t primitives;
    uint32_t corners;
    const uint32_t* words;  // for each vertex, those that TessGeometryRoutines::captures lists
};

// Appends the primitives to their buffers, in the order of their batches.
void writeCapturedPrimitives(std::span<CapturedPrimitives> all, ThreadPool& threads);

}  // namespace frisket
