// Wild coordinates, layers, levels and samples touch nothing but their image.
#include "loader/robustness/wild.h"
#include "support/random.h"

namespace frisket::test {
namespace {

struct WildImages : Wild {};
INSTANTIATE_WILD_TESTS(WildImages);

// The padding of its rows and levels stays as it was, which is not white.
Image whiteImage(const ImageInfo& info) {
    const Image image(info);
    const VkClearColorValue white{{1, 1, 1, 1}};
    const VkImageSubresourceRange all{VK_IMAGE_ASPECT_COLOR_BIT, 0, info.levels, 0, info.layers};
    submit(
        [&](Commands& commands) { vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, &white, 1, &all); });
    return image;
}

struct Sampling {
    ImageInfo image;
    VkFilter filter;
    VkSamplerAddressMode addressMode;
    const char* type;
    const char* expression;  // Of the vectors a, b and c.
    float anisotropy = 1;
};

constexpr VkFormat kR8 = VK_FORMAT_R8_UNORM;
constexpr VkFormat kRgba8 = VK_FORMAT_R8G8B8A8_UNORM;
constexpr VkFormat kRgba32f = VK_FORMAT_R32G32B32A32_SFLOAT;
constexpr VkFilter kLinear = VK_FILTER_LINEAR;
constexpr VkSamplerAddressMode kRepeat = VK_SAMPLER_ADDRESS_MODE_REPEAT;
constexpr const char* kByGradient = "textureGrad(image, a.xy, b.xy, c.xy)";
constexpr const char* kGathered = "textureGatherOffset(image, a.xy, floatBitsToInt(b.xy))";

// Every address mode and kind of view, with both filters of bytes and both ways to repeat.
constexpr Sampling kSamplings[] = {
    {{kRgba8, 8, 8, 1, 1, 4}, kLinear, kRepeat, "sampler2D", kByGradient},
    {{kR8, 7, 5, 1, 1, 3}, kLinear, kRepeat, "sampler2D", kByGradient, 16},
    {{kRgba8, 16, 3}, kLinear, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, "sampler2D", "textureLod(image, a.xy, b.x)"},
    {{kRgba32f, 7, 5}, kLinear, kRepeat, "sampler2D", kGathered},
    {{kR8, 7, 5}, kLinear, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER, "sampler2D", kGathered},
    {{kRgba8, 7, 1, 1, 3, 3, 1, VK_IMAGE_VIEW_TYPE_1D_ARRAY},
     VK_FILTER_NEAREST,
     kRepeat,
     "sampler1DArray",
     "textureLod(image, a.xy, b.x)"},
    {{kRgba32f, 7, 5, 1, 3, 3, 1, VK_IMAGE_VIEW_TYPE_2D_ARRAY},
     kLinear,
     VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT,
     "sampler2DArray",
     "textureLod(image, a.xyz, b.x)"},
    {{kRgba8, 7, 5, 3, 1, 3, 1, VK_IMAGE_VIEW_TYPE_3D},
     kLinear,
     VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE,
     "sampler3D",
     "textureProjLod(image, a, b.x)"},
    {{kRgba8, 5, 5, 1, 12, 3, 1, VK_IMAGE_VIEW_TYPE_CUBE_ARRAY},
     kLinear,
     kRepeat,
     "samplerCubeArray",
     "textureGrad(image, a, b.xyz, c.xyz)",
     16},
};

TEST_P(WildImages, SamplingAWhiteImageAnywhereGivesWhite) {
    constexpr uint32_t kSamples = 4096;
    Random random(testSeed());
    std::vector<float> operands(kSamples * 12);
    for (float& operand : operands) operand = kWildFloats[random.below(std::size(kWildFloats))];
    const Buffer inputs(operands);
    for (const Sampling& sampling : kSamplings) {
        SCOPED_TRACE(&sampling - kSamplings);
        const Image image = whiteImage(sampling.image);
        const auto with = create(vkCreateSampler, vkDestroySampler,
                                 {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                  .magFilter = sampling.filter,
                                  .minFilter = sampling.filter,
                                  .mipmapMode = VkSamplerMipmapMode(sampling.filter),
                                  .addressModeU = sampling.addressMode,
                                  .addressModeV = sampling.addressMode,
                                  .addressModeW = sampling.addressMode,
                                  .anisotropyEnable = sampling.anisotropy > 1,
                                  .maxAnisotropy = sampling.anisotropy,
                                  .maxLod = VK_LOD_CLAMP_NONE,
                                  .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE});
        const Buffer reds(kSamples * sizeof(float));
        dispatch(
            {.shader = std::string("#define Sampler ") + sampling.type + "\n#define SAMPLE " + sampling.expression + R"(
                      layout(local_size_x = 64) in;
                      layout(binding = 0) uniform Sampler image;
                      layout(binding = 1) buffer I { vec4 operands[][3]; };
                      layout(binding = 2) buffer R { float reds[]; };
                      void main() {
                          uint id = gl_GlobalInvocationID.x;
                          vec4 a = operands[id][0], b = operands[id][1], c = operands[id][2];
                          reds[id] = SAMPLE.r;
                      })",
             .bindings = {sampled(image.view(), with), storage(inputs), storage(reds)},
             .groups = {kSamples / 64, 1, 1}});
        EXPECT_THAT(reds.read<float>(), Each(FloatNear(1, 1e-6F)));
    }
}

