// Writing, copying and binding descriptor sets.
#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr VkShaderStageFlagBits kCompute = VK_SHADER_STAGE_COMPUTE_BIT;
constexpr VkDescriptorType kStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
constexpr VkDescriptorType kDynamic = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
constexpr VkDescriptorType kCombined = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
constexpr VkDescriptorType kInline = VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;

// A pool with room for two sets of one layout.
struct Sets {
    explicit Sets(const std::vector<VkDescriptorSetLayoutBinding>& bindings) {
        layout = create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                        {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, uint32_t(bindings.size()),
                         bindings.data()});
        const VkDescriptorPoolSize sizes[] = {{kStorage, 16}, {kDynamic, 16}, {kInline, 64}, {kCombined, 8}};
        const VkDescriptorPoolInlineUniformBlockCreateInfo blocks{
            VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO, nullptr, 2};
        pool = create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                      {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, &blocks, 0, 2, 4, sizes});
    }

    VkDescriptorSet allocate(VkDescriptorPool otherPool = VK_NULL_HANDLE) const {
        const VkDescriptorSetLayout handle = layout;
        const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr,
                                               otherPool ? otherPool : pool.get(), 1, &handle};
        VkDescriptorSet set = VK_NULL_HANDLE;
        check(vkAllocateDescriptorSets(gpu().device, &info, &set));
        return set;
    }

    void run(const std::string& shader, VkDescriptorSet set, const std::vector<uint32_t>& offsets = {}) const {
        const VkDescriptorSetLayout handle = layout;
        const auto whole = create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                                  {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &handle});
        const VkComputePipelineCreateInfo info{VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, nullptr, 0,
                                               shaderStage(kCompute, shader), whole};
        VkPipeline pipeline = VK_NULL_HANDLE;
        check(vkCreateComputePipelines(gpu().device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline));
        submit([&](Commands& commands) {
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE,
                              commands.keep(own(pipeline, vkDestroyPipeline)));
            vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, whole, 0, 1, &set,
                                    uint32_t(offsets.size()), offsets.data());
            vkCmdDispatch(commands, 1, 1, 1);
        });
    }

    Owned<VkDescriptorSetLayout> layout;
    Owned<VkDescriptorPool> pool;
};

void writeBuffers(VkDescriptorSet set, VkDescriptorType type, const std::vector<VkDescriptorBufferInfo>& buffers) {
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .dstSet = set,
                                     .descriptorCount = uint32_t(buffers.size()),
                                     .descriptorType = type,
                                     .pBufferInfo = buffers.data()};
    vkUpdateDescriptorSets(gpu().device, 1, &write, 0, nullptr);
}

constexpr const char* kNumberTheBuffers = R"(
    layout(binding = 0) buffer A { uint n; } a[2];
    layout(binding = 1) buffer B { uint n; } b;
    void main() { a[0].n = 1; a[1].n = 2; b.n = 3; })";

TEST(Descriptors, WritesAndCopiesRunOnIntoTheNextBinding) {
    const Sets sets({{1, kStorage, 1, kCompute}, {0, kStorage, 2, kCompute}});
    const Buffer numbers(48);
    const VkDescriptorSet written = sets.allocate();
    const VkDescriptorSet copied = sets.allocate();
    writeBuffers(written, kStorage, {{numbers, 32, 4}, {numbers, 0, 4}, {numbers, 16, 4}});
    const VkCopyDescriptorSet copy{VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, written, 0, 0, copied, 0, 0, 3};
    vkUpdateDescriptorSets(gpu().device, 0, nullptr, 1, &copy);
    sets.run(kNumberTheBuffers, copied);
    EXPECT_THAT(numbers.read<uint32_t>(), ElementsAre(2, 0, 0, 0, 3, 0, 0, 0, 1, 0, 0, 0));
}

