// Descriptors whose type is chosen when they are written.
#include "support/kit.h"

namespace frisket::test {
namespace {

class MutableDescriptors : public testing::Test {
protected:
    // Binding i has types[i]. A mutable one may become any of `mutableTypes`.
    VkDescriptorSet allocate(const std::vector<VkDescriptorType>& types,
                             const std::vector<VkDescriptorType>& mutableTypes = {}) {
        std::vector<VkDescriptorSetLayoutBinding> bindings;
        std::vector<VkMutableDescriptorTypeListEXT> lists;
        std::vector<VkDescriptorPoolSize> sizes;
        for (const VkDescriptorType type : types) {
            bindings.push_back({uint32_t(bindings.size()), type, 1, VK_SHADER_STAGE_COMPUTE_BIT});
            lists.push_back({type == kMutable ? uint32_t(mutableTypes.size()) : 0, mutableTypes.data()});
            sizes.push_back({type, 1});
        }
        const auto count = uint32_t(types.size());
        const VkMutableDescriptorTypeCreateInfoEXT chained{VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT,
                                                           nullptr, count, lists.data()};
        const VkDescriptorSetLayout layout = layouts_.emplace_back(
            create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                   {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, &chained, 0, count, bindings.data()}));
        const VkDescriptorPool pool = pools_.emplace_back(
            create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                   {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, count, sizes.data()}));
        const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                               &layout};
        VkDescriptorSet set = VK_NULL_HANDLE;
        check(vkAllocateDescriptorSets(gpu().device, &info, &set));
        return set;
    }

    static void write(VkDescriptorSet set, uint32_t binding, const Binding& what) {
        const VkWriteDescriptorSet write{
            VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, binding, 0, 1, what.type, &what.image, &what.buffer};
        vkUpdateDescriptorSets(gpu().device, 1, &write, 0, nullptr);
    }

    // A sampler that repeats, a red and green image, and the buffer for the result.
    void writeAll(VkDescriptorSet set) {
        image_.write(std::vector<Rgba8>{{255, 0, 0, 255}, {0, 255, 0, 255}});
        write(set, 0, {VK_DESCRIPTOR_TYPE_SAMPLER, {}, {sampler({.addressMode = VK_SAMPLER_ADDRESS_MODE_REPEAT})}});
        write(set, 1, {VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, {}, {VK_NULL_HANDLE, image_.view(), VK_IMAGE_LAYOUT_GENERAL}});
        write(set, 2, storage(result_));
    }

    // With the set that was allocated last. The commands are those of maintenance6.
    std::vector<float> sampleBeyondTheEdge(VkDescriptorSet set) {
        const VkDescriptorSetLayout setLayout = layouts_.back();
        const auto layout = create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                                   {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &setLayout});
        const auto pipeline = createComputePipeline(R"(
            layout(binding = 0) uniform sampler repeating;
            layout(binding = 1) uniform texture2D image;
            layout(binding = 2) buffer B { vec4 result; };
            void main() { result = textureLod(sampler2D(image, repeating), vec2(1.25, 0.5), 0); })",
                                                    layout);
        submit([&](Commands& commands) {
            const VkBindDescriptorSetsInfo bind{
                VK_STRUCTURE_TYPE_BIND_DESCRIPTOR_SETS_INFO, nullptr, VK_SHADER_STAGE_COMPUTE_BIT, layout, 0, 1, &set};
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
            EXTENSION(vkCmdBindDescriptorSets2)(commands, &bind);
            vkCmdDispatch(commands, 1, 1, 1);
        });
        return result_.read<float>();
    }

    static constexpr VkDescriptorType kMutable = VK_DESCRIPTOR_TYPE_MUTABLE_EXT;
    const std::vector<VkDescriptorType> allMutable_{kMutable, kMutable, kMutable};
    const std::vector<VkDescriptorType> types_{VK_DESCRIPTOR_TYPE_SAMPLER, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
                                               VK_DESCRIPTOR_TYPE_STORAGE_BUFFER};

private:
    Gpu device_{{.validation = false}};
    Image image_{{.width = 2}};
    Buffer result_{16};
    std::vector<Owned<VkDescriptorSetLayout>> layouts_;
    std::vector<Owned<VkDescriptorPool>> pools_;
};

void copyAll(VkDescriptorSet from, VkDescriptorSet to) {
    for (uint32_t binding = 0; binding < 3; ++binding) {
        const VkCopyDescriptorSet copy{
            VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, from, binding, 0, to, binding, 0, 1};
        vkUpdateDescriptorSets(gpu().device, 0, nullptr, 1, &copy);
    }
}

TEST_F(MutableDescriptors, TakeTheTypeOfTheLastWrite) {
    const VkDescriptorSet set = allocate(allMutable_, types_);
    const Buffer stale(16);
    for (uint32_t binding = 0; binding < 3; ++binding) write(set, binding, storage(stale));
    writeAll(set);
    EXPECT_THAT(sampleBeyondTheEdge(set), ElementsAre(1, 0, 0, 1));
}

TEST_F(MutableDescriptors, AreCopiedFromPlainOnesAndBack) {
    const VkDescriptorSet source = allocate(types_);
    writeAll(source);
    const VkDescriptorSet changeable = allocate(allMutable_, types_);
    copyAll(source, changeable);
    const VkDescriptorSet plain = allocate(types_);
    copyAll(changeable, plain);
    EXPECT_THAT(sampleBeyondTheEdge(plain), ElementsAre(1, 0, 0, 1));
}

}  // namespace
}  // namespace frisket::test
