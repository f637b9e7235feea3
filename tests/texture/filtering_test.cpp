// Generated samplers against a scalar model of the specification's "Image Operations".
#include "texture/test_texture.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "base/settings.h"

namespace frisket::test {
namespace {

using Position = std::array<float, 3>;
using Index = std::array<int, 3>;

int wrap(int i, int size, VkSamplerAddressMode mode) {
    const auto mirror = [](int n) { return n >= 0 ? n : -(1 + n); };
    const auto modulo = [](int n, int m) { return (n % m + m) % m; };
    switch (mode) {
        case VK_SAMPLER_ADDRESS_MODE_REPEAT: return modulo(i, size);
        case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT: return size - 1 - mirror(modulo(i, 2 * size) - size);
        case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE: return std::clamp(i, 0, size - 1);
        case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER: return i >= 0 && i < size ? i : -1;
        default: return std::clamp(mirror(i), 0, size - 1);
    }
}

void addWeighted(Texel& sum, const Texel& texel, double weight) {
    for (int channel = 0; channel < 4; ++channel) sum[channel] += texel[channel] * weight;
}

struct Model {
    Texel level(const Position& position, const Index& offset, VkFilter filter, uint32_t level) const {
        const VkExtent3D extent = texture.layout.levelExtent(level);
        const Index size = {int(extent.width), int(extent.height), int(extent.depth)};
        Texel sum{};
        for (int tap = 0; tap < 1 << dimensions; ++tap) {
            Index index{};
            double weight = 1;
            for (int axis = 0; axis < dimensions; ++axis) {
                const double u = double(position[axis]) * size[axis] + offset[axis];
                const double first = filter == VK_FILTER_LINEAR ? u - 0.5 : std::floor(u);
                const int second = tap >> axis & 1;
                index[axis] = wrap(int(std::floor(first)) + second, size[axis], sampler.addressModeU);
                weight *= second ? first - std::floor(first) : 1 - (first - std::floor(first));
            }
            addWeighted(sum,
                        std::ranges::min(index) < 0 ? border() : texture.texel(index[0], index[1], index[2], level),
                        weight);
        }
        return sum;
    }

    Texel border() const {
        const FormatInfo& format = formatInfo(texture.layout.shape().format);
        const bool isWhite = sampler.borderColor == VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE;
        const bool isOpaque = sampler.borderColor != VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK || !format.hasChannel(3);
        return {double(isWhite), double(isWhite && format.hasChannel(1)), double(isWhite && format.hasChannel(2)),
                double(isOpaque)};
    }

    Texel sample(const Position& position, const Index& offset, double lod) const {
        const VkFilter filter = lod <= 0 ? sampler.magFilter : sampler.minFilter;
        double d = std::clamp(lod, 0.0, texture.layout.shape().mipLevels - 1.0);
        if (sampler.mipmapMode == VK_SAMPLER_MIPMAP_MODE_NEAREST) d = std::ceil(d + 0.5) - 1;
        Texel sum{};
        addWeighted(sum, level(position, offset, filter, uint32_t(d)), 1 - (d - std::floor(d)));
        addWeighted(sum, level(position, offset, filter, uint32_t(std::ceil(d))), d - std::floor(d));
        return sum;
    }