TEST(Descriptors, ACopyLeavesTheDescriptorsOnEitherSide) {
    const Sets sets({{0, kStorage, 2, kCompute}, {1, kStorage, 2, kCompute}});
    const Buffer first(64), second(64);
    const VkDescriptorSet source = sets.allocate(), destination = sets.allocate();
    writeBuffers(source, kStorage, {{first, 0, 4}, {first, 16, 4}, {first, 32, 4}, {first, 48, 4}});
    writeBuffers(destination, kStorage, {{second, 0, 4}, {second, 16, 4}, {second, 32, 4}, {second, 48, 4}});
    const VkCopyDescriptorSet copy{VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, source, 0, 1, destination, 0, 1, 2};
    vkUpdateDescriptorSets(gpu().device, 0, nullptr, 1, &copy);
    sets.run(R"(layout(binding = 0) buffer A { uint n; } a[2];
                layout(binding = 1) buffer B { uint n; } b[2];
                void main() { a[0].n = 1; a[1].n = 2; b[0].n = 3; b[1].n = 4; })",
             destination);
    EXPECT_THAT(first.read<uint32_t>(), ElementsAre(0, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0, 0, 0, 0, 0));
    EXPECT_THAT(second.read<uint32_t>(), ElementsAre(1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 4, 0, 0, 0));
}

// A pool's sets lie side by side, and a freed one serves the next allocation.
TEST(Descriptors, ASetThatComesBackLargerLeavesItsNeighbourAlone) {
    const Sets small({{0, kStorage, 2, kCompute}, {1, kStorage, 1, kCompute}}), large({{0, kStorage, 12, kCompute}});
    small.allocate();
    small.allocate();
    check(vkResetDescriptorPool(gpu().device, small.pool, 0));
    const VkDescriptorSet grown = large.allocate(small.pool), neighbour = small.allocate();
    const Buffer numbers(48), other(4);
    writeBuffers(neighbour, kStorage, {{numbers, 0, 4}, {numbers, 16, 4}, {numbers, 32, 4}});
    writeBuffers(grown, kStorage, std::vector<VkDescriptorBufferInfo>(12, {other, 0, 4}));
    small.run(kNumberTheBuffers, neighbour);
    EXPECT_THAT(numbers.read<uint32_t>(), ElementsAre(1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0));
}

TEST(Descriptors, OneUpdateTakesTurnsBetweenSets) {
    const Sets sets({{0, kStorage, 2, kCompute}, {1, kStorage, 1, kCompute}});
    const Buffer numbers[] = {Buffer(48), Buffer(48)};
    const VkDescriptorSet handles[] = {sets.allocate(), sets.allocate()};
    const uint32_t setAndPlace[][2] = {{0, 0}, {0, 1}, {1, 2}, {0, 2}, {1, 1}, {1, 0}};
    VkDescriptorBufferInfo buffers[6];
    std::vector<VkWriteDescriptorSet> writes;
    for (const auto& [set, place] : setAndPlace) {
        const VkDescriptorBufferInfo& buffer = buffers[writes.size()] = {numbers[set], VkDeviceSize{16} * place, 4};
        writes.push_back({VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, handles[set], place / 2, place % 2, 1,
                          kStorage, nullptr, &buffer});
    }
    vkUpdateDescriptorSets(gpu().device, uint32_t(writes.size()), writes.data(), 0, nullptr);
    for (const size_t set : {0, 1}) {
        sets.run(kNumberTheBuffers, handles[set]);
        EXPECT_THAT(numbers[set].read<uint32_t>(), ElementsAre(1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0));
    }
}

