// Formats whose channels are unusual: alpha alone, 64 bits, unused bits, or texels of three bytes.
#include "loader/custom_image.h"

namespace frisket::test {
namespace {

class ImageFormats : public testing::Test {
    Gpu device_{{.validation = false}};
};

TEST_F(ImageFormats, AlphaAloneIsBlendedFilteredAndStored) {
    const Target target = clearedTarget({.format = VK_FORMAT_UNDEFINED,
                                         .width = 2,
                                         .height = 1,
                                         .colorFormats = {VK_FORMAT_A8_UNORM},
                                         .color = {1, 1, 1, 0.2F}});
    target.drawFullScreen({.color = {1, 1, 1, 0.4F},
                           .blend = {.blendEnable = VK_TRUE,
                                     .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
                                     .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
                                     .colorWriteMask = kAllComponents}});
    EXPECT_THAT(target.color<uint8_t>(), ElementsAre(153, 153));

    const VkImageView view = target.colors[0].view();
    dispatch({.shader = R"(layout(binding = 0) uniform writeonly image2D image;
                           void main() { imageStore(image, ivec2(1, 0), vec4(0, 0, 0, 1)); })",
              .bindings = {storage(view)}});
    EXPECT_THAT(
        evaluateWithImage("sampler2D", sampled(view, sampler({VK_FILTER_LINEAR})), "textureLod(image, vec2(0.5), 0)"),
        isNearColor({0, 0, 0, 0.8F}));
    const VkSampler transparentBorder = sampler({.addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER});
    EXPECT_THAT(evaluateWithImage("sampler2D", sampled(view, transparentBorder), "textureLod(image, vec2(2), 0)"),
                Each(0));
}

TEST_F(ImageFormats, A1B5G5R5HasRedInItsLowestBits) {
    const Image source({});
    const Image packed({.format = VK_FORMAT_A1B5G5R5_UNORM_PACK16});
    source.write(std::vector<Rgba8>{{255, 0, 8, 255}});
    const VkImageBlit region{kColorLayer, {{0, 0, 0}, {1, 1, 1}}, kColorLayer, {{0, 0, 0}, {1, 1, 1}}};
    submit([&](Commands& commands) {
        vkCmdBlitImage(commands, source, kGeneralLayout, packed, kGeneralLayout, 1, &region, VK_FILTER_NEAREST);
    });
    EXPECT_THAT(packed.read<uint16_t>(), ElementsAre(0x8000 | 1 << 10 | 31));
}

TEST_F(ImageFormats, ABlitTurnsSlicesIntoLayers) {
    const Image volume({.format = VK_FORMAT_R32_UINT, .depth = 4, .viewType = VK_IMAGE_VIEW_TYPE_3D});
    const Image array({.format = VK_FORMAT_R8_UINT, .layers = 3, .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
    volume.write(std::vector<uint32_t>{1, 2, 3, 4});
    array.write(std::vector<uint8_t>(3));
    const VkImageBlit region{kColorLayer,
                             {{0, 0, 2}, {1, 1, 4}},
                             {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, VK_REMAINING_ARRAY_LAYERS},
                             {{0, 0, 0}, {1, 1, 1}}};
    submit([&](Commands& commands) {
        vkCmdBlitImage(commands, volume, kGeneralLayout, array, kGeneralLayout, 1, &region, VK_FILTER_NEAREST);
    });
    EXPECT_THAT(array.read<uint8_t>(), ElementsAre(0, 3, 4));
}

TEST_F(ImageFormats, TexelsOf64BitsAreClearedReadWrittenAndAddedTo) {
    const Image image({.format = VK_FORMAT_R64_UINT, .width = 3});
    const VkClearColorValue clear{.uint32 = {0xfffffff0, 1}};
    const VkImageSubresourceRange range{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    submit([&](Commands& commands) { vkCmdClearColorImage(commands, image, kGeneralLayout, &clear, 1, &range); });
    const Buffer loaded(4 * sizeof(uint64_t));
    dispatch({.shader = R"(
                  #extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
                  #extension GL_EXT_shader_image_int64 : require
                  layout(local_size_x = 32) in;
                  layout(binding = 0, r64ui) uniform u64image2D image;
                  layout(binding = 1) buffer Loaded { u64vec4 loaded; };
                  void main() {
                      imageAtomicAdd(image, ivec2(0, 0), 1ul);
                      if (gl_LocalInvocationIndex != 0) return;
                      loaded = imageLoad(image, ivec2(1, 0));
                      imageStore(image, ivec2(2, 0), u64vec4(0x8877665544332211ul));
                  })",
              .bindings = {storage(image.view()), storage(loaded)}});
    EXPECT_THAT(loaded.read<uint64_t>(), ElementsAre(0x1fffffff0, 0, 0, 1));
    EXPECT_THAT(image.read<uint64_t>(), ElementsAre(0x200000010, 0x1fffffff0, 0x8877665544332211));
}

TEST_F(ImageFormats, APlaneOfVideoCanBeDrawnTo) {
    const Target target =
        clearedTarget({.format = VK_FORMAT_UNDEFINED, .colorFormats = {VK_FORMAT_R10X6G10X6_UNORM_2PACK16}});
    target.drawFullScreen({.color = {1, 1.0F / 1023, 0, 0}});
    for (const uint32_t texel : target.color<uint32_t>()) ASSERT_EQ(texel & 0xffc0ffc0, 1023U << 6 | 1U << 22);
}

TEST_F(ImageFormats, TexelBuffersHaveTexelsOfThreeAndSixBytes) {
    const Buffer texels(std::vector<uint8_t>{1, 0, 2, 0, 3, 0, 4, 1, 5, 1, 6, 1});
    const auto secondTexel = [&](VkFormat format) {
        const auto view =
            create(vkCreateBufferView, vkDestroyBufferView,
                   {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, texels, format, 0, VK_WHOLE_SIZE});
        return evaluateWithImage("usamplerBuffer",
                                 {.type = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, .texelBuffer = view},
                                 "vec4(texelFetch(image, 1))");
    };
    EXPECT_THAT(secondTexel(VK_FORMAT_R8G8B8_UINT), ElementsAre(0, 3, 0, 1));
    EXPECT_THAT(secondTexel(VK_FORMAT_R16G16B16_UINT), ElementsAre(260, 261, 262, 1));
}

}  // namespace
}  // namespace frisket::test