    TestTexture& texture;
    const VkSamplerCreateInfo& sampler;
    int dimensions;
};

void expectNear(const Words& actual, const Texel& expected, double tolerance) {
    EXPECT_THAT(asFloats(actual), testing::Pointwise(testing::FloatNear(float(tolerance)), expected));
}

// Coordinates are multiples of 1/256, so that every weight is exact in 8 bits.
float onGrid(Random& random, int low, int high) { return float(random.between(low * 256, high * 256)) / 256; }

void compareWithModel(Random& random, VkFormat format, int dimensions, VkSamplerAddressMode mode) {
    const VkExtent3D extent = {random.pick({8u, 13u}), dimensions > 1 ? random.pick({3u, 2u, 8u}) : 1,
                               dimensions > 2 ? random.pick({4u, 5u}) : 1};
    TestTexture texture({format, extent, random.pick({1u, 4u, 4u})}, VkImageViewType(dimensions - 1));
    VkSamplerCreateInfo sampler = samplerWith(random.oneIn(4) ? VK_FILTER_NEAREST : VK_FILTER_LINEAR, mode);
    if (random.oneIn(3)) sampler.minFilter = random.pick({VK_FILTER_NEAREST, VK_FILTER_LINEAR});
    sampler.borderColor = random.pick({VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE, VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK,
                                       VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK});
    const bool hasUniformLod = random.oneIn(3);
    const float uniformLod = onGrid(random, -1, 4);
    const bool hasOffsets = random.oneIn(3);
    std::vector<Operands> invocations(99);
    std::vector<Texel> expected;
    for (Operands& operands : invocations) {
        const Position position = {onGrid(random, -2, 3), onGrid(random, -2, 3), onGrid(random, -2, 3)};
        const auto anyOffset = [&] { return hasOffsets ? int(random.between(-8, 7)) : 0; };
        const Index offset = {anyOffset(), anyOffset(), anyOffset()};
        const float lod = hasUniformLod ? uniformLod : onGrid(random, -1, 4);
        operands.with(Operand::Coordinate, {position[0], position[1], position[2]}).with(Operand::Lod, {lod});
        if (hasOffsets) operands.with(Operand::Offset, {offset[0], offset[1], offset[2]});
        expected.push_back(Model{texture, sampler, dimensions}.sample(position, offset, lod));
    }
    const std::vector<Words> results = execute(&texture.view, sampler, TextureOp::Sample, invocations,
                                               random.pick({4u, 8u, 16u, 32u}), {.hasUniformLod = hasUniformLod});
    for (size_t index = 0; index < results.size() && !testing::Test::HasFailure(); ++index) {
        expectNear(results[index], expected[index], formatInfo(format).isFloat() ? 1e-6 : 8e-4);
    }
}

TEST(Filtering, AgreesWithTheModelInEveryAddressMode) {
    Random random(1);
    for (const VkFormat format :
         {VK_FORMAT_R8_UNORM, VK_FORMAT_R8G8_UNORM, VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB,
          VK_FORMAT_R32_SFLOAT, VK_FORMAT_R32G32_SFLOAT, VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R16G16B16A16_SFLOAT,
          VK_FORMAT_R32G32B32A32_SFLOAT}) {
        for (int dimensions = 1; dimensions <= 3; ++dimensions) {
            for (int mode = 0; mode <= VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE; ++mode) {
                SCOPED_TRACE(testing::Message() << formatInfo(format).name << ", " << dimensions << "D, mode " << mode);
                compareWithModel(random, format, dimensions, VkSamplerAddressMode(mode));
            }
        }
    }
}

TEST(Filtering, AQuadsDerivativesChooseTheLevel) {
    TestTexture texture({VK_FORMAT_R32_SFLOAT, {64, 64, 1}, 7}, VK_IMAGE_VIEW_TYPE_2D);
    for (const float texelsPerPixel : {0.25f, 1.0f, 1.3f, 4.0f, 23.0f}) {
        std::vector<Operands> quad(4);
        for (int pixel = 0; pixel < 4; ++pixel) {
            const float along = float(pixel >> 1) * texelsPerPixel / 64;
            quad[pixel].with(Operand::Coordinate, {along * 0.6f + float(pixel & 1) * 1e-4f, along * 0.8f});
        }
        const Floats lod =
            asFloats(execute(&texture.view, samplerWith(VK_FILTER_LINEAR), TextureOp::QueryLod, quad)[3]);
        EXPECT_NEAR(lod[0], std::max(std::log2(texelsPerPixel), 0.0f), 1 / 256.0);
        EXPECT_NEAR(lod[1], std::log2(texelsPerPixel), 1 / 256.0);
    }
}

TEST(Filtering, TheSamplersBiasAndLimitsMoveTheLevel) {
    TestTexture texture({VK_FORMAT_R8_UNORM, {64, 64, 1}, 5}, VK_IMAGE_VIEW_TYPE_2D);
    Random random(4);
    for (int round = 0; round < 300; ++round) {
        VkSamplerCreateInfo sampler = samplerWith(VK_FILTER_LINEAR);
        sampler.mipLodBias = random.real(-2, 2);
        sampler.minLod = random.real(-2, 5);
        sampler.maxLod = sampler.minLod + random.real(0, 5);
        const float lod = random.real(-2, 7);
        const Operands operands =
            Operands().with(Operand::DerivativeX, {std::exp2(lod) / 64}).with(Operand::DerivativeY, {0.0f});
        const float expected =
            std::clamp(std::clamp(lod + sampler.mipLodBias, sampler.minLod, sampler.maxLod), 0.0f, 4.0f);
        EXPECT_NEAR(asFloats(execute(&texture.view, sampler, TextureOp::QueryLod, {operands})[0])[0], expected,
                    1.2 / 256);
    }
}

TEST(Filtering, AResultDependsNeitherOnItsNeighborsNorOnTheLaneCount) {
    Random random(2);
    VkSamplerCreateInfo sampler = samplerWith(VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT);
    sampler.anisotropyEnable = VK_TRUE;
    sampler.maxAnisotropy = 8;
    std::vector<Operands> invocations(160);
    for (Operands& operands : invocations) {
        const auto any = [&](float limit) { return random.real(-limit, limit); };
        const float scale = random.pick({0.001f, 0.1f, 0.5f});
        operands.with(Operand::Coordinate, {any(1), any(1), any(1)})
            .with(Operand::DerivativeX, {any(scale), any(scale), any(scale)})
            .with(Operand::DerivativeY, {any(scale), any(scale), any(scale)});
    }
    for (const VkImageViewType type : {VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_CUBE}) {
        TestTexture texture({VK_FORMAT_R8G8B8A8_SRGB, {32, 32, 1}, 6, 6}, type);
        const std::vector<Words> together = execute(&texture.view, sampler, TextureOp::Sample, invocations, 16);
        for (size_t index = 0; index < invocations.size(); ++index) {
            ASSERT_EQ(execute(&texture.view, sampler, TextureOp::Sample, {invocations[index]}, 4)[0], together[index]);
        }
    }
}

// One level of detail is worked out for each quad, and the quads of a wide vector are not in their own order then.
TEST(Filtering, EachQuadKeepsItsOwnLevelAtAnyLaneCount) {
    Random random(5);
    std::vector<Operands> pixels;
    for (int quad = 0; quad < 24; ++quad) {
        const float u = random.real(0, 1), v = random.real(0, 1), step = std::exp2(random.real(-7, 0));
        for (int pixel = 0; pixel < 4; ++pixel)
            pixels.push_back(
                Operands().with(Operand::Coordinate, {u + step * float(pixel & 1), v + step * float(pixel >> 1)}));
    }
    const VkSamplerCreateInfo sampler = samplerWith(VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT);
    for (const VkFormat format : {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R16G16B16A16_SFLOAT}) {
        TestTexture texture({format, {32, random.pick({32u, 27u}), 1}, 6}, VK_IMAGE_VIEW_TYPE_2D);
        const std::vector<Words> alone = execute(&texture.view, sampler, TextureOp::Sample, pixels, 4);
        // The widest first, so that no narrower routine is there to stand in for it.
        for (const uint32_t lanes : {32u, 16u, 8u})
            EXPECT_EQ(execute(&texture.view, sampler, TextureOp::Sample, pixels, lanes), alone) << lanes;
    }
}

TEST(Filtering, ARoutineOfTheUsualWidthStandsInForAWideOne) {
    Random random(6);
    std::vector<Operands> invocations(75);  // the last wide vector has a part that is half full, and empty ones
    for (Operands& operands : invocations)
        operands.with(Operand::Coordinate, {random.real(-2, 2), random.real(-2, 2)}).with(Operand::Lod, {1.25f});
    const VkSamplerCreateInfo sampler = samplerWith(VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT);
    TestTexture texture({VK_FORMAT_B8G8R8A8_UNORM, {24, 20, 1}, 4}, VK_IMAGE_VIEW_TYPE_2D);
    for (const bool hasUniformLod : {false, true}) {
        const auto sampleIn = [&](uint32_t lanes) {
            return execute(&texture.view, sampler, TextureOp::Sample, invocations, lanes,
                           {.hasUniformLod = hasUniformLod});
        };
        const std::vector<Words> usual = sampleIn(settings().lanes);
        EXPECT_EQ(sampleIn(kMaxFragmentLanes), usual);
    }
}

TEST(Filtering, AResultIsTheSameWhetherOrNotTheOthersAreUsed) {
    Random random(6);
    std::vector<Operands> invocations(16);
    for (Operands& operands : invocations) operands.with(Operand::Coordinate, {random.real(0, 1), random.real(0, 1)});
    const VkSamplerCreateInfo sampler = samplerWith(VK_FILTER_LINEAR);
    for (const VkFormat format : {VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R32G32B32A32_SFLOAT}) {
        TestTexture texture({format, {8, 8, 1}}, VK_IMAGE_VIEW_TYPE_2D);
        const VkComponentMapping rotated{VK_COMPONENT_SWIZZLE_G, VK_COMPONENT_SWIZZLE_B, VK_COMPONENT_SWIZZLE_A,
                                         VK_COMPONENT_SWIZZLE_R};
        const ImageDescriptor view =
            makeImageDescriptor(texture.layout, {texture.memory.data()},
                                {VK_IMAGE_VIEW_TYPE_2D, format, rotated, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}});
        const std::vector<Words> all = execute(&view, sampler, TextureOp::Sample, invocations);
        for (uint32_t result = 0; result < 4; ++result) {
            const std::vector<Words> one = execute(&view, sampler, TextureOp::Sample, invocations, 16, {1u << result});
            for (size_t i = 0; i < all.size(); ++i) EXPECT_EQ(one[i][result], all[i][result]);
        }
    }
}

TEST(Filtering, AnInfiniteTexelCountsOnlyWhereItHasWeight) {
    TestTexture texture({VK_FORMAT_R32G32B32A32_SFLOAT, {4, 4, 1}}, VK_IMAGE_VIEW_TYPE_2D);
    reinterpret_cast<float*>(texture.surface().row(1))[4 * 2] = INFINITY;
    const auto at = [](float x, float y) { return Operands().with(Operand::Coordinate, {x / 4, y / 4}); };
    const std::vector<Words> results = execute(&texture.view, samplerWith(VK_FILTER_LINEAR), TextureOp::Sample,
                                               {at(1.5f, 1.5f), at(1.5f, 2.0f), at(2.0f, 1.5f), at(2.5f, 1.5f)});
    EXPECT_FLOAT_EQ(asFloats(results[0])[0], texture.texel(1, 1, 0)[0]);
    EXPECT_FLOAT_EQ(asFloats(results[1])[0], (texture.texel(1, 1, 0)[0] + texture.texel(1, 2, 0)[0]) / 2);
    EXPECT_EQ(asFloats(results[2])[0], INFINITY);
    EXPECT_EQ(asFloats(results[3])[0], INFINITY);
}

TEST(Filtering, TheCentreOfATexelGivesThatTexelWhereverItsNeighborsAre) {
    for (const VkFormat format :
         {VK_FORMAT_R8G8_UNORM, VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R32G32_SFLOAT, VK_FORMAT_R16G16B16A16_SFLOAT}) {
        for (const VkSamplerAddressMode mode : {VK_SAMPLER_ADDRESS_MODE_REPEAT, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                                VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER}) {
            TestTexture texture({format, {8, 4, 1}}, VK_IMAGE_VIEW_TYPE_2D);
            const VkSamplerCreateInfo sampler = samplerWith(VK_FILTER_LINEAR, mode);
            const auto centre = [](size_t i) {
                return Position{(float(i % 12) - 1.5f) / 8, (float(i % 7) - 0.5f) / 4};
            };
            std::vector<Operands> invocations(48);
            for (size_t i = 0; i < invocations.size(); ++i)
                invocations[i].with(Operand::Coordinate, {centre(i)[0], centre(i)[1]}).with(Operand::Lod, {0.0f});
            const std::vector<Words> allOnCentres = execute(&texture.view, sampler, TextureOp::Sample, invocations, 8);
            for (size_t i = 0; i < invocations.size(); i += 8) invocations[i].with(Operand::Coordinate, {0.3f, 0.3f});
            const std::vector<Words> mixed = execute(&texture.view, sampler, TextureOp::Sample, invocations, 8);
            for (size_t i = 0; i < invocations.size(); ++i) {
                expectNear(allOnCentres[i], Model{texture, sampler, 2}.sample(centre(i), {}, 0), 8e-4);
                if (i % 8 != 0) EXPECT_EQ(mixed[i], allOnCentres[i]);
            }
        }
    }
}

TEST(Filtering, OneLinearFilterIsEnoughForAnisotropy) {
    TestTexture texture({VK_FORMAT_R8G8B8A8_UNORM, {8, 8, 1}}, VK_IMAGE_VIEW_TYPE_2D);
    const Operands operands = Operands()
                                  .with(Operand::Coordinate, {2.0f / 8, 0.5f / 8})
                                  .with(Operand::DerivativeX, {4.0f / 8, 0.0f})
                                  .with(Operand::DerivativeY, {0.0f, 1.0f / 8});
    double sum = 0;
    for (int x = 0; x < 4; ++x) sum += texture.texel(x, 0, 0)[0];
    for (const auto filter : {&VkSamplerCreateInfo::magFilter, &VkSamplerCreateInfo::minFilter}) {
        VkSamplerCreateInfo sampler = samplerWith(VK_FILTER_NEAREST);
        sampler.*filter = VK_FILTER_LINEAR;
        sampler.anisotropyEnable = VK_TRUE;
        sampler.maxAnisotropy = 4;
        EXPECT_NEAR(asFloats(execute(&texture.view, sampler, TextureOp::Sample, {operands})[0])[0], sum / 4, 1e-3);
    }
}

TEST(Filtering, WildCoordinatesStillReadTheImage) {
    TestTexture texture({VK_FORMAT_R8G8B8A8_UNORM, {5, 5, 1}, 3, 6}, VK_IMAGE_VIEW_TYPE_2D_ARRAY);
    TestTexture cube({VK_FORMAT_R8G8B8A8_UNORM, {5, 5, 1}, 3, 6}, VK_IMAGE_VIEW_TYPE_CUBE);
    Random random(3);
    std::vector<Operands> invocations(256);
    for (Operands& operands : invocations) {
        const auto wild = [&] { return random.pick({NAN, INFINITY, -INFINITY, 3e38f, -3e38f, 1e9f, -1e-30f, 0.0f}); };
        operands.with(Operand::Coordinate, {wild(), wild(), wild()}).with(Operand::Layer, {wild()});
    }
    for (TestTexture* white : {&texture, &cube}) {
        std::ranges::fill(white->memory, std::byte{0xff});
        for (int mode = 0; mode <= VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE; ++mode) {
            const VkSamplerCreateInfo sampler = samplerWith(VK_FILTER_LINEAR, VkSamplerAddressMode(mode));
            for (const Words& result : execute(&white->view, sampler, TextureOp::Sample, invocations)) {
                ASSERT_EQ(asFloats(result), (Floats{1, 1, 1, 1}));
            }
        }
    }
}

// The specification's table of cube map faces, backwards.
Position directionOf(int face, float sc, float tc) {
    const Position directions[] = {{1, -tc, -sc}, {-1, -tc, sc}, {sc, 1, tc},
                                   {sc, -1, -tc}, {sc, -tc, 1},  {-sc, -tc, -1}};
    return directions[face];
}

void checkEdgesAndCorners(VkFormat format, double tolerance) {
    constexpr int kSize = 4;
    TestTexture texture({format, {kSize, kSize, 1}, 1, 6}, VK_IMAGE_VIEW_TYPE_CUBE);
    const auto center = [](int index) { return (2.0f * float(index) + 1) / kSize - 1; };
    const auto averageAround = [&](const Position& point) {
        double sum = 0;
        int count = 0;
        for (int texel = 0; texel < 6 * kSize * kSize; ++texel) {
            const Index index = {texel % kSize, texel / kSize % kSize, texel / kSize / kSize};
            const Position at = directionOf(index[2], center(index[0]), center(index[1]));
            if (std::hypot(at[0] - point[0], at[1] - point[1], at[2] - point[2]) > 1.5f / kSize) continue;
            sum += texture.texel(index[0], index[1], index[2])[0];
            ++count;
        }
        return sum / count;
    };
    // Just inside the face, so that each edge is crossed from both sides.
    constexpr float kEdge = 0.99999f;
    for (int face = 0; face < 6; ++face) {
        for (const float sc : {-kEdge, center(0), center(2), kEdge}) {
            for (const float tc : {-kEdge, center(1), center(3), kEdge}) {
                if (std::max(std::abs(sc), std::abs(tc)) != kEdge) continue;
                const Position point = directionOf(face, sc, tc);
                const Operands operands = Operands().with(Operand::Coordinate, {point[0], point[1], point[2]});
                const Words result =
                    execute(&texture.view, samplerWith(VK_FILTER_LINEAR), TextureOp::Sample, {operands})[0];
                EXPECT_NEAR(asFloats(result)[0], averageAround(point), tolerance) << face << ' ' << sc << ' ' << tc;
            }
        }
    }
}

TEST(Filtering, ACubeBlendsAllTexelsThatMeetAtAnEdgeOrCorner) {
    checkEdgesAndCorners(VK_FORMAT_R32_SFLOAT, 1e-5);
    checkEdgesAndCorners(VK_FORMAT_R16G16B16A16_SFLOAT, 1e-5);
    checkEdgesAndCorners(VK_FORMAT_R8G8B8A8_UNORM, 3e-4);
}

}  // namespace
}  // namespace frisket::test