TEST(Descriptors, ATemplateStartsWithinABindingAndRunsOnOverAGap) {
    const Gpu plain({.validation = false});  // the layer takes a missing binding for the end of the set
    const Sets sets({{0, kStorage, 2, kCompute}, {2, kStorage, 0, kCompute}, {5, kStorage, 3, kCompute}});
    const Buffer numbers(64);
    const VkDescriptorBufferInfo places[] = {{numbers, 48, 4}, {}, {numbers, 0, 4}, {}, {numbers, 32, 4}};
    const VkDescriptorUpdateTemplateEntry entry{0, 1, 3, kStorage, 0, 2 * sizeof(places[0])};
    const auto update = create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                               {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                                .descriptorUpdateEntryCount = 1,
                                .pDescriptorUpdateEntries = &entry,
                                .descriptorSetLayout = sets.layout});
    const VkDescriptorSet set = sets.allocate();
    const VkDescriptorBufferInfo last{numbers, 16, 4};
    const VkWriteDescriptorSet write{
        VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, 5, 2, 1, kStorage, {}, &last};
    vkUpdateDescriptorSets(plain.device, 1, &write, 0, nullptr);
    vkUpdateDescriptorSetWithTemplate(plain.device, set, update, places);
    sets.run(R"(layout(binding = 0) buffer A { uint n; } a[2];
                layout(binding = 5) buffer B { uint n; } b[3];
                void main() { a[1].n = 1; b[0].n = 2; b[1].n = 3; b[2].n = 4; })",
             set);
    EXPECT_THAT(numbers.read<uint32_t>(), ElementsAre(2, 0, 0, 0, 4, 0, 0, 0, 3, 0, 0, 0, 1, 0, 0, 0));
}

// A quarter of the way from a texel of 0 to one of 1, a nearest sampler gives 0 and a linear one 0.25.
TEST(Descriptors, ImmutableSamplersOutlastWritesCopiesAndTheReuseOfTheirSet) {
    const VkSampler samplers[] = {sampler(), sampler({VK_FILTER_LINEAR})};
    const Sets sets({{0, kStorage, 1, kCompute}, {1, kCombined, 2, kCompute, samplers}});
    const Sets plainSets({{0, kStorage, 1, kCompute}, {1, kCombined, 2, kCompute}});
    const Image image({.format = VK_FORMAT_R32_SFLOAT, .width = 2});
    image.write<float>({0, 1});
    const VkDescriptorImageInfo swapped[] = {{samplers[1], image.view(), VK_IMAGE_LAYOUT_GENERAL},
                                             {samplers[0], image.view(), VK_IMAGE_LAYOUT_GENERAL}};
    const auto writeImages = [&](VkDescriptorSet set) {
        const VkWriteDescriptorSet write{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, {}, set, 1, 0, 2, kCombined, swapped};
        vkUpdateDescriptorSets(gpu().device, 1, &write, 0, nullptr);
        return set;
    };
    const auto samples = [](const Sets& kind, VkDescriptorSet set) {
        const Buffer result(8);
        writeBuffers(set, kStorage, {{result, 0, 8}});
        kind.run(R"(layout(binding = 0) buffer A { vec2 result; };
                    layout(binding = 1) uniform sampler2D images[2];
                    const vec2 at = vec2(0.375, 0.5);
                    void main() { result = vec2(textureLod(images[0], at, 0).r, textureLod(images[1], at, 0).r); })",
                 set);
        return result.read<float>();
    };
    const VkDescriptorSet plain = writeImages(plainSets.allocate());
    EXPECT_THAT(samples(plainSets, plain), ElementsAre(0.25F, 0));
    EXPECT_THAT(samples(sets, writeImages(sets.allocate())), ElementsAre(0, 0.25F));

    check(vkResetDescriptorPool(gpu().device, sets.pool, 0));
    const VkDescriptorSet copied = sets.allocate();
    const VkCopyDescriptorSet copy{VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, plain, 1, 0, copied, 1, 0, 2};
    vkUpdateDescriptorSets(gpu().device, 0, nullptr, 1, &copy);
    EXPECT_THAT(samples(sets, copied), ElementsAre(0, 0.25F));
}

TEST(Descriptors, APoolThatWasResetServesAnotherLayout) {
    const Sets small({{0, kStorage, 1, kCompute}});
    const Sets large({{0, kDynamic, 2, kCompute}, {1, kDynamic, 1, kCompute}});
    small.allocate();
    small.allocate();
    check(vkResetDescriptorPool(gpu().device, small.pool, 0));
    const Buffer numbers(48);
    const Buffer others(48);
    const VkDescriptorSet set = large.allocate(small.pool);
    writeBuffers(set, kDynamic, {3, {numbers, 0, 4}});
    writeBuffers(large.allocate(small.pool), kDynamic, {3, {others, 0, 4}});
    large.run(kNumberTheBuffers, set, {0, 16, 32});
    EXPECT_THAT(numbers.read<uint32_t>(), ElementsAre(1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0));
}

