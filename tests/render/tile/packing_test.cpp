// Packing blocks into vectors of loose quads and into bands.
#include <gtest/gtest.h>

#include <bit>
#include <map>
#include <memory>
#include <random>

#include "render/tile/quad_packer.h"

namespace frisket {
namespace {

// For each pixel of the tile, the primitives that reach it, in order.
using Arrivals = std::map<uint32_t, std::vector<BinOffset>>;

void noteQuads(const QuadQueue& queue, uint32_t count, Arrivals& arrivals) {
    for (uint32_t quad = 0; quad < count; ++quad) {
        for (uint32_t pixels = queue.coverage[quad]; pixels != 0; pixels &= pixels - 1) {
            arrivals[(queue.place[quad] & place::kPlaneIndexMask) + std::countr_zero(pixels)].push_back(
                queue.primitive[quad]);
        }
    }
}

void expectWholeBands(const QuadQueue& bands, uint32_t count, uint32_t quadsPerVector) {
    ASSERT_EQ(count % quadsPerVector, 0U);
    for (uint32_t quad = 0; quad < count; ++quad) {
        const uint32_t first = quad - quad % quadsPerVector;
        EXPECT_EQ(bands.primitive[quad], bands.primitive[first]);
        EXPECT_EQ(bands.place[quad], bands.place[first] + place::ofCell((quad - first) * kQuadPixels));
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
            noteQuads(queues->loose, packed.looseQuads, arrivals);
            noteQuads(queues->bands, packed.bandQuads, arrivals);
            expectWholeBands(queues->bands, packed.bandQuads, quadsPerVector);
            inBands += packed.bandQuads;
            rest = rest.subspan(packed.blocks, rest.count - packed.blocks);
        }
        EXPECT_EQ(arrivals, expected);
        EXPECT_GT(inBands, 0U);
    }
}

}  // namespace
}  // namespace frisket
