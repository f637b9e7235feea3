// Dependencies through each kind of descriptor, and on the descriptors that lie in a program's own memory.
#include "features/work.h"
#include "threads/dependency.h"

namespace frisket::test {
namespace {

constexpr VkDescriptorType kStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
constexpr const char* kPassOnUniform = "uniform S { uint source; }; void main() { seen[turn] = source; }";

// The shader for an array of `count` storage buffers.
std::string passOnLastOf(uint32_t count) {
    const std::string size = std::to_string(count);
    return "buffer S { uint word; } sources[" + size + "]; void main() { seen[turn] = sources[" + size +
           " - 1].word; }";
}

constexpr VkDescriptorBindingFlags kVariableFlags[] = {0, VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT};
constexpr VkDescriptorSetLayoutBindingFlagsCreateInfo kVariableCount{
    VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, 2, kVariableFlags};

class DescriptorDependency : public Dependency {
protected:
    // Binding 1 is allocated with `count` descriptors, and only the last leads to what is written.
    void expectLastElementToCount(VkDescriptorType type, uint32_t declaredCount, uint32_t count,
                                  const void* layoutChain = nullptr) const {
        const SecondSet second({SecondSet::kSeen, {1, type, declaredCount, VK_SHADER_STAGE_ALL}}, 0, layoutChain);
        const VkDescriptorPoolSize sizes[] = {{kStorage, 1}, {type, count}};
        const auto pool = create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                 {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 2, sizes});
        const VkDescriptorSetLayout setLayout = second.setLayout;
        const VkDescriptorSetVariableDescriptorCountAllocateInfo counted{
            VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO, nullptr, 1, &count};
        const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, &counted, pool, 1,
                                               &setLayout};
        VkDescriptorSet set = VK_NULL_HANDLE;
        check(vkAllocateDescriptorSets(device.device, &info, &set));
        const VkDescriptorBufferInfo results = storage(seen).buffer;
        std::vector sources(count, storage(untouched).buffer);
        sources.back().buffer = filled;
        const VkWriteDescriptorSet writes[] = {
            {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, 0, 0, 1, kStorage, nullptr, &results},
            {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, 1, 0, count, kStorage, nullptr, sources.data()}};
        vkUpdateDescriptorSets(device.device, 2, writes, 0, nullptr);

        const auto pipeline = second.pipeline(passOnLastOf(count));
        expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
            fill(commands, turn);
            vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, second.layout, 1, 1, &set, 0, nullptr);
            second.dispatch(commands, pipeline, turn);
        });
    }

    // Its last texel is the first word of the second half of `filled`.
    Binding texelBuffer(VkDescriptorType type) const { return {.type = type, .texelBuffer = texels}; }

    const Owned<VkBufferView> texels = create(
        vkCreateBufferView, vkDestroyBufferView,
        {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, filled, VK_FORMAT_R32_UINT, 0, kBytes + kWordBytes});
};

TEST_F(DescriptorDependency, OnTheLastOfAFew) { expectLastElementToCount(kStorage, 4, 4); }

TEST_F(DescriptorDependency, OnTheLastOfMoreThanAreListed) { expectLastElementToCount(kStorage, 100, 100); }

TEST_F(DescriptorDependency, OnTheLastOfAVariableCount) { expectLastElementToCount(kStorage, 8, 3, &kVariableCount); }

TEST_F(DescriptorDependency, OnAMutableOne) {
    const VkMutableDescriptorTypeListEXT lists[] = {{}, {1, &kStorage}};
    const VkMutableDescriptorTypeCreateInfoEXT types{VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT, nullptr,
                                                     2, lists};
    expectLastElementToCount(VK_DESCRIPTOR_TYPE_MUTABLE_EXT, 1, 1, &types);
}

TEST_F(DescriptorDependency, OnAPushedUniformBuffer) {
    const SecondSet set({SecondSet::kSeen, {1, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1, VK_SHADER_STAGE_ALL}},
                        VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT);
    const auto pipeline = set.pipeline(kPassOnUniform);
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        const VkDeviceSize half = turn % 2 * kBytes;
        fill(commands, turn, half);
        set.push(commands, 0, storage(seen));
        set.push(commands, 1, {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, {filled, half, kWordBytes}});
        set.dispatch(commands, pipeline, turn);
    });
}

TEST_F(DescriptorDependency, OnTheLastTexelOfATexelBuffer) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        fill(commands, turn, kBytes);
        dispatchWith(commands, texelBuffer(VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER),
                     "uniform usamplerBuffer texels;"
                     "void main() { seen[turn] = texelFetch(texels, textureSize(texels) - 1).x; }",
                     turn);
    });
}

TEST_F(DescriptorDependency, OnAStoreOrAnAtomicToATexelBuffer) {
    for (const std::string write :
         {"imageStore(texels, last, uvec4(turn))", "imageAtomicExchange(texels, last, turn)"}) {
        SCOPED_TRACE(write);
        expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
            dispatchWith(commands, texelBuffer(VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER),
                         "layout(r32ui) uniform uimageBuffer texels; void main() { int last = imageSize(texels) - 1;" +
                             write + "; }",
                         turn);
            passOnWord(commands, filled, turn, kBytes);
        });
    }
}

// A set whose binding 0 is `seen`, in a descriptor buffer that commands can write.
class DescriptorBufferDependency : public Dependency {
protected:
    using Descriptor = std::array<std::byte, 16>;
    static constexpr VkBufferUsageFlags kUsage =
        VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT | VK_BUFFER_USAGE_TRANSFER_DST_BIT;

