// The extensions that change what a shader reads: samplers, views, robustness, atomics and clocks.
#include "support/kit.h"

namespace frisket::test {
namespace {

// The value of an expression of `image`, a sampler of the given GLSL type.
Vec4 evaluate(const std::string& type, const std::string& expression, VkImageView view, VkSampler with) {
    const Buffer result(sizeof(Vec4));
    dispatch({.shader = "layout(binding = 0) buffer B { vec4 result; }; layout(binding = 1) uniform " + type +
                        " image; void main() { result = " + expression + "; }",
              .bindings = {storage(result), sampled(view, with)}});
    return result.read<Vec4>()[0];
}

Owned<VkImageView> createView(const Image& image, uint32_t layer, VkComponentMapping components = {}) {
    return create(vkCreateImageView, vkDestroyImageView,
                  {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                   nullptr,
                   0,
                   image,
                   VK_IMAGE_VIEW_TYPE_2D,
                   image.info().format,
                   components,
                   {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, layer, 1}});
}

TEST(Samplers, ACustomBorderLosesTheChannelsThatTheFormatLacksAndIsThenSwizzled) {
    const VkSamplerCustomBorderColorCreateInfoEXT color{
        VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT, nullptr, {.float32 = {2, 3, 4, 5}}};
    const auto bordered = create(vkCreateSampler, vkDestroySampler,
                                 {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                  .pNext = &color,
                                  .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                                  .borderColor = VK_BORDER_COLOR_FLOAT_CUSTOM_EXT});
    const Image image({.format = VK_FORMAT_R32G32_SFLOAT});
    const auto view = createView(
        image, 0, {VK_COMPONENT_SWIZZLE_A, VK_COMPONENT_SWIZZLE_B, VK_COMPONENT_SWIZZLE_G, VK_COMPONENT_SWIZZLE_R});
    EXPECT_THAT(evaluate("sampler2D", "textureLod(image, vec2(-1, 0), 0)", view, bordered), ElementsAre(1, 0, 3, 2));
}

TEST(Samplers, ACubeThatIsNotSeamlessFiltersWithinOneFace) {
    const Image cube({.format = VK_FORMAT_R32_SFLOAT, .layers = 6, .viewType = VK_IMAGE_VIEW_TYPE_CUBE});
    cube.write(std::vector<float>{8, 0, 0, 0, 0, 0});
    const auto apart = create(vkCreateSampler, vkDestroySampler,
                              {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                               .flags = VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT,
                               .magFilter = VK_FILTER_LINEAR,
                               .minFilter = VK_FILTER_LINEAR});
    const char* offCenter = "textureLod(image, vec3(1, 0.5, 0), 0)";
    EXPECT_EQ(evaluate("samplerCube", offCenter, cube.view(), sampler({.filter = VK_FILTER_LINEAR}))[0], 6);
    EXPECT_EQ(evaluate("samplerCube", offCenter, cube.view(), apart)[0], 8);
}

TEST(Views, ASliceOfAVolumeIsAnImageOfItsOwn) {
    const Image volume({.format = VK_FORMAT_R32_SFLOAT,
                        .depth = 3,
                        .viewType = VK_IMAGE_VIEW_TYPE_3D,
                        .flags = VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT});
    volume.write(std::vector<float>{1, 2, 3});
    const auto middle = createView(volume, 1);
    const auto last = createView(volume, 2);
    dispatch({.shader = R"(layout(binding = 0, r32f) uniform image2D stored;
                           layout(binding = 1) uniform sampler2D source;
                           void main() { imageStore(stored, ivec2(0), 10 * textureLod(source, vec2(0.5), 0)); })",
              .bindings = {storage(middle.get()), sampled(last)}});
    EXPECT_THAT(volume.read<float>(), ElementsAre(1, 30, 3));
}

TEST(Robustness, NullDescriptorsAreEmptyAndReadAsZero) {
    const Gpu robust({.robustAccess = true});
    const Buffer results(std::vector<float>(4, 9));
    dispatch({.shader = R"(layout(binding = 0) buffer R { vec4 results; };
                           layout(binding = 1) buffer B { float numbers[]; };
                           layout(binding = 2) uniform sampler2D image;
                           void main() {
                               numbers[0] = 1;
                               results = vec4(numbers[1], numbers.length(), textureLod(image, vec2(0), 0).r,
                                              textureSize(image, 0).x);
                           })",
              .bindings = {storage(results), storage(VkBuffer{}), sampled(VK_NULL_HANDLE)}});
    EXPECT_THAT(results.read<float>(), Each(0));
}

