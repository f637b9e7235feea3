// A compressed image is decoded as it is sampled. It must read like an uncompressed image of the same texels.
#include "texture/decoded_copy.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cstring>
#include <thread>

#include "format/block_decode.h"
#include "texture/test_texture.h"

namespace frisket::test {
namespace {

constexpr VkExtent3D kExtent{94, 94, 1};
constexpr uint32_t kLevels = 4;
constexpr uint32_t kLayers = 6;

// Both begin as random bytes, the flags and the decoded copy included.
class CompressedTexture : public testing::Test {
protected:
    CompressedTexture() {
        for (uint32_t level = 0; level < kLevels; ++level) writeBlocks({level, 0, kLayers, 0, blockCount(level)});
    }

    static uint32_t blockCount(uint32_t level) { return ((kExtent.width >> level) + 3) / 4; }

    // Does what a copy command does, and gives `plain` the same texels.
    void writeBlocks(const BlockRows& rows) {
        const Surface blocks = compressed.surface(rows.level);
        const Surface texels = plain.surface(rows.level);
        std::vector<std::byte> strip(size_t{4} * 4 * 4 * blockCount(0));
        const Surface decoded{.data = strip.data(), .rowPitchBytes = strip.size() / 4};
        for (uint32_t layer = rows.firstLayer; layer < rows.firstLayer + rows.layerCount; ++layer) {
            for (uint32_t row = rows.firstRow; row < rows.firstRow + rows.rowCount; ++row) {
                Surface one = blocks;
                one.data = blocks.row(row, layer);
                std::generate_n(one.data, 16 * blockCount(rows.level), [&] { return std::byte(random.bits()); });
                decodeBlocks(one, decoded, 0, {0, 0, blockCount(rows.level), 1});
                for (uint32_t y = 4 * row; y < std::min(4 * row + 4, texels.height); ++y)
                    std::memcpy(texels.row(y, layer), decoded.row(y % 4), size_t{4} * texels.width);
            }
        }
        copy.markStale(rows);
    }

    static ImageDescriptor viewOf(TestTexture& texture, VkImageViewType type, VkImageSubresourceRange range) {
        range.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT;
        return makeImageDescriptor(texture.layout, {texture.memory.data()},
                                   {type, texture.layout.shape().format, {}, range});
    }

    void expectSame(VkImageViewType type, VkImageSubresourceRange range, TextureOp op,
                    const std::vector<Operands>& invocations) {
        const ImageDescriptor lazy = viewOf(compressed, type, range), eager = viewOf(plain, type, range);
        const VkSamplerCreateInfo sampler = samplerWith(VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT);
        EXPECT_TRUE(execute(&lazy, sampler, op, invocations) == execute(&eager, sampler, op, invocations));
    }

    std::vector<Operands> anywhere(size_t count) {
        std::vector<Operands> invocations(count);
        for (Operands& operands : invocations) {
            operands.with(Operand::Coordinate, {random.real(-1, 1), random.real(-1, 1), random.real(-1, 1)})
                .with(Operand::Lod, {random.real(0, kLevels)});
        }
        return invocations;
    }

    DecodingFlags flags(uint32_t level) {
        return compressed.layout.decodingFlags(compressed.memory.data(), VK_FORMAT_BC3_UNORM_BLOCK, level);
    }

    Random random{1};
    TestTexture compressed{{VK_FORMAT_BC3_UNORM_BLOCK, kExtent, kLevels, kLayers}, VK_IMAGE_VIEW_TYPE_2D_ARRAY};
    TestTexture plain{{VK_FORMAT_R8G8B8A8_UNORM, kExtent, kLevels, kLayers}, VK_IMAGE_VIEW_TYPE_2D_ARRAY};
    DecodedCopy copy{compressed.layout, compressed.memory.data(), VK_FORMAT_BC3_UNORM_BLOCK};
};

TEST_F(CompressedTexture, EveryKindOfReadSeesTheLatestBlocks) {
    for (int round = 0; round < 40; ++round) {
        const uint32_t level = random.between(0, kLevels - 1), layer = random.between(0, kLayers - 1);
        writeBlocks({level, 0, kLayers, 0, blockCount(level)});
        std::vector<Operands> fetches(16);
        for (Operands& operands : fetches) {
            const int x = int(random.between(-2, 40)), y = int(random.between(-2, 40));
            operands.with(Operand::Coordinate, {x, y}).with(Operand::Lod, {int(random.between(-1, 3))});
        }
        switch (round % 4) {
            case 0: expectSame(VK_IMAGE_VIEW_TYPE_2D, {0, 1, 3, layer, 1}, TextureOp::Sample, anywhere(16)); break;
            case 1: expectSame(VK_IMAGE_VIEW_TYPE_2D, {0, level, 1, layer, 1}, TextureOp::Gather, anywhere(16)); break;
            case 2:
                expectSame(VK_IMAGE_VIEW_TYPE_CUBE, {0, level, 1, 0, kLayers}, TextureOp::Sample, anywhere(64));
                break;
            default: expectSame(VK_IMAGE_VIEW_TYPE_2D, {0, 1, 3, layer, 1}, TextureOp::Fetch, fetches);
        }
    }
}

TEST_F(CompressedTexture, OneSampleDecodesLittle) {
    const Operands center = Operands().with(Operand::Coordinate, {0.5f, 0.5f}).with(Operand::Lod, {0.0f});
    expectSame(VK_IMAGE_VIEW_TYPE_2D, {0, 0, kLevels, 2, 1}, TextureOp::Sample, std::vector(16, center));
    const auto decodedRows = [&](uint32_t level) { return std::ranges::count(flags(level).rows, 1); };
    EXPECT_THAT(decodedRows(0), testing::AllOf(testing::Ge(1), testing::Le(3)));
    EXPECT_EQ(decodedRows(1), 0);
}

TEST_F(CompressedTexture, ALevelThatIsSampledMuchBecomesWholeUntilItIsWrittenAgain) {
    const VkImageSubresourceRange lastLayer{0, 0, 1, kLayers - 1, 1};
    for (int round = 0; round < 2; ++round) {
        EXPECT_EQ(*flags(0).isLevelWhole, 0);
        expectSame(VK_IMAGE_VIEW_TYPE_2D, lastLayer, TextureOp::Sample, anywhere(5000));
        EXPECT_EQ(*flags(0).isLevelWhole, 1);
        expectSame(VK_IMAGE_VIEW_TYPE_2D, {0, 0, 1, 1, 1}, TextureOp::Sample, anywhere(500));
        writeBlocks({0, 1, 1, 7, 2});
    }
}

TEST_F(CompressedTexture, ThreadsShareTheDecodingWhileAnotherLayerIsMarkedStale) {
    const std::vector<Operands> invocations = anywhere(2000);
    std::vector<std::jthread> samplers;
    samplers.reserve(3);
    for (int thread = 0; thread < 3; ++thread)
        samplers.emplace_back(
            [&] { expectSame(VK_IMAGE_VIEW_TYPE_2D, {0, 0, kLevels, 3, 1}, TextureOp::Sample, invocations); });
    for (int round = 0; round < 1000; ++round) copy.markStale({0, 0, 1, 0, blockCount(0)});
}

}  // namespace
}  // namespace frisket::test