    Descriptor descriptorOf(VkDeviceAddress address, VkDeviceSize sizeBytes) const {
        const VkDescriptorAddressInfoEXT range{VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT, nullptr, address,
                                               sizeBytes};
        const VkDescriptorGetInfoEXT info{
            VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, nullptr, kStorage, {.pStorageBuffer = &range}};
        Descriptor descriptor{};
        EXTENSION(vkGetDescriptorEXT)(device.device, &info, descriptor.size(), descriptor.data());
        return descriptor;
    }

    // write(commands, turn, offsetBytes) is told where binding 1 lies in the buffer.
    void expectToSee(const VkDescriptorSetLayoutBinding& binding, const void* layoutChain, const std::string& code,
                     const std::function<void(Commands&, uint32_t, VkDeviceSize)>& write) const {
        const SecondSet set({SecondSet::kSeen, binding}, VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT,
                            layoutChain);
        std::array<VkDeviceSize, 2> offsetsBytes{};
        for (const uint32_t number : {0, 1})
            EXTENSION(vkGetDescriptorSetLayoutBindingOffsetEXT)(device.device, set.setLayout, number,
                                                                &offsetsBytes[number]);
        std::ranges::copy(descriptorOf(seen.address(), (1 + kTurns) * kWordBytes), descriptors.data + offsetsBytes[0]);
        const auto pipeline = set.pipeline(code, VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT);
        const VkDescriptorBufferBindingInfoEXT bound{VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT, nullptr,
                                                     descriptors.address, kUsage};
        const auto setOffsets = EXTENSION(vkCmdSetDescriptorBufferOffsetsEXT);
        expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
            write(commands, turn, offsetsBytes[1]);
            const uint32_t index = 0;
            const VkDeviceSize start = 0;
            EXTENSION(vkCmdBindDescriptorBuffersEXT)(commands, 1, &bound);
            setOffsets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, set.layout, 1, 1, &index, &start);
            set.dispatch(commands, pipeline, turn);
        });
    }

    // Each turn points the last of two descriptors at a word of its own, and then writes that.
    void expectToFollowRewrittenDescriptor(const void* layoutChain) const {
        expectToSee({1, kStorage, 2, VK_SHADER_STAGE_ALL}, layoutChain, passOnLastOf(2),
                    [&](Commands& commands, uint32_t turn, VkDeviceSize offsetBytes) {
                        const VkDeviceSize wordOffsetBytes = turn * VkDeviceSize{256};
                        update(commands, descriptors.handle,
                               descriptorOf(filled.address() + wordOffsetBytes, kWordBytes),
                               offsetBytes + sizeof(Descriptor));
                        // The second write is held up by the first, so that it seldom runs by luck.
                        fill(commands, 0);
                        update(commands, filled, turn, wordOffsetBytes);
                    });
    }

    const LazyBuffer descriptors{4096, kUsage};
};

TEST_F(DescriptorBufferDependency, OnADescriptorThatACommandWrites) { expectToFollowRewrittenDescriptor(nullptr); }

TEST_F(DescriptorBufferDependency, OnABindingWithAVariableCount) { expectToFollowRewrittenDescriptor(&kVariableCount); }

TEST_F(DescriptorBufferDependency, OnAnInlineUniformBlock) {
    expectToSee({1, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, kWordBytes, VK_SHADER_STAGE_ALL}, nullptr, kPassOnUniform,
                [&](Commands& commands, uint32_t turn, VkDeviceSize offsetBytes) {
                    update(commands, descriptors.handle, turn, offsetBytes);
                });
}

// The shader reads through one descriptor what a fill writes, and stores through the other what a copy reads.
TEST_F(Dependency, ThroughADescriptorHeap) {
    constexpr uint32_t kDescriptorBytes = 16;
    const LazyBuffer heap(4096, VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT);
    const VkDeviceAddressRangeEXT ranges[] = {{filled.address() + kBytes, kBytes}, {filled.address(), kBytes}};
    for (size_t i = 0; i < std::size(ranges); ++i) {
        const VkResourceDescriptorInfoEXT descriptor{
            VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT, nullptr, kStorage, {.pAddressRange = &ranges[i]}};
        const VkHostAddressRangeEXT place{heap.data + i * kDescriptorBytes, kDescriptorBytes};
        check(EXTENSION(vkWriteResourceDescriptorsEXT)(device.device, 1, &descriptor, &place));
    }
    const VkDescriptorSetAndBindingMappingEXT mapping{
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT,
        .bindingCount = 2,
        .resourceMask = VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
        .source = VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT,
        .sourceData = {.constantOffset = {0, kDescriptorBytes}}};
    const VkShaderDescriptorSetAndBindingMappingInfoEXT mapped{
        VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT, nullptr, 1, &mapping};
    const VkPipelineCreateFlags2CreateInfo flags{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr,
                                                 VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT};
    VkComputePipelineCreateInfo info{
        VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, &flags, 0,
        shaderStage(VK_SHADER_STAGE_COMPUTE_BIT, kDeclarations + "void main() { seen[0] = source[0]; }")};
    info.stage.pNext = &mapped;
    VkPipeline handle = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(device.device, VK_NULL_HANDLE, 1, &info, nullptr, &handle));
    const Owned<VkPipeline> pipeline = own(handle, vkDestroyPipeline);

    const VkBindHeapInfoEXT bound{VK_STRUCTURE_TYPE_BIND_HEAP_INFO_EXT, nullptr, {heap.address, 4096}};
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        fill(commands, turn);
        EXTENSION(vkCmdBindResourceHeapEXT)(commands, &bound);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        vkCmdDispatch(commands, 1, 1, 1);
        commands.barrier();
        passOnWord(commands, filled, turn, kBytes);
    });
}

}  // namespace
}  // namespace frisket::test