TEST(Descriptors, DynamicOffsetsGoByBindingNumberNotByDeclaration) {
    const Sets sets({{1, kDynamic, 1, kCompute}, {0, kDynamic, 2, kCompute}});
    const Buffer numbers(48);
    const VkDescriptorSet set = sets.allocate();
    writeBuffers(set, kDynamic, {{numbers, 0, 4}, {numbers, 0, 4}, {numbers, 0, 4}});
    sets.run(kNumberTheBuffers, set, {16, 32, 0});
    EXPECT_THAT(numbers.read<uint32_t>(), ElementsAre(3, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0));
}

TEST(Descriptors, ATemplateIgnoresTheStrideOfAnInlineBlock) {
    const Sets sets({{0, kStorage, 1, kCompute}, {1, kInline, 16, kCompute}});
    const Buffer numbers(8);
    const struct Data {
        uint32_t words[2];
        VkDescriptorBufferInfo buffer;
    } data{{7, 9}, {numbers, 0, VK_WHOLE_SIZE}};
    const VkDescriptorUpdateTemplateEntry entries[] = {{0, 0, 1, kStorage, offsetof(Data, buffer), 0},
                                                       {1, 8, 8, kInline, offsetof(Data, words), 100}};
    const auto update = create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                               {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                                .descriptorUpdateEntryCount = 2,
                                .pDescriptorUpdateEntries = entries,
                                .descriptorSetLayout = sets.layout});
    const VkDescriptorSet set = sets.allocate();
    vkUpdateDescriptorSetWithTemplate(gpu().device, set, update, &data);
    sets.run(R"(layout(binding = 0) buffer A { uvec2 result; };
                layout(binding = 1) uniform B { uvec4 given; };
                void main() { result = given.zw; })",
             set);
    EXPECT_THAT(numbers.read<uint32_t>(), ElementsAre(7, 9));
}

TEST(Descriptors, AFullPoolRefusesUntilItIsReset) {
    const Gpu plain({.validation = false});
    const Sets sets({{0, kStorage, 1, kCompute}});
    sets.allocate();
    sets.allocate();
    EXPECT_THROW(sets.allocate(), std::runtime_error);
    check(vkResetDescriptorPool(plain.device, sets.pool, 0));
    EXPECT_NE(sets.allocate(), VK_NULL_HANDLE);
}

TEST(Descriptors, APushChangesOnlyItsOwnBindingsAndOnlyForLaterCommands) {
    const VkDescriptorSetLayoutBinding bindings[] = {{0, kStorage, 1, kCompute}, {1, kStorage, 1, kCompute}};
    const auto set = create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                            {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr,
                             VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR, 2, bindings});
    const VkDescriptorSetLayout handle = set;
    const auto layout = create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                               {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &handle});
    const auto pipeline = createComputePipeline(R"(layout(binding = 0) buffer A { uint counter; };
                                                   layout(binding = 1) buffer B { uint ticket; };
                                                   void main() { ticket = ++counter; })",
                                                layout);
    const VkDescriptorUpdateTemplateEntry entry{1, 0, 1, kStorage, 0, 0};
    const auto update = create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                               {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                                .descriptorUpdateEntryCount = 1,
                                .pDescriptorUpdateEntries = &entry,
                                .templateType = VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS_KHR,
                                .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
                                .pipelineLayout = layout});
    const Buffer numbers(48);
    const VkDescriptorBufferInfo places[] = {{numbers, 0, 4}, {numbers, 16, 4}, {numbers, 32, 4}};
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .descriptorCount = 2,
                                     .descriptorType = kStorage,
                                     .pBufferInfo = places};
    submit([&](Commands& commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        EXTENSION(vkCmdPushDescriptorSetKHR)(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &write);
        vkCmdDispatch(commands, 1, 1, 1);
        commands.barrier();
        EXTENSION(vkCmdPushDescriptorSetWithTemplateKHR)(commands, update, layout, 0, &places[2]);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    EXPECT_THAT(numbers.read<uint32_t>(), ElementsAre(2, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0));
}

}  // namespace
}  // namespace frisket::test
