// Packing blocks into vectors of loose quads and into bands.
#include <gtest/gtest.h>

#include <map>
#include <memory>
#include <random>

#include "render/tile/quad_packer.h"

namespace frisket {
namespace {

// For each pixel of the tile, the primitives that reach it, in order.
using Arrivals = std::map<uint32_t, std::vector<BinOffset>>;

// An entry stands for `quadsEach` quads: one if they are loose, and otherwise a band.
void noteQuads(const QuadQueue& queue, uint32_t count, uint32_t quadsEach, Arrivals& arrivals) {
    ASSERT_EQ(count % quadsEach, 0U);
    for (uint32_t quad = 0; quad < count; quad += quadsEach) {
        const uint32_t firstCell = queue.place[quad] & place::kPlaneIndexMask;
        EXPECT_EQ(queue.place[quad],
                  place::ofBlock(place::block(queue.place[quad])) + place::ofCell(firstCell % kBlockPixels));
        for (uint32_t pixel = 0; pixel < quadsEach * kQuadPixels; ++pixel) {
            if ((queue.coverage[quad] >> pixel & 1) != 0) arrivals[firstCell + pixel].push_back(queue.primitive[quad]);
        }
    }
}

TEST(Packing, EveryPixelGetsItsPrimitivesInOrderWhetherInBandsOrNot) {
    std::mt19937_64 random(1);
    std::vector<CoveredBlock> blocks;
    std::vector<uint64_t> coverage;
    Arrivals expected;
    for (BinOffset primitive = 0; primitive < 400; ++primitive) {
        const uint32_t block = random() % 5 * 13;
        uint64_t pixels = random();
        for (uint32_t thinning = primitive % 4; thinning != 0; --thinning) pixels &= random();
        blocks.push_back({primitive, place::ofBlock(block)});
        coverage.push_back(pixels);
        for (; pixels != 0; pixels &= pixels - 1)
            expected[block * kBlockPixels + std::countr_zero(pixels)].push_back(primitive);
    }

    const auto queues = std::make_unique<QuadQueues>();
    for (const uint32_t quadsPerVector : {2U, 4U, 8U}) {
        const PackingRules rules{
            .quadsPerVector = quadsPerVector, .separatesOverlap = true, .quadsPerBand = quadsPerVector};
        Arrivals arrivals;
        uint32_t inBands = 0;
        for (CoveredBlocks rest{blocks.data(), coverage.data(), uint32_t(blocks.size()), 1}; rest.count != 0;) {
            const PackedQuads packed = quadPacker()(rules, rest, nullptr, *queues);
            ASSERT_GT(packed.blocks, 0U);
            noteQuads(queues->loose, packed.looseQuads, 1, arrivals);
            noteQuads(queues->bands, packed.bandQuads, quadsPerVector, arrivals);
            inBands += packed.bandQuads;
            rest = rest.subspan(packed.blocks, rest.count - packed.blocks);
        }
        EXPECT_EQ(arrivals, expected);
        EXPECT_GT(inBands, 0U);
    }
}

}  // namespace
}  // namespace frisket
