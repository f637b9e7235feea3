// Wild indices into buffers, arrays of descriptors and a shader's own variables touch no other memory.
#include "loader/robustness/wild.h"

namespace frisket::test {
namespace {

constexpr uint32_t kInvocations = 32;
constexpr uint32_t kBufferBytes = 320;

struct WildIndices : Wild {};
INSTANTIATE_WILD_TESTS(WildIndices);

// The driver has other code for an index that is uniform, rises, falls, or is none of these as far as it can tell.
constexpr int32_t kIndexSteps[] = {0, 1, -1, 3};
constexpr const char* kIndexingMain = R"(
    layout(local_size_x = 32) in;
    layout(push_constant) uniform P { int first, step; };
    void access(int index);
    void main() {
        int id = int(gl_LocalInvocationIndex);
        if (step == 0) access(first);
        else if (step == 1) access(first + id);
        else if (step == -1) access(first - id);
        else access(first + id * step);
    })";

// Reads one buffer and writes another, with indices that are wild or that straddle an end. `next` is the pipeline's.
void expectExactBounds(const std::string& type, uint32_t elementBytes, const void* next = nullptr) {
    const std::string shader =
        "#extension GL_EXT_shader_explicit_arithmetic_types : require\n#define T " + type + kIndexingMain + R"(
        layout(binding = 0) buffer S { T source[]; };
        layout(binding = 1) buffer W { T written[]; };
        layout(binding = 2) buffer R { bool found[]; };
        void access(int index) {
            found[gl_LocalInvocationIndex] = uvec4(source[index]) != uvec4(0);
            written[index] = T(1);
        })";
    const Buffer source(std::vector<uint8_t>(kBufferBytes, 1));
    const Buffer found(kInvocations * sizeof(uint32_t));
    const auto pipeline = createComputePipeline(shader, pipelineLayout(Bindings(3, storage(source))), next);
    const uint32_t length = kBufferBytes / elementBytes;
    std::vector<uint32_t> firsts(std::begin(kWildIndices), std::end(kWildIndices));
    firsts.insert(firsts.end(), {3, length - 3, length, length + 3});
    for (const uint32_t first : firsts) {
        for (const int32_t step : kIndexSteps) {
            SCOPED_TRACE(testing::Message() << type << " from " << int32_t(first) << " by " << step);
            const Buffer written(kBufferBytes);
            submit([&](Commands& commands) {
                vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
                bindResources(commands, VK_PIPELINE_BIND_POINT_COMPUTE,
                              {storage(source), storage(written), storage(found)}, {first, uint32_t(step)});
                vkCmdDispatch(commands, 1, 1, 1);
            });
            std::vector<uint32_t> expectedFound;
            std::vector<uint8_t> expectedBytes(kBufferBytes);
            bool wraps = false;
            for (uint32_t id = 0, index = first; id < kInvocations; ++id, index += step) {
                expectedFound.push_back(index < length);
                wraps |= index >= length && index * elementBytes < kBufferBytes;
                for (uint32_t byte = 0; index < length && byte < elementBytes; byte += type == "uvec4" ? 4 : 8) {
                    expectedBytes[index * elementBytes + byte] = 1;
                }
            }
            // Vulkan forbids an offset to wrap at 32 bits. One that does may come back into its own buffer.
            if (wraps) continue;
            ASSERT_EQ(found.read<uint32_t>(), expectedFound);
            ASSERT_EQ(written.read<uint8_t>(), expectedBytes);
        }
    }
}

TEST_P(WildIndices, BeyondAStorageBufferReadZeroAndWriteNothing) {
    expectExactBounds("uint8_t", 1);
    expectExactBounds("uint16_t", 2);
    expectExactBounds("uint", 4);
    expectExactBounds("uint64_t", 8);
    expectExactBounds("uvec4", 16);
}

TEST_P(WildIndices, AreAsSafeWhenOnlyThePipelineAsksForRobustness) {
    const Gpu plain({.validation = false});
    const VkPipelineRobustnessCreateInfoEXT robustness{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_ROBUSTNESS_CREATE_INFO_EXT,
        .storageBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2_EXT};
    expectExactBounds("uint", 4, &robustness);
}

// Runs `access` with every wild index in every way. It may add bits to `seen`, which is returned.
uint32_t bitsSeen(const std::string& declarations, const std::string& access, Bindings bindings = {}) {
    const Buffer seen(sizeof(uint32_t));
    bindings.insert(bindings.begin(), storage(seen));
    const std::string shader = kIndexingMain + ("layout(binding = 0) buffer Seen { uint seen; };" + declarations) +
                               "void access(int index) {" + access + "}";
    for (const uint32_t first : kWildIndices) {
        for (const uint32_t step : kIndexSteps) dispatch({shader, bindings, {first, step}});
    }
    return seen.read<uint32_t>()[0];
}

