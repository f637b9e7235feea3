#include "render/geometry_rig.h"

#include <algorithm>

#include "base/settings.h"
#include "jit/builder/function.h"

namespace frisket::test {
namespace {

// The one varying is (vertex index, instance index, vertex index, instance index).
void generatePassThrough() {
    using namespace jit;
    const uint32_t lanes = settings().lanes;
    const Function function(signatureOf<VertexFunction>());
    const Pointer arrays = function.argument(1) + function.argument(2) * 4U;
    const Value slots = load(kU32.withLanes(lanes * 4), function.argument(4));
    for (uint32_t i = 0; i < 4; ++i) {
        store(JIT_ADDRESS(arrays, VertexArrays, position) + i * sizeof(VertexArrays::Row<float>),
              shuffle(slots, lanes, [&](unsigned lane) { return lane * 4 + i; }));
    }
    const Value vertex = load(kU32.withLanes(lanes), JIT_ADDRESS(arrays, VertexArrays, vertexIndex));
    const Value instance = load(kU32.withLanes(lanes), JIT_ADDRESS(arrays, VertexArrays, instanceIndex));
    store(function.argument(5),
          shuffle(vertex, instance, lanes * 4, [&](unsigned i) { return i % 2 * lanes + i / 4; }));
}

Binned describe(const Bins& bins, uint32_t tile, uint32_t draw, BinOffset offset) {
    Binned binned{tile, draw, bins.primitive(offset),
                  *reinterpret_cast<const Interpolants*>(bins.base() + offset + sizeof(Primitive))};
    for (uint32_t i = 0; i < 3; ++i) {
        const auto& slot = *reinterpret_cast<const VertexSlot*>(bins.base() + binned.interpolants.vertices[i]);
        binned.vertexIndices[i] = slot.words[0];
        binned.instance = slot.words[1];
    }
    return binned;
}

int64_t side(Point from, Point to, Point point) {
    return (to.x - from.x) * (point.y - from.y) - (point.x - from.x) * (to.y - from.y);
}

}  // namespace

GeometryRig::GeometryRig(uint32_t threads)
    : threads_(threads),
      geometry_(threads_),
      memory_(threads),
      routine_{.code = jit::RoutineCache::get({}, "pass-through", [] { generatePassThrough(); }),
               .lanes = settings().lanes,
               .attributes = {{0, sizeof(Position)}},
               .varyings = {.locations = 1, .hasInterpolants = 1},
               .writtenLocations = 1} {
    state.vertexStrides.stridesBytes[0] = sizeof(Position);
    state.rasterization.viewportCount = 1;
    state.viewport.viewports[0] = {0, 0, kSidePixels, kSidePixels, 0, 1};
    state.scissor.scissors[0] = {{0, 0}, {kSidePixels, kSidePixels}};
}

void GeometryRig::addVertex(int64_t x, int64_t y, float depth) {
    constexpr float kHalfSide = kSidePixels * kSubpixels / 2.0F;
    positions.push_back({float(x) / kHalfSide - 1, float(y) / kHalfSide - 1, depth, 1});
}

GeometryDraw GeometryRig::draw() {
    buffers[0] = {reinterpret_cast<const std::byte*>(positions.data()), positions.size() * sizeof(Position)};
    return {.call = {{.count = uint32_t(positions.size())}, nullptr, &snapshot_, nullptr, &buffers},
            .vertexRoutine = &routine_};
}

void GeometryRig::forEachRound(const std::vector<GeometryDraw>& draws, FunctionRef<void(const Bins&)> visit) {
    geometry_.beginPass(state.scissor.scissors[0]);
    Bins bins;
    GeometryPosition position;
    rounds = 0;
    for (bool isDone = false; !isDone; ++rounds) {
        memory_.reset();
        bins.reset(TileGrid::covering(state.scissor.scissors[0], layers), memory_);
        isDone = geometry_.bin(draws, position, bins);
        visit(bins);
    }
}

std::vector<Binned> GeometryRig::bin(const std::vector<GeometryDraw>& draws) {
    std::vector<Binned> all;
    forEachRound(draws, [&](const Bins& bins) {
        for (uint32_t tile = 0; tile < bins.grid().count(); ++tile) {
            for (const BinRun& run : bins.runs(tile)) {
                for (const BinOffset offset : bins.primitives(run))
                    all.push_back(describe(bins, tile, run.draw, offset));
            }
        }
    });
    return all;
}

bool covers(Triangle triangle, Point sample) {
    if (side(triangle[0], triangle[1], triangle[2]) < 0) std::swap(triangle[1], triangle[2]);
    for (size_t i = 0; i < 3; ++i) {
        const Point from = triangle[i];
        const Point to = triangle[(i + 1) % 3];
        const bool ownsEdge = to.y < from.y || (to.y == from.y && to.x > from.x);
        if (side(from, to, sample) < (ownsEdge ? 0 : 1)) return false;
    }
    return true;
}

}  // namespace frisket::test
