#include "texture/operation/blit.h"
#include "texture/test_texture.h"

#include <gmock/gmock.h>
#include <sys/mman.h>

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

}  // namespace
}  // namespace frisket::test