// In the next three, each resource holds only ones. Anything else came from elsewhere, or was written there.

TEST_P(WildIndices, StayInUniformBuffersAndInTheRangeOfADescriptor) {
    std::vector<uint32_t> words(3 * kBufferBytes / 4, 0xf0);
    std::fill_n(&words[kBufferBytes / 4], kBufferBytes / 4, 1);
    const Buffer whole(std::vector<uint32_t>(kBufferBytes / 4, 1));
    const Buffer middle(words);
    EXPECT_EQ(bitsSeen(R"(layout(binding = 1) uniform U { uvec4 constants[4096]; };
                          layout(binding = 2) buffer M { uint counters[]; };)",
                       "atomicOr(seen, constants[index].w | atomicExchange(counters[index], 1));",
                       {uniform(whole), {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, {middle, kBufferBytes, kBufferBytes}}}),
              1U);
    EXPECT_EQ(middle.read<uint32_t>(), words);
}

TEST_P(WildIndices, StayInTheirPrivateOrSharedVariable) {
    const std::string neighbours = "shared uint before[40], row[40], after[40]; const uint kTable[3] = {1, 1, 1};";
    EXPECT_EQ(bitsSeen(neighbours, R"(
                  uint few[4], otherFew[4], many[40], otherMany[40];
                  uvec4 vector = uvec4(1), otherVector = uvec4(1);
                  for (int i = 0; i < 40; ++i) {
                      few[i % 4] = otherFew[i % 4] = many[i] = otherMany[i] = before[i] = row[i] = after[i] = 1;
                  }
                  barrier();
                  uint bits = few[index] | many[index] | vector[index] | kTable[index];
                  few[index] = many[index] = vector[index] = row[index] = 2;
                  atomicAdd(row[index], 4);
                  barrier();
                  for (int i = 0; i < 40; ++i) {
                      bits |= otherFew[i % 4] | otherMany[i] | otherVector[i % 4] | before[i] | after[i];
                  }
                  atomicOr(seen, bits);)"),
              1U);
}

TEST_P(WildIndices, StayInThePushConstants) {
    const Buffer indices(std::vector(std::begin(kWildIndices), std::end(kWildIndices)));
    dispatch({.shader = R"(
                  layout(local_size_x = 12) in;
                  layout(binding = 0) buffer B { int n[]; };
                  layout(push_constant) uniform P { int ones[32]; };
                  void main() {
                      int bits = ones[n[gl_LocalInvocationIndex]];
                      for (int i = 0; i < 12; ++i) bits |= ones[n[i]] | ones[n[i] + gl_LocalInvocationIndex];
                      barrier();
                      n[gl_LocalInvocationIndex] = bits;
                  })",
              .bindings = {storage(indices)},
              .pushConstants = std::vector<uint32_t>(32, 1)});
    EXPECT_THAT(indices.read<uint32_t>(), Each(1));
}

TEST_P(WildIndices, FindNothingBehindNullDescriptors) {
    EXPECT_EQ(bitsSeen(R"(layout(binding = 1) uniform U { uvec4 constants[4096]; };
                          layout(binding = 2) buffer B { uint words[]; };
                          layout(binding = 3) uniform usampler2D image;
                          layout(binding = 4, r32ui) uniform uimage2D texels;
                          layout(binding = 5, r32ui) uniform uimageBuffer texelBuffer;)",
                       R"(words[index] = 2;
                          imageStore(texels, ivec2(index), uvec4(2));
                          imageStore(texelBuffer, index, uvec4(2));
                          atomicAdd(words[index], 2);
                          imageAtomicAdd(texels, ivec2(index), 2);
                          atomicOr(seen, 1 | constants[index].x | words[index] | imageLoad(texelBuffer, index).x |
                                         texelFetch(image, ivec2(index), index).x | textureLod(image, vec2(index), 0).x |
                                         textureSize(image, index).x | imageLoad(texels, ivec2(index)).x);)",
                       {uniform(VK_NULL_HANDLE),
                        storage(VkBuffer{}),
                        sampled(VK_NULL_HANDLE),
                        storage(VkImageView{}),
                        {VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER}}),
              1U);
}

