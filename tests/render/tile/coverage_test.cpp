// Coverage against exact edge functions, with edges as long, as flat and as near to samples as the guard band allows.
#include "render/tile/coverage.h"

#include <gtest/gtest.h>

#include <random>

#include "render/tile/tile_list.h"

namespace frisket {
namespace {

constexpr int32_t kTileCorner = 8192;

bool contains(const Primitive& triangle, int64_t x, int64_t y) {
    for (int from = 0; from < 3; ++from) {
        const int64_t dx = triangle.xSubpixels[from + 1] - triangle.xSubpixels[from];
        const int64_t dy = triangle.ySubpixels[from + 1] - triangle.ySubpixels[from];
        const int64_t side = dx * (y - triangle.ySubpixels[from]) - dy * (x - triangle.xSubpixels[from]);
        const bool isTopOrLeft = dy < 0 || (dy == 0 && dx > 0);
        if (side < 0 || (side == 0 && !isTopOrLeft)) return false;
    }
    return true;
}

// Its first edge passes through a point where samples can lie, or misses it by the least amount.
Primitive grazingTriangle(std::mt19937& random, uint32_t rows) {
    const auto within = [&](int32_t limit) { return std::uniform_int_distribution(-limit, limit)(random); };
    const auto anyLength = [&] { return within((1 << random() % 22) * 15 / 8); };
    const auto inTile = [&](uint32_t pixels) {
        return kTileCorner * kSubpixels + int32_t(random() % (pixels * 8)) * 32;
    };
    const int32_t x = inTile(kTileSidePixels);
    const int32_t y = inTile(rows);
    const int32_t dx = anyLength();
    const int32_t dy = anyLength();
    Primitive triangle{.xSubpixels = {x - dx, x + dx + within(1), x + anyLength(), x - dx},
                       .ySubpixels = {y - dy, y + dy + within(1), y + anyLength(), y - dy},
                       .minX = kTileCorner,
                       .minY = kTileCorner,
                       .maxX = kTileCorner + kTileSidePixels - 1,
                       .maxY = uint16_t(kTileCorner + rows - 1)};
    auto& xs = triangle.xSubpixels;
    auto& ys = triangle.ySubpixels;
    const int64_t area = int64_t{xs[1] - xs[0]} * (ys[2] - ys[0]) - int64_t{xs[2] - xs[0]} * (ys[1] - ys[0]);
    if (area == 0) return grazingTriangle(random, rows);
    if (area < 0) {
        std::swap(xs[1], xs[2]);
        std::swap(ys[1], ys[2]);
    }
    return triangle;
}

// A mask for each sample of each block.
std::vector<uint64_t> rasterize(const Primitive& triangle, uint32_t samples) {
    BlockSummaries summaries;
    DrawVerdict verdict;
    const TestValues values{.samplePattern = standardPattern(samples)};
    const SummaryRules rules{.values = &values};
    const CoverageContext context{reinterpret_cast<const std::byte*>(&triangle),
                                  kTileCorner,
                                  kTileCorner,
                                  ~0U,
                                  false,
                                  &rules,
                                  &summaries,
                                  blockJudge(),
                                  &verdict};
    const BinOffset list[1 + TileList::kLookAhead] = {};
    std::span<const BinOffset> primitives(list, 1);
    CoveredBlock blocks[kTileBlocks];
    std::vector<uint64_t> masks(size_t{kTileBlocks} * samples);
    const uint32_t count = coverFunction()(context, primitives, {blocks, masks.data(), kTileBlocks, samples}).count;
    std::vector<uint64_t> byBlock(masks.size());
    for (size_t i = 0; i < size_t{count} * samples; ++i)
        byBlock[size_t{place::block(blocks[i / samples].place)} * samples + i % samples] = masks[i];
    return byBlock;
}

// The worked example of spans_inl.h.
TEST(Spans, GiveCentresOnAnEdgeToTheLeftSideOnly) {
    const auto at = [](int32_t pixels) { return (kTileCorner + pixels) * kSubpixels; };
    const Primitive triangle{.xSubpixels = {at(4), at(8), at(0), at(4)},
                             .ySubpixels = {at(0), at(4), at(4), at(0)},
                             .minX = kTileCorner,
                             .minY = kTileCorner,
                             .maxX = kTileCorner + 7,
                             .maxY = kTileCorner + 3};
    const char* const picture[] = {"...#....", "..###...", ".#####..", "#######."};
    std::vector<uint64_t> expected(kTileBlocks);
    for (uint32_t y = 0; y < 4; ++y) {
        for (uint32_t x = 0; x < 8; ++x) expected[0] |= uint64_t{picture[y][x] == '#'} << cellAt(x, y);
    }
    EXPECT_EQ(rasterize(triangle, 1), expected);
}

TEST(Spans, AreExact) {
    std::mt19937 random(1);
    for (uint32_t trial = 0; trial < 3000; ++trial) {
        const uint32_t samples = trial % 10 == 0 ? 4 : 1;
        const uint32_t rows = trial % 3 == 0 ? kTileSidePixels : 11;
        const Primitive triangle = grazingTriangle(random, rows);
        const SamplePattern pattern = standardPattern(samples);
        std::vector<uint64_t> expected(size_t{kTileBlocks} * samples);
        for (uint32_t i = 0; i < rows * kTileSidePixels * samples; ++i) {
            const uint32_t x = i / samples % kTileSidePixels;
            const uint32_t y = i / samples / kTileSidePixels;
            const SampleLocation at = pattern.at(i % samples);
            if (contains(triangle, (kTileCorner + x) * kSubpixels + at.x * 16,
                         (kTileCorner + y) * kSubpixels + at.y * 16)) {
                expected[blockAt(x / 8, y / 8) * samples + i % samples] |= uint64_t{1} << cellAt(x, y);
            }
        }
        ASSERT_EQ(rasterize(triangle, samples), expected) << "trial " << trial;
    }
}

}  // namespace
}  // namespace frisket
