// The rules of gathers, comparisons, reductions, fetches, writes and Y'CbCr conversion.
#include "texture/test_texture.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace frisket::test {
namespace {

using testing::ElementsAre;
using testing::FloatNear;

class FourTexels : public testing::Test {
protected:
    FourTexels() {
        const Floats depths = {0.1f, 0.2f, 0.3f, 0.4f};
        for (size_t y = 0; y < 2; ++y) std::memcpy(texture.surface().row(y), &depths[2 * y], 8);
    }

    Floats run(TextureOp op, const Operands& operands) {
        return asFloats(execute(&texture.view, sampler, op, {operands})[0]);
    }
    static Operands at(float s, float t) {
        return Operands().with(Operand::Coordinate, {s, t}).with(Operand::Lod, {0.0f});
    }

    TestTexture texture{{VK_FORMAT_D32_SFLOAT, {2, 2, 1}}, VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_ASPECT_DEPTH_BIT};
    VkSamplerCreateInfo sampler = samplerWith(VK_FILTER_LINEAR);
};

TEST_F(FourTexels, AGatherGoesRoundFromTheLowerLeft) {
    EXPECT_THAT(run(TextureOp::Gather, at(0.5f, 0.5f)), ElementsAre(0.3f, 0.4f, 0.2f, 0.1f));
}

TEST_F(FourTexels, ComparisonsAreFilteredAndHaveTheReferenceOnTheLeft) {
    sampler.compareEnable = VK_TRUE;
    sampler.compareOp = VK_COMPARE_OP_LESS;
    EXPECT_EQ(run(TextureOp::Sample, at(0.5f, 0.5f).with(Operand::DepthReference, {0.15f}))[0], 0.75f);
}

TEST_F(FourTexels, AReductionLeavesOutTexelsWithoutWeight) {
    const VkSamplerReductionModeCreateInfo reduction{VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO, nullptr,
                                                     VK_SAMPLER_REDUCTION_MODE_MAX};
    sampler.pNext = &reduction;
    EXPECT_EQ(run(TextureOp::Sample, at(0.5f, 0.5f))[0], 0.4f);
    EXPECT_EQ(run(TextureOp::Sample, at(0.5f, 0.25f))[0], 0.2f);
}

TEST(TexelAccess, AStencilViewReadsTheTopByteOfD24S8) {
    TestTexture texture({VK_FORMAT_D24_UNORM_S8_UINT}, VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_ASPECT_STENCIL_BIT);
    texture.memory[3] = std::byte{0xab};
    EXPECT_THAT(execute(&texture.view, {}, TextureOp::Fetch, {Operands().with(Operand::Coordinate, {0, 0})})[0],
                ElementsAre(0xab, 0, 0, 1));
}

TEST(TexelAccess, AFetchNamesItsLayerAndSample) {
    TestTexture texture({VK_FORMAT_R32_SFLOAT, {3, 3, 1}, 1, 2, 4}, VK_IMAGE_VIEW_TYPE_2D_ARRAY);
    const Operands operands =
        Operands().with(Operand::Coordinate, {2, 1}).with(Operand::Layer, {1}).with(Operand::Sample, {3});
    EXPECT_EQ(asFloats(execute(&texture.view, {}, TextureOp::Fetch, {operands})[0])[0],
              texture.texel(2, 1, 1, 0, 3)[0]);
}

TEST(TexelAccess, OutsideTheImageReadsGiveZeroAndWritesDoNothing) {
    TestTexture texture({VK_FORMAT_R8G8B8A8_UINT, {3, 3, 1}, 2, 2}, VK_IMAGE_VIEW_TYPE_2D_ARRAY);
    std::vector<Operands> invocations;
    for (const auto [x, y, layer, level] : {std::array{3, 0, 0, 0},
                                            {-1, 1, 0, 0},
                                            {0, 3, 0, 0},
                                            {0, 0, 2, 0},
                                            {1, 0, 0, 1},
                                            {0, 0, 0, 2},
                                            {0, 0, 0, -16}}) {
        invocations.push_back(
            Operands().with(Operand::Coordinate, {x, y}).with(Operand::Layer, {layer}).with(Operand::Lod, {level}));
    }
    EXPECT_THAT(execute(&texture.view, {}, TextureOp::Fetch, invocations), testing::Each(Words{}));
    const std::vector<std::byte> before = texture.memory;
    execute(&texture.view, {}, TextureOp::Write, invocations);
    EXPECT_EQ(texture.memory, before);
}

TEST(TexelAccess, AViewCountsFromItsOwnFirstLevelAndLayer) {
    TestTexture texture({VK_FORMAT_R32_SFLOAT, {20, 9, 1}, 4, 3}, VK_IMAGE_VIEW_TYPE_2D_ARRAY);
    for (const auto [firstLevel, levelCount, firstLayer] :
         {std::array{1u, 2u, 1u}, {2u, 1u, 1u}, {0u, 3u, 1u}, {1u, 2u, 0u}}) {
        const ImageDescriptor view =
            makeImageDescriptor(texture.layout, {texture.memory.data()},
                                {VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                 VK_FORMAT_R32_SFLOAT,
                                 {},
                                 {VK_IMAGE_ASPECT_COLOR_BIT, firstLevel, levelCount, firstLayer, 2}});
        for (uint32_t level = 0; level <= levelCount; ++level) {
            const Operands at =
                Operands().with(Operand::Coordinate, {1, 0}).with(Operand::Layer, {1}).with(Operand::Lod, {level});
            const double expected =
                level < levelCount ? texture.texel(1, 0, int(firstLayer) + 1, firstLevel + level)[0] : 0;
            EXPECT_EQ(asFloats(execute(&view, {}, TextureOp::Fetch, {at})[0])[0], expected)
                << "level " << level << " of a view from level " << firstLevel << " and layer " << firstLayer;
        }
    }
}

TEST(TexelAccess, AWriteToABufferTouchesOnlyItsTexel) {
    std::array<uint8_t, 4> bytes = {1, 2, 3, 4};
    const ImageDescriptor view =
        makeTexelBufferDescriptor(reinterpret_cast<std::byte*>(bytes.data()), VK_FORMAT_R8_UNORM, 3);
    const auto writeAt = [](int x) { return Operands().with(Operand::Coordinate, {x}).with(Operand::Texel, {7.0f}); };
    execute(&view, {}, TextureOp::Write, {writeAt(1), writeAt(3)});
    EXPECT_THAT(bytes, ElementsAre(1, 255, 3, 4));
}

// A view of R64_UINT can have the blocks of BC1 as its texels, and their decoded copy must not outlive a change.
TEST(TexelAccess, StoresAndAtomicsBothTellThatBlocksWereWritten) {
    for (const TextureOp op : {TextureOp::Write, TextureOp::Address}) {
        TestTexture texture({VK_FORMAT_R64_UINT}, VK_IMAGE_VIEW_TYPE_2D);
        std::atomic<bool> blocksWritten = false;
        texture.view.blocksWritten = &blocksWritten;
        execute(&texture.view, {}, op, {Operands().with(Operand::Coordinate, {0, 0})});
        EXPECT_TRUE(blocksWritten) << "operation " << int(op);
    }
}

TEST(TexelAccess, ANullDescriptorReadsZero) {
    EXPECT_EQ(execute(nullptr, {}, TextureOp::Sample, {Operands().with(Operand::Coordinate, {0.5f, 0.5f})})[0],
              Words{});
}

TEST(Ycbcr, NarrowRange601RedIsRed) {
    TestTexture texture(
        {VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, {2, 2, 1}}, VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_ASPECT_COLOR_BIT,
        YcbcrConversion{VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601, VK_SAMPLER_YCBCR_RANGE_ITU_NARROW});
    std::ranges::fill(texture.memory, std::byte{81});
    std::byte* chroma = texture.surface(0, VK_IMAGE_ASPECT_PLANE_1_BIT).data;
    chroma[0] = std::byte{90};
    chroma[1] = std::byte{240};
    const Operands operands = Operands().with(Operand::Coordinate, {0.5f, 0.5f}).with(Operand::Lod, {0.0f});
    EXPECT_THAT(asFloats(execute(&texture.view, samplerWith(VK_FILTER_LINEAR), TextureOp::Sample, {operands})[0]),
                ElementsAre(FloatNear(1, 0.005f), FloatNear(0, 0.005f), FloatNear(0, 0.005f), 1));
}

TEST(Ycbcr, TwoTexelsOfAPacked422BlockShareItsChroma) {
    const std::pair<VkFormat, std::array<uint8_t, 4>> blocks[] = {{VK_FORMAT_G8B8G8R8_422_UNORM, {10, 20, 30, 40}},
                                                                  {VK_FORMAT_B8G8R8G8_422_UNORM, {20, 10, 40, 30}}};
    for (const auto& [format, block] : blocks) {
        TestTexture texture({format, {4, 1, 1}}, VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_ASPECT_COLOR_BIT, YcbcrConversion{});
        std::memcpy(texture.surface().data + block.size(), block.data(), block.size());
        const auto codesAt = [&](float s) {
            const Operands operands = Operands().with(Operand::Coordinate, {s, 0.5f}).with(Operand::Lod, {0.0f});
            Floats color =
                asFloats(execute(&texture.view, samplerWith(VK_FILTER_NEAREST), TextureOp::Sample, {operands})[0]);
            for (float& channel : color) channel = std::round(channel * 255);
            return color;
        };
        EXPECT_THAT(codesAt(0.6f), ElementsAre(40, 10, 20, 255));
        EXPECT_THAT(codesAt(0.8f), ElementsAre(40, 30, 20, 255));
    }
}

TEST(Ycbcr, EachLayerHasItsOwnPlanes) {
    TestTexture texture({VK_FORMAT_G8_B8R8_2PLANE_444_UNORM, {2, 2, 1}, 1, 3}, VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                        VK_IMAGE_ASPECT_COLOR_BIT, YcbcrConversion{});
    *texture.surface(0, VK_IMAGE_ASPECT_PLANE_0_BIT).row(0, 2) = std::byte{255};
    std::memset(texture.surface(0, VK_IMAGE_ASPECT_PLANE_1_BIT).row(0, 2), 0, 2);
    const Operands operands =
        Operands().with(Operand::Coordinate, {0.25f, 0.25f}).with(Operand::Layer, {2.0f}).with(Operand::Lod, {0.0f});
    EXPECT_THAT(asFloats(execute(&texture.view, samplerWith(VK_FILTER_NEAREST), TextureOp::Sample, {operands})[0]),
                ElementsAre(0, 1, 0, 1));
}

}  // namespace
}  // namespace frisket::test