// The set has one binding of `declared` descriptors. If `write` has fewer, its count is variable, and is that of
// `write`.
uint32_t bitsSeenInSet(const std::string& declaration, const std::string& value, uint32_t declared,
                       VkWriteDescriptorSet write) {
    const bool isVariable = write.descriptorCount < declared;
    const VkDescriptorBindingFlags flag = VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT;
    const VkDescriptorSetLayoutBindingFlagsCreateInfo flags{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, isVariable, &flag};
    const VkDescriptorSetLayoutBinding binding{0, write.descriptorType, declared, VK_SHADER_STAGE_ALL};
    const auto ownLayout = create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                  {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, &flags, 0, 1, &binding});
    const VkDescriptorSetLayout setLayout = ownLayout;
    const VkDescriptorPoolSize size{write.descriptorType, declared};
    const VkDescriptorPoolInlineUniformBlockCreateInfo blocks{
        VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO, nullptr, 1};
    const auto pool = create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                             {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, &blocks, 0, 1, 1, &size});
    const VkDescriptorSetVariableDescriptorCountAllocateInfo count{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO, nullptr, 1, &write.descriptorCount};
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, &count, pool, 1, &setLayout};
    check(vkAllocateDescriptorSets(gpu().device, &info, &write.dstSet));
    write.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET;
    if (write.descriptorCount != 0) vkUpdateDescriptorSets(gpu().device, 1, &write, 0, nullptr);

    const VkPushConstantRange range{VK_SHADER_STAGE_ALL, 0, 16};
    const auto layout = create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                               {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &setLayout, 1, &range});
    const auto pipeline = createComputePipeline(R"(
        #extension GL_EXT_nonuniform_qualifier : require
        #extension GL_EXT_buffer_reference : require
        layout(local_size_x = 32) in;
        layout(buffer_reference) buffer Seen { uint bits; };
        layout(push_constant) uniform P { Seen seen; int first; };)" +
                                                    declaration + "uint at(int index) { return " + value + R"(; }
        void main() { atomicOr(seen.bits, at(first) | at(first + int(gl_LocalInvocationIndex))); })",
                                                layout);
    const Buffer seen(sizeof(uint32_t));
    submit([&](Commands& commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &write.dstSet, 0, nullptr);
        for (const int32_t first : kWildIndices) {
            const uint64_t constants[] = {seen.address(), uint32_t(first)};
            vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_ALL, 0, sizeof constants, constants);
            vkCmdDispatch(commands, 1, 1, 1);
        }
    });
    return seen.read<uint32_t>()[0];
}

TEST_P(WildIndices, ChooseOnlyAmongTheDescriptorsThatWereAllocated) {
    const Buffer one(std::vector<uint32_t>{1});
    const Image image({.format = VK_FORMAT_R32_UINT});
    image.write(std::vector<uint32_t>{1});
    const std::vector buffers(3, storage(one).buffer);
    const std::vector images(3, sampled(image.view()).image);
    for (const auto& [declared, allocated] : {std::pair(3U, 3U), {1U << 20, 3}, {1U << 20, 0}}) {
        SCOPED_TRACE(testing::Message() << allocated << " of " << declared);
        EXPECT_EQ(bitsSeenInSet("layout(binding = 0) buffer B { uint word; } buffers[];",
                                "buffers[nonuniformEXT(index)].word", declared,
                                {.descriptorCount = allocated,
                                 .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                 .pBufferInfo = buffers.data()}),
                  std::min(allocated, 1U));
        EXPECT_EQ(bitsSeenInSet("layout(binding = 0) uniform usampler2D images[];",
                                "textureLod(images[nonuniformEXT(index)], vec2(0), 0).x", declared,
                                {.descriptorCount = allocated,
                                 .descriptorType = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                 .pImageInfo = images.data()}),
                  std::min(allocated, 1U));
    }
}

TEST_P(WildIndices, StayInTheBytesOfAnInlineBlockThatWereAllocated) {
    constexpr uint32_t kOnes[] = {1, 1, 1, 1};
    const VkWriteDescriptorSetInlineUniformBlock bytes{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK,
                                                       nullptr, sizeof kOnes, kOnes};
    for (const uint32_t declared : {16, 4096}) {
        EXPECT_EQ(bitsSeenInSet("layout(binding = 0) uniform U { uvec4 words[256]; };",
                                "words[index].x | words[index].z", declared,
                                {.pNext = &bytes,
                                 .descriptorCount = sizeof kOnes,
                                 .descriptorType = VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK}),
                  1U);
    }
}

}  // namespace
}  // namespace frisket::test