TEST(Robustness, OnePipelineCanAskForIt) {
    const Buffer numbers(std::vector<uint32_t>{1, 2, 3, 4});
    const Bindings firstHalf{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, {numbers, 0, 8}}};
    const VkPipelineRobustnessCreateInfoEXT robustness{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_ROBUSTNESS_CREATE_INFO_EXT,
        .storageBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2_EXT};
    const auto pipeline = createComputePipeline(
        "layout(binding = 0) buffer B { uint n[]; }; void main() { n[0] = n[1] + n[2]; n[3] = 9; }",
        pipelineLayout(firstHalf), &robustness);
    submit([&](Commands& commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        bindResources(commands, VK_PIPELINE_BIND_POINT_COMPUTE, firstHalf, {});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    EXPECT_THAT(numbers.read<uint32_t>(), ElementsAre(2, 2, 3, 4));
}

TEST(FloatAtomics, LoseNoUpdateAtAnyWidth) {
    struct Totals {
        double sum = 0;
        float least = 0;
        uint16_t halfSum = 0;
        uint16_t halfGreatest = 0;
    };
    const Buffer totals(std::vector<Totals>(1));
    dispatch({.shader = R"(#extension GL_EXT_shader_atomic_float : require
                           #extension GL_EXT_shader_atomic_float2 : require
                           #extension GL_EXT_shader_explicit_arithmetic_types : require
                           layout(local_size_x = 32) in;
                           layout(binding = 0) buffer B { double sum; float least; float16_t halfSum, halfGreatest; };
                           void main() {
                               const float n = gl_GlobalInvocationID.x + 1;
                               atomicAdd(sum, double(n));
                               atomicMin(least, -n);
                               atomicAdd(halfSum, 0.5hf);
                               atomicMax(halfGreatest, float16_t(n));
                           })",
              .bindings = {storage(totals)},
              .groups = {32, 1, 1}});
    const Totals result = totals.read<Totals>()[0];
    EXPECT_EQ(result.sum, 1024 * 1025 / 2);
    EXPECT_EQ(result.least, -1024);
    EXPECT_EQ(result.halfSum, (15 + 9) << 10);
    EXPECT_EQ(result.halfGreatest, (15 + 10) << 10);
}

TEST(Subgroups, TheOlderBallotsAndVotesSeeTheActiveLanes) {
    const Buffer results(16);
    dispatch({.shader = R"(#extension GL_ARB_shader_ballot : require
                           #extension GL_ARB_shader_group_vote : require
                           #extension GL_ARB_gpu_shader_int64 : require
                           layout(local_size_x = 3) in;
                           layout(binding = 0) buffer B { uvec4 results; };
                           void main() {
                               const uint lane = gl_SubGroupInvocationARB;
                               results = uvec4(uint(ballotARB(lane != 1)), readInvocationARB(lane + 10, 2),
                                               allInvocationsARB(lane < 3), anyInvocationARB(lane > 2));
                           })",
              .bindings = {storage(results)}});
    EXPECT_THAT(results.read<uint32_t>(), ElementsAre(0b101, 12, 1, 0));
}

uint64_t calibratedTime(VkTimeDomainEXT domain) {
    const VkCalibratedTimestampInfoEXT info{VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_EXT, nullptr, domain};
    uint64_t time = 0;
    uint64_t deviation = 0;
    check(EXTENSION(vkGetCalibratedTimestampsEXT)(gpu().device, 1, &info, &time, &deviation));
    return time;
}

TEST(Clocks, ShadersAndTheHostReadOneClock) {
    const Buffer times(16);
    const uint64_t before = calibratedTime(VK_TIME_DOMAIN_DEVICE_EXT);
    dispatch({.shader = R"(#extension GL_EXT_shader_realtime_clock : require
                           #extension GL_ARB_shader_clock : require
                           #extension GL_ARB_gpu_shader_int64 : require
                           layout(binding = 0) buffer B { uvec2 first; uint64_t second; };
                           void main() { first = clockRealtime2x32EXT(); second = clockARB(); })",
              .bindings = {storage(times)}});
    const uint64_t after = calibratedTime(VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT);
    EXPECT_TRUE(
        std::ranges::is_sorted(std::array{before, times.read<uint64_t>()[0], times.read<uint64_t>()[1], after}));
}

TEST(PipelineExecutables, AComputePipelineIsOneObjectFile) {
    const auto pipeline = createComputePipeline(
        "void main() {}", pipelineLayout({}), nullptr,
        VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR | VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR);
    const VkPipelineInfoKHR whole{VK_STRUCTURE_TYPE_PIPELINE_INFO_KHR, nullptr, pipeline};
    const VkPipelineExecutableInfoKHR first{VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, nullptr, pipeline, 0};
    VkPipelineExecutablePropertiesKHR properties{VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_PROPERTIES_KHR};
    VkPipelineExecutableStatisticKHR size{VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR};
    uint32_t count = 1;
    check(EXTENSION(vkGetPipelineExecutablePropertiesKHR)(gpu().device, &whole, &count, &properties));
    check(EXTENSION(vkGetPipelineExecutableStatisticsKHR)(gpu().device, &first, &count, &size));
    EXPECT_EQ(properties.stages, VK_SHADER_STAGE_COMPUTE_BIT);

    std::string bytes(size.value.u64, ' ');
    const auto read = [&](size_t sizeBytes) {
        VkPipelineExecutableInternalRepresentationKHR object{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INTERNAL_REPRESENTATION_KHR,
            .dataSize = sizeBytes,
            .pData = bytes.data()};
        return EXTENSION(vkGetPipelineExecutableInternalRepresentationsKHR)(gpu().device, &first, &count, &object);
    };
    EXPECT_EQ(read(4), VK_INCOMPLETE);
    EXPECT_EQ(bytes.substr(1, 4), "ELF ");
    EXPECT_EQ(read(bytes.size()), VK_SUCCESS);
}

}  // namespace
}  // namespace frisket::test
