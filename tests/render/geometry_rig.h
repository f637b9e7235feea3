// Runs the geometry stage alone, with a vertex routine that passes its one attribute through as the position.
#pragma once

#include <array>
#include <cstdint>
#include <set>
#include <vector>

#include "base/function_ref.h"
#include "base/jobs/thread_pool.h"
#include "render/geometry/geometry.h"
#include "routine/vertex_routine.h"
#include "state/state_snapshot.h"

namespace frisket::test {

// A primitive as a tile meets it.
struct Binned {
    uint32_t tile;
    uint32_t draw;
    Primitive primitive;
    Interpolants interpolants;
    uint32_t instance;
    std::array<uint32_t, 3> vertexIndices;
};

using Position = std::array<float, 4>;

class GeometryRig {
public:
    static constexpr int kSidePixels = 1024;

    explicit GeometryRig(uint32_t threads = 1);

    // Adds a vertex that lands exactly on these subpixel coordinates.
    void addVertex(int64_t x, int64_t y, float depth = 0.5F);
    // A draw of all the positions, which must not change afterwards.
    GeometryDraw draw();
    void forEachRound(const std::vector<GeometryDraw>& draws, FunctionRef<void(const Bins&)> visit);
    // By round, then by tile, then in each tile's order.
    std::vector<Binned> bin(const std::vector<GeometryDraw>& draws);

    GraphicsState state;
    std::vector<Position> positions;
    VertexBuffers buffers{};
    uint32_t layers = 1;
    uint32_t rounds = 0;  // that the last bin() took

private:
    StateSnapshot snapshot_ = StateSnapshot::of(state);  // it follows `state`, but for a hash that geometry never reads
    ThreadPool threads_;
    Geometry geometry_;
    BinMemory memory_;
    VertexRoutine routine_;
};

struct Point {
    int64_t x, y;
};
using Triangle = std::array<Point, 3>;

// The specification's top-left rule, in exact integers.
bool covers(Triangle triangle, Point sample);

}  // namespace frisket::test
