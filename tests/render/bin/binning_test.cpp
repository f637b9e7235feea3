#include <gmock/gmock.h>

#include <algorithm>

#include "render/geometry_rig.h"
#include "support/random.h"

namespace frisket::test {
namespace {

constexpr int64_t kSideSubpixels = GeometryRig::kSidePixels * kSubpixels;
constexpr int64_t kTileSubpixels = int64_t{kTileSidePixels} * kSubpixels;
constexpr uint32_t kTilesAcross = GeometryRig::kSidePixels / kTileSidePixels;

// Whether no edge has the whole tile, grown by a subpixel, on its outside.
bool meetsTile(Triangle triangle, uint32_t tile) {
    const auto side = [](Point a, Point b, Point p) { return (b.x - a.x) * (p.y - a.y) - (p.x - a.x) * (b.y - a.y); };
    if (side(triangle[0], triangle[1], triangle[2]) < 0) std::swap(triangle[1], triangle[2]);
    const int64_t left = tile % kTilesAcross * kTileSubpixels - 1;
    const int64_t top = tile / kTilesAcross * kTileSubpixels - 1;
    for (size_t i = 0; i < 3; ++i) {
        bool hasCornerInside = false;
        for (const int64_t x : {left, left + kTileSubpixels + 2}) {
            for (const int64_t y : {top, top + kTileSubpixels + 2}) {
                hasCornerInside |= side(triangle[i], triangle[(i + 1) % 3], {x, y}) >= 0;
            }
        }
        if (!hasCornerInside) return false;
    }
    return true;
}

// Looks at the pixels near the triangle's first edge, which is all of a triangle that is at most two pixels wide.
std::set<uint32_t> tilesWithSamples(const Triangle& triangle) {
    std::set<uint32_t> tiles;
    constexpr int64_t kSteps = 1000;
    for (int64_t step = 0; step <= kSteps; ++step) {
        const int64_t column = (triangle[0].x + (triangle[1].x - triangle[0].x) * step / kSteps) / kSubpixels;
        const int64_t row = (triangle[0].y + (triangle[1].y - triangle[0].y) * step / kSteps) / kSubpixels;
        for (int64_t y = std::max<int64_t>(row - 3, 0); y <= row + 3 && y < GeometryRig::kSidePixels; ++y) {
            for (int64_t x = std::max<int64_t>(column - 3, 0); x <= column + 3 && x < GeometryRig::kSidePixels; ++x) {
                if (covers(triangle, {x * kSubpixels + kSubpixels / 2, y * kSubpixels + kSubpixels / 2})) {
                    tiles.insert(y / kTileSidePixels * kTilesAcross + x / kTileSidePixels);
                }
            }
        }
    }
    return tiles;
}

TEST(Binning, AThinTriangleGoesToEveryTileThatItCoversAndToNoneThatItMisses) {
    GeometryRig rig;
    Random random(2);
    std::vector<Triangle> triangles(150);
    for (Triangle& triangle : triangles) {
        const auto anywhere = [&] { return random.between(-kSideSubpixels / 8, kSideSubpixels * 9 / 8); };
        const Point tip{anywhere(), anywhere()};
        const Point base{anywhere(), anywhere()};
        triangle = {tip, base, {base.x + random.between(-400, 400), base.y + random.between(-400, 400)}};
        for (const Point corner : triangle) rig.addVertex(corner.x, corner.y);
    }
    std::vector<std::set<uint32_t>> tiles(triangles.size());
    for (const Binned& binned : rig.bin({rig.draw()})) tiles[binned.interpolants.primitiveId].insert(binned.tile);
    for (size_t i = 0; i < triangles.size(); ++i) {
        EXPECT_TRUE(std::ranges::includes(tiles[i], tilesWithSamples(triangles[i]))) << "triangle " << i;
        // Two neighbouring tiles are not worth telling apart.
        if (tiles[i].size() <= 2) continue;
        for (const uint32_t tile : tiles[i]) EXPECT_TRUE(meetsTile(triangles[i], tile)) << "triangle " << i;
    }
}

TEST(Binning, StopsAtTheCapInMidDrawAndKeepsTheOrderOnAnyNumberOfThreads) {
    constexpr uint32_t kInstances = 60000;
    for (const uint32_t threads : {1, 3}) {
        GeometryRig rig(threads);
        rig.state.primitives.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
        for (const int64_t corner : {0, 1, 2, 3}) rig.addVertex(corner % 2 * 2000, corner / 2 * 2000);
        GeometryDraw draw = rig.draw();
        draw.call.instanceCount = kInstances;
        const std::vector<Binned> all = rig.bin({draw, draw});
        EXPECT_GT(rig.rounds, 2U);
        ASSERT_EQ(all.size(), kInstances * 4);
        for (uint32_t i = 0; i < all.size(); ++i) {
            ASSERT_EQ((all[i].draw * kInstances + all[i].instance) * 2 + all[i].interpolants.primitiveId, i);
        }
    }
}

// Each triangle reaches beyond the guard band, so it is clipped and binned by itself. The two draws make one batch.
TEST(Binning, HasRoomForABatchOfClippedTrianglesThatEachCoverTheLargestTarget) {
    constexpr uint32_t kSidePixels = 16384, kTiles = (kSidePixels / 64) * (kSidePixels / 64);
    GeometryRig rig;
    rig.state.viewport.viewports[0] = {0, 0, kSidePixels, kSidePixels, 0, 1};
    rig.state.scissor.scissors[0] = {{0, 0}, {kSidePixels, kSidePixels}};
    rig.state.primitives.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
    for (int i = 0; i < 20; ++i)
        rig.positions.insert(rig.positions.end(), {{-1, -1, 0, 1}, {3, -1, 0, 1}, {-1, 3, 0, 1}});
    std::vector draws(2, rig.draw());
    draws[0].call.count = 51;

    // For each tile, how many triangles have come in their order. One may come as several parts.
    std::vector<uint32_t> counts(kTiles);
    rig.forEachRound(draws, [&](const Bins& bins) {
        for (const BinnedTile& tile : bins.tiles()) {
            for (const BinRun& run : bins.runs(tile)) {
                for (const BinOffset offset : bins.primitives(run)) {
                    const auto* planes = reinterpret_cast<const Interpolants*>(&bins.primitive(offset) + 1);
                    counts[tile.index] += run.draw * 49 + planes->primitiveId == counts[tile.index] ? 1 : 0;
                }
            }
        }
    });
    EXPECT_EQ(std::ranges::count(counts, 49 + 58), kTiles);
}

TEST(Binning, EachViewGoesToItsLayer) {
    GeometryRig rig;
    rig.layers = 6;
    for (const int64_t corner : {0, 1, 2}) rig.addVertex(corner % 2 * 2000, corner / 2 * 2000);
    GeometryDraw draw = rig.draw();
    draw.viewMask = 0b100110;
    std::vector<uint32_t> layers;
    for (const Binned& binned : rig.bin({draw})) {
        layers.push_back(binned.primitive.flags >> Primitive::kLayerShift);
        EXPECT_EQ(binned.tile, layers.back() * kTilesAcross * kTilesAcross);
    }
    EXPECT_THAT(layers, testing::ElementsAre(1, 2, 5));
}

}  // namespace
}  // namespace frisket::test
