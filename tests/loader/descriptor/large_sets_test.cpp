// Sets as large as the device says that they can be.
#include "support/kit.h"

namespace frisket::test {
namespace {

class LargeSets : public testing::Test {
    Gpu device_{{.validation = false}};
};

uint32_t maxVariableCount(VkDescriptorType type) {
    const VkDescriptorBindingFlags flag = VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT;
    const VkDescriptorSetLayoutBindingFlagsCreateInfo flags{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, 1, &flag};
    const VkDescriptorSetLayoutBinding binding{0, type, 1, VK_SHADER_STAGE_ALL};
    const VkDescriptorSetLayoutCreateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, &flags, 0, 1,
                                               &binding};
    VkDescriptorSetVariableDescriptorCountLayoutSupport variable{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_LAYOUT_SUPPORT};
    VkDescriptorSetLayoutSupport support{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_SUPPORT, &variable};
    vkGetDescriptorSetLayoutSupport(gpu().device, &info, &support);
    return variable.maxVariableDescriptorCount;
}

TEST_F(LargeSets, HoldAsManyDescriptorsAsInTheFirstRelease) {
    EXPECT_GE(maxVariableCount(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE), 134'217'728U);
    EXPECT_GE(maxVariableCount(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER), 67'108'864U);
    EXPECT_GE(maxVariableCount(VK_DESCRIPTOR_TYPE_SAMPLER), 22'369'621U);
    EXPECT_GE(maxVariableCount(VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER), 19'173'961U);
}

// The last image, and the binding after it, lie more than 2 GiB into the set.
TEST_F(LargeSets, AreReadToTheirEnd) {
    constexpr uint32_t kImages = 34'000'000;
    const VkDescriptorSetLayoutBinding bindings[] = {
        {0, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, kImages, VK_SHADER_STAGE_ALL},
        {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL}};
    const auto ownLayout = create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                  {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, 2, bindings});
    const VkDescriptorSetLayout setLayout = ownLayout;
    const VkDescriptorPoolSize sizes[] = {{bindings[0].descriptorType, kImages}, {bindings[1].descriptorType, 1}};
    const auto pool = create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                             {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 2, sizes});
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                           &setLayout};
    VkDescriptorSet set = VK_NULL_HANDLE;
    check(vkAllocateDescriptorSets(gpu().device, &info, &set));

    const Image image({.format = VK_FORMAT_R32_UINT});
    image.write(std::vector<uint32_t>{7});
    const Buffer indexThenTexel(std::vector<uint32_t>{kImages - 1});
    const auto write = [&](uint32_t binding, uint32_t element, const Binding& what) {
        const VkWriteDescriptorSet update{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                          nullptr,
                                          set,
                                          binding,
                                          element,
                                          1,
                                          what.type,
                                          &what.image,
                                          &what.buffer};
        vkUpdateDescriptorSets(gpu().device, 1, &update, 0, nullptr);
    };
    write(0, kImages - 1, storage(image.view()));
    write(1, 0, storage(indexThenTexel));

    const auto layout = create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                               {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &setLayout});
    const auto pipeline = createComputePipeline(R"(
        #extension GL_EXT_nonuniform_qualifier : require
        layout(binding = 0, r32ui) uniform uimage2D images[];
        layout(binding = 1) buffer B { uint word; };
        void main() { word = imageLoad(images[word], ivec2(0)).r; })",
                                                layout);
    submit([&](Commands& commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, nullptr);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    EXPECT_THAT(indexThenTexel.read<uint32_t>(), ElementsAre(7));
}

}  // namespace
}  // namespace frisket::test
