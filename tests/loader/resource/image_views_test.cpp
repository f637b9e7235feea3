// How a view's format and the extensions of views change what a shader sees of an image.
#include "loader/custom_image.h"

namespace frisket::test {
namespace {

constexpr VkImageUsageFlags kSampledUsage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
constexpr const char* kFirstTexel = "texelFetch(image, ivec2(0), 0)";

class ImageViews : public testing::Test {
    Gpu device_{{.validation = false}};
};

// One block, in an image of either format, must read as `asFirst` and as `asSecond` through views of the two.
void expectBothReadings(const std::vector<uint32_t>& block, VkFormat first, float asFirst, VkFormat second,
                        float asSecond) {
    for (const VkFormat created : {first, second}) {
        const CustomImage image(imageInfo2D(created, 4, 4, kSampledUsage, VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT));
        image.write(block, {4, 4, 1});
        for (const auto& [format, red] : {std::pair(first, asFirst), std::pair(second, asSecond)}) {
            const auto view = createView(image, VK_IMAGE_VIEW_TYPE_2D, format);
            EXPECT_NEAR(evaluateWithImage("sampler2D", sampled(view), kFirstTexel)[0], red, 0.004)
                << "format " << created << " viewed as " << format;
        }
    }
}

TEST_F(ImageViews, TheViewsFormatInterpretsCompressedBlocks) {
    // A block of one colour, whose red is 0xc0c0 of 0xffff.
    expectBothReadings({0xfffffdfc, 0xffffffff, 0x8080c0c0, 0xffff4040}, VK_FORMAT_ASTC_4x4_UNORM_BLOCK, 0.753F,
                       VK_FORMAT_ASTC_4x4_SRGB_BLOCK, 0.527F);
    // Every texel is the first endpoint, 0xc0.
    expectBothReadings({0xc0, 0}, VK_FORMAT_BC4_UNORM_BLOCK, 192.0F / 255, VK_FORMAT_BC4_SNORM_BLOCK, -64.0F / 127);
    expectBothReadings({0xc0, 0, 0xc0, 0}, VK_FORMAT_BC5_UNORM_BLOCK, 192.0F / 255, VK_FORMAT_BC5_SNORM_BLOCK,
                       -64.0F / 127);
    // The base is 0xc0, with a multiplier of 0 and a modifier of -3.
    expectBothReadings({0xc0, 0}, VK_FORMAT_EAC_R11_UNORM_BLOCK, (192 * 8 + 4 - 3) / 2047.0F,
                       VK_FORMAT_EAC_R11_SNORM_BLOCK, (-64 * 8 - 3) / 1023.0F);
    // Mode 11, with a 10-bit red endpoint of 0x210: unsigned that is the half 0x3fff, and signed it is -0x783f.
    expectBothReadings({0x03 | 0x210 << 5, 0, 0, 0}, VK_FORMAT_BC6H_UFLOAT_BLOCK, 1.999F, VK_FORMAT_BC6H_SFLOAT_BLOCK,
                       -34784);
}

TEST_F(ImageViews, AMinimumLevelOfDetailClampsSamplesAndHidesLevelsFromFetches) {
    const Image image({.format = VK_FORMAT_R32_SFLOAT, .width = 8, .levels = 4});
    for (uint32_t level = 0; level < 4; ++level)
        image.write(std::vector<float>(8 >> level, 10.0F + float(level)), {.level = level});
    const VkImageViewMinLodCreateInfoEXT clamp{VK_STRUCTURE_TYPE_IMAGE_VIEW_MIN_LOD_CREATE_INFO_EXT, nullptr, 2.25F};
    const auto view =
        createView(image, VK_IMAGE_VIEW_TYPE_2D, VK_FORMAT_R32_SFLOAT, &clamp, {VK_IMAGE_ASPECT_COLOR_BIT, 1, 3, 0, 1});
    const Binding trilinear = sampled(view, sampler({VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR}));
    EXPECT_THAT(evaluateWithImage("sampler2D", trilinear, R"(vec4(
                    textureLod(image, vec2(0.5), 0).r, textureLod(image, vec2(0.5), 1.5).r,
                    textureGrad(image, vec2(0.5), vec2(0), vec2(0)).r, textureGather(image, vec2(0.5)).r))"),
                ElementsAre(12.25F, 12.5F, 12.25F, 0));
    EXPECT_THAT(evaluateWithImage("sampler2D", trilinear,
                                  "vec4(texelFetch(image, ivec2(0), 0).r, texelFetch(image, ivec2(0), 1).r, 0, 0)"),
                ElementsAre(0, 12, 0, 0));
}

TEST_F(ImageViews, SlicesLimitAStorageImageButNotASampledOne) {
    const Image volume({.format = VK_FORMAT_R32_UINT, .depth = 5, .viewType = VK_IMAGE_VIEW_TYPE_3D});
    volume.write(std::vector<uint32_t>{1, 2, 3, 4, 5});
    for (const auto& [count, expected] : {std::pair(2U, 2U), std::pair(VK_REMAINING_3D_SLICES_EXT, 4U)}) {
        const VkImageViewSlicedCreateInfoEXT slices{VK_STRUCTURE_TYPE_IMAGE_VIEW_SLICED_CREATE_INFO_EXT, nullptr, 1,
                                                    count};
        const auto view = createView(volume, VK_IMAGE_VIEW_TYPE_3D, VK_FORMAT_R32_UINT, &slices);
        const Buffer results(4 * sizeof(uint32_t));
        dispatch({.shader = R"(
                      layout(binding = 0, r32ui) uniform uimage3D part;
                      layout(binding = 1) uniform usampler3D whole;
                      layout(binding = 2) buffer Results { uvec4 results; };
                      void main() {
                          results = uvec4(imageSize(part).z, imageLoad(part, ivec3(0)).r, textureSize(whole, 0).z,
                                          texelFetch(whole, ivec3(0), 0).r);
                          imageStore(part, ivec3(0, 0, imageSize(part).z - 1), uvec4(9));
                      })",
                  .bindings = {storage(view.get()), sampled(view), storage(results)}});
        EXPECT_THAT(results.read<uint32_t>(), ElementsAre(expected, 2, 5, 1));
    }
    EXPECT_THAT(volume.read<uint32_t>(), ElementsAre(1, 2, 9, 4, 9));
}

