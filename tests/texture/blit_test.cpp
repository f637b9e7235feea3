#include "texture/operation/blit.h"
#include "texture/test_texture.h"

#include <gmock/gmock.h>
#include <sys/mman.h>

#include <cmath>
#include <cstring>

namespace frisket::test {
namespace {

BlitBox whole(TestTexture& texture, uint32_t level = 0) {
    const Surface surface = texture.surface(level);
    return {surface, {{{0, 0, 0}, {int32_t(surface.width), int32_t(surface.height), int32_t(surface.layers)}}}};
}

void blit(const BlitBox& from, const BlitBox& to, VkFilter filter,
          VkImageAspectFlags aspects = VK_IMAGE_ASPECT_COLOR_BIT) {
    const Blit blit(from, to, aspects, filter);
    blit.run(0, blit.rowCount());
}

TEST(Blit, HalvingAVolumeAveragesEightTexels) {
    TestTexture texture({VK_FORMAT_R8G8B8A8_UNORM, {38, 2, 2}, 2}, VK_IMAGE_VIEW_TYPE_3D);
    blit(whole(texture), whole(texture, 1), VK_FILTER_LINEAR);
    for (int x = 0; x < 19; ++x) {
        double sum = 0;
        for (int tap = 0; tap < 8; ++tap) sum += texture.texel(2 * x + (tap & 1), tap >> 1 & 1, tap >> 2)[1];
        EXPECT_NEAR(texture.texel(x, 0, 0, 1)[1], sum / 8, 0.501 / 255);
    }
}

TEST(Blit, ReversedCornersMirrorAndFormatsConvert) {
    TestTexture source({VK_FORMAT_R8G8_UNORM, {19, 3, 1}}, VK_IMAGE_VIEW_TYPE_2D);
    TestTexture destination({VK_FORMAT_R32G32B32A32_SFLOAT, {20, 3, 1}}, VK_IMAGE_VIEW_TYPE_2D);
    const Texel beyond = destination.texel(19, 0, 0);
    blit(whole(source), {destination.surface(), {{{19, 3, 0}, {0, 0, 1}}}}, VK_FILTER_NEAREST);
    for (int x = 0; x < 19; ++x) {
        EXPECT_THAT(destination.texel(x, 0, 0),
                    testing::Pointwise(testing::DoubleNear(1e-6), source.texel(18 - x, 2, 0)));
    }
    EXPECT_EQ(destination.texel(19, 0, 0), beyond);
}

TEST(Blit, AResolveAveragesSamples) {
    TestTexture source({VK_FORMAT_R32G32_SFLOAT, {5, 2, 1}, 1, 1, 4}, VK_IMAGE_VIEW_TYPE_2D);
    TestTexture destination({VK_FORMAT_R32G32_SFLOAT, {5, 2, 1}}, VK_IMAGE_VIEW_TYPE_2D);
    blit(whole(source), whole(destination), VK_FILTER_NEAREST);
    double sum = 0;
    for (uint32_t sample = 0; sample < 4; ++sample) sum += source.texel(4, 1, 0, 0, sample)[1];
    EXPECT_NEAR(destination.texel(4, 1, 0)[1], sum / 4, 1e-6);
}

TEST(Blit, ReachesRowsAndSamplesMoreThanTwoGibibytesAway) {
    constexpr size_t kGibibyte = size_t{1} << 30;
    void* memory =
        mmap(nullptr, 4 * kGibibyte, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    ASSERT_NE(memory, MAP_FAILED);
    for (size_t index = 0; index < 4; ++index) static_cast<float*>(memory)[index * kGibibyte / 4] = float(index);
    float result = 0;
    const BlitBox texel{{reinterpret_cast<std::byte*>(&result), VK_FORMAT_R32_SFLOAT, 1, 1}, {{{0, 0, 0}, {1, 1, 1}}}};

    const Surface rows{static_cast<std::byte*>(memory), VK_FORMAT_R32_SFLOAT, 1, 4, 1, 1, kGibibyte};
    blit({rows, {{{0, 2, 0}, {1, 4, 1}}}}, texel, VK_FILTER_LINEAR);
    EXPECT_EQ(result, 2.5f);
    const Surface samples{static_cast<std::byte*>(memory), VK_FORMAT_R32_SFLOAT, 1, 1, 1, 4, 0, kGibibyte};
    blit({samples, texel.corners}, texel, VK_FILTER_NEAREST);
    EXPECT_EQ(result, 1.5f);
    munmap(memory, 4 * kGibibyte);
}

TEST(Blit, OneAspectOfD24S8LeavesTheOtherAlone) {
    std::array<uint32_t, 2> texels = {0x11223344, 0xaabbccdd};
    const Surface surface{reinterpret_cast<std::byte*>(texels.data()), VK_FORMAT_D24_UNORM_S8_UINT, 2, 1};
    blit({surface, {{{0, 0, 0}, {1, 1, 1}}}}, {surface, {{{1, 0, 0}, {2, 1, 1}}}}, VK_FILTER_NEAREST,
         VK_IMAGE_ASPECT_STENCIL_BIT);
    EXPECT_EQ(texels[1], 0x11bbccdd);
}

std::vector<std::byte> rowOf(const Surface& surface, uint32_t y) {
    return {surface.row(y), surface.row(y) + size_t{surface.width} * formatInfo(surface.format).blockBytes};
}

// What a sampler gives for each texel of a blit from `box` to all of `size`.
std::vector<Words> sampleAsBlit(TestTexture& source, const BlitBox& box, VkExtent3D size) {
    const auto [near, far] = box.corners;
    const double xScale = double(far.x - near.x) / size.width, yScale = double(far.y - near.y) / size.height;
    std::vector<Operands> points;
    for (uint32_t y = 0; y < size.height; ++y) {
        for (uint32_t x = 0; x < size.width; ++x) {
            const float u = std::fma(float(x), float(xScale), float(near.x + 0.5 * xScale));
            const auto v = float(near.y + (y + 0.5) * yScale);
            points.push_back(Operands().with(Operand::Coordinate, {u, v}).with(Operand::Lod, {0.0f}));
        }
    }
    VkSamplerCreateInfo sampler = samplerWith(VK_FILTER_LINEAR);
    sampler.unnormalizedCoordinates = VK_TRUE;
    return execute(&source.view, sampler, TextureOp::Sample, points);
}

// The widths lie on both sides of each bound between two ways of reading, at every lane count.
TEST(Blit, FiltersBytesExactlyAsASamplerDoesAtEveryScale) {
    for (const VkFormat format : {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R8G8_UNORM}) {
        TestTexture source({format, {80, 8, 1}}, VK_IMAGE_VIEW_TYPE_2D);
        const BlitBox inner{source.surface(), {{{3, 7, 0}, {77, 1, 1}}}};
        for (const uint32_t width : {3, 33, 35, 36, 37, 38, 39, 40, 41, 74, 75, 80, 81, 83, 211}) {
            for (const auto& [box, height] : {std::pair(whole(source), 4u), {inner, 3}, {whole(source), 11}}) {
                const VkExtent3D size{width, height, 1};
                TestTexture result({VK_FORMAT_R32G32B32A32_SFLOAT, size}, VK_IMAGE_VIEW_TYPE_2D);
                blit(box, whole(result), VK_FILTER_LINEAR);
                const std::vector<Words> expected = sampleAsBlit(source, box, size);
                for (uint32_t y = 0; y < height; ++y) {
                    ASSERT_EQ(std::memcmp(result.surface().row(y), &expected[y * width], width * sizeof(Words)), 0)
                        << formatInfo(format).name << " to " << width << "x" << height << ", row " << y;
                }
            }
        }
    }
}

TEST(Blit, FromRgbaToBgraSwapsTwoBytesAndKeepsToItsBox) {
    for (const int width : {1, 3, 4, 7, 8, 9, 16, 17, 37}) {
        TestTexture source({VK_FORMAT_R8G8B8A8_SRGB, {uint32_t(width), 1, 1}}, VK_IMAGE_VIEW_TYPE_2D);
        TestTexture result({VK_FORMAT_B8G8R8A8_SRGB, {40, 1, 1}}, VK_IMAGE_VIEW_TYPE_2D);
        std::vector<std::byte> expected = rowOf(result.surface(), 0);
        constexpr std::array kSourceBytes = {2, 1, 0, 3};
        for (int i = 0; i < 4 * width; ++i) expected[4 + i] = source.surface().data[i / 4 * 4 + kSourceBytes[i % 4]];
        blit(whole(source), {result.surface(), {{{1, 0, 0}, {1 + width, 1, 1}}}}, VK_FILTER_NEAREST);
        EXPECT_EQ(rowOf(result.surface(), 0), expected) << width;
    }
}

// In row 0 all samples are equal. In the others one sample of every fourth texel differs, so no vector is copied.
TEST(Blit, EqualSamplesResolveToTheirValueWhateverTheirNeighboursHold) {
    for (const VkFormat format : {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB}) {
        TestTexture source({format, {1024, 5, 1}, 1, 1, 4}, VK_IMAGE_VIEW_TYPE_2D);
        TestTexture result({format, {1024, 5, 1}}, VK_IMAGE_VIEW_TYPE_2D);
        const auto differs = [](uint32_t x, uint32_t y) { return y > 0 && x % 4 == 3; };
        for (uint32_t index = 0; index < 1024 * 5 * 4; ++index) {
            const uint32_t x = index % 1024, y = index / 1024 % 5, sample = index / 1024 / 5;
            const uint32_t value = differs(x, y) ? (sample == y - 1 ? 255 : 0) : x / 4;
            std::memset(source.surface().row(y, 0, sample) + 4 * x, int(value), 4);
        }
        blit(whole(source), whole(result), VK_FILTER_NEAREST);
        for (uint32_t y = 0; y < 5; ++y) {
            const std::vector<std::byte> row = rowOf(result.surface(), y);
            for (uint32_t i = 0; i < row.size(); ++i) {
                const bool isSrgb = formatInfo(format).isSrgb() && i % 4 != 3;
                ASSERT_EQ(uint32_t(row[i]), differs(i / 4, y) ? (isSrgb ? 137 : 64) : i / 16) << i << ", " << y;
            }
        }
    }
}

}  // namespace
}  // namespace frisket::test