// Runs `access` once for each wild index in each of the first `axes` components of `at`, with the others zero. Returns
// what it gave.
std::vector<float> withEachWildComponent(const std::string& declaration, const std::string& access, uint32_t axes,
                                         const Binding& image) {
    std::vector<std::array<int32_t, 4>> places;
    for (uint32_t axis = 0; axis < axes; ++axis) {
        for (const int32_t index : kWildIndices) places.emplace_back()[axis] = index;
        // The first that is beyond every image here.
        places.emplace_back()[axis] = 64;
    }
    const Buffer inputs(places);
    const Buffer results(std::vector<float>(places.size(), 9));
    dispatch({.shader = declaration + R"(
                  layout(local_size_x = 13) in;
                  layout(binding = 1) buffer I { ivec4 places[]; };
                  layout(binding = 2) buffer R { float results[]; };
                  float access(ivec4 at) {)" +
                        access + R"(}
                  void main() { results[gl_GlobalInvocationID.x] = access(places[gl_GlobalInvocationID.x]); })",
              .bindings = {image, storage(inputs), storage(results)},
              .groups = {axes, 1, 1}});
    return results.read<float>();
}

TEST_P(WildImages, AFetchOutsideGivesZero) {
    const auto expectZeros = [](const ImageInfo& info, const std::string& type) {
        const Image image = whiteImage(info);
        EXPECT_THAT(withEachWildComponent("layout(binding = 0) uniform " + type + " image;",
                                          "return texelFetch(image, at.xyz, at.w).r;", 4, sampled(image.view())),
                    Each(0))
            << type;
    };
    expectZeros({kR8, 7, 5, 1, 3, 3, 1, VK_IMAGE_VIEW_TYPE_2D_ARRAY}, "sampler2DArray");
    expectZeros({kRgba32f, 7, 5, 3, 1, 3, 1, VK_IMAGE_VIEW_TYPE_3D}, "sampler3D");
    expectZeros({kRgba8, 7, 5, 1, 3, 1, 4, VK_IMAGE_VIEW_TYPE_2D_ARRAY}, "sampler2DMSArray");
}

TEST_P(WildImages, AStoreOrAnAtomicOutsideChangesNothing) {
    for (const auto& [info, type] :
         {std::pair(ImageInfo{VK_FORMAT_R32_SFLOAT, 7, 5, 1, 3, 1, 1, VK_IMAGE_VIEW_TYPE_2D_ARRAY}, "image2DArray"),
          {{VK_FORMAT_R32_SFLOAT, 7, 5, 3, 1, 1, 1, VK_IMAGE_VIEW_TYPE_3D}, "image3D"},
          {{VK_FORMAT_R32_SFLOAT, 5, 5, 1, 6, 1, 1, VK_IMAGE_VIEW_TYPE_CUBE}, "imageCube"}}) {
        SCOPED_TRACE(type);
        const Image image = whiteImage(info);
        EXPECT_THAT(withEachWildComponent(std::string("layout(binding = 0, r32f) uniform ") + type + " image;",
                                          R"(imageStore(image, at.xyz, vec4(2));
                                             imageAtomicExchange(image, at.xyz, 3.0);
                                             return imageLoad(image, at.xyz).r;)",
                                          3, storage(image.view())),
                    Each(0));
        EXPECT_THAT(image.read<float>(), Each(1));
    }
}

TEST_P(WildImages, ATexelBufferEndsWithItsLastByte) {
    const std::vector<uint8_t> bytes(64, 0xff);
    const Buffer buffer(bytes);
    const auto view = create(vkCreateBufferView, vkDestroyBufferView,
                             {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, buffer, kR8, 0, VK_WHOLE_SIZE});
    EXPECT_THAT(withEachWildComponent("layout(binding = 0, r8) uniform imageBuffer texels;",
                                      R"(imageStore(texels, at.x, vec4(0.5));
                                         return imageLoad(texels, at.x).r + imageLoad(texels, 63).r;)",
                                      1, {VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, {}, {}, view}),
                Each(1));
    EXPECT_EQ(buffer.read<uint8_t>(), bytes);
}

}  // namespace
}  // namespace frisket::test