TEST_F(ImageViews, ASingleLayerCanBeReadAsAnArrayAndTheOtherWayRound) {
    VkImageCreateInfo info =
        imageInfo2D(VK_FORMAT_R32_SFLOAT, 1, 1, kSampledUsage, VK_IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR);
    info.arrayLayers = 3;
    const CustomImage image(info);
    image.write(std::vector<float>{1, 2, 3}, {1, 1, 1}, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 3});
    const VkImageSubresourceRange middle{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 1, 1};
    const auto plain = createView(image, VK_IMAGE_VIEW_TYPE_2D, info.format, nullptr, middle);
    const auto array = createView(image, VK_IMAGE_VIEW_TYPE_2D_ARRAY, info.format, nullptr, middle);
    EXPECT_THAT(evaluateWithImage("sampler2DArray", sampled(plain),
                                  "vec4(textureLod(image, vec3(0, 0, 1), 0).r, textureSize(image, 0))"),
                ElementsAre(2, 1, 1, 1));
    EXPECT_EQ(evaluateWithImage("sampler2D", sampled(array), kFirstTexel)[0], 2);
}

TEST_F(ImageViews, ABlockViewWritesEachOfItsLayers) {
    VkImageCreateInfo info =
        imageInfo2D(VK_FORMAT_BC1_RGB_UNORM_BLOCK, 4, 4, kSampledUsage | VK_IMAGE_USAGE_STORAGE_BIT,
                    VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT |
                        VK_IMAGE_CREATE_EXTENDED_USAGE_BIT);
    info.arrayLayers = 3;
    const CustomImage image(info);
    const auto blocks = createView(image, VK_IMAGE_VIEW_TYPE_2D_ARRAY, VK_FORMAT_R32G32_UINT, nullptr,
                                   {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 1, 2});
    dispatch({.shader = R"(layout(binding = 0, rg32ui) uniform uimage2DArray blocks;
                           void main() {
                               imageStore(blocks, ivec3(0, 0, 0), uvec4(0xf800, 0, 0, 0));
                               imageStore(blocks, ivec3(0, 0, 1), uvec4(0x001f, 0, 0, 0));
                           })",
              .bindings = {storage(blocks.get())}});
    const VkImageViewUsageCreateInfo usage{VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO, nullptr,
                                           VK_IMAGE_USAGE_SAMPLED_BIT};
    const auto texels = createView(image, VK_IMAGE_VIEW_TYPE_2D_ARRAY, info.format, &usage);
    EXPECT_THAT(
        evaluateWithImage("sampler2DArray", sampled(texels),
                          "vec4(texelFetch(image, ivec3(0, 0, 1), 0).rb, texelFetch(image, ivec3(0, 0, 2), 0).rb)"),
        ElementsAre(1, 0, 0, 1));
}

}  // namespace
}  // namespace frisket::test
