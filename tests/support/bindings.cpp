#include "support/bindings.h"

namespace frisket::test {
namespace {

constexpr VkPushConstantRange kPushConstants{VK_SHADER_STAGE_ALL, 0, 256};

std::string typesOf(const Bindings& bindings) {
    std::string types;
    for (const Binding& binding : bindings) types += " " + std::to_string(binding.type);
    return types;
}

VkDescriptorSetLayout setLayout(const Bindings& bindings) {
    return gpu().cached("set layout" + typesOf(bindings), [&] {
        std::vector<VkDescriptorSetLayoutBinding> slots;
        for (const Binding& binding : bindings) {
            const bool fragmentOnly = binding.type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
            const VkShaderStageFlags stages = fragmentOnly ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_ALL;
            slots.push_back({uint32_t(slots.size()), binding.type, 1, stages});
        }
        return create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                      {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                       .bindingCount = uint32_t(slots.size()),
                       .pBindings = slots.data()});
    });
}

VkDescriptorSet allocateSet(Commands& commands, const Bindings& bindings) {
    std::vector<VkDescriptorPoolSize> sizes;
    for (const Binding& binding : bindings) sizes.push_back({binding.type, 1});
    const VkDescriptorPool pool = commands.keep(create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                                       {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                                        .maxSets = 1,
                                                        .poolSizeCount = uint32_t(sizes.size()),
                                                        .pPoolSizes = sizes.data()}));
    const VkDescriptorSetLayout layout = setLayout(bindings);
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1, &layout};
    VkDescriptorSet set = VK_NULL_HANDLE;
    check(vkAllocateDescriptorSets(gpu().device, &info, &set));
    return set;
}

}  // namespace

VkPipelineLayout pipelineLayout(const Bindings& bindings) {
    return gpu().cached("pipeline layout" + typesOf(bindings), [&] {
        const VkDescriptorSetLayout layout = setLayout(bindings);
        return create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                      {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &layout, 1, &kPushConstants});
    });
}

void bindResources(Commands& commands, VkPipelineBindPoint bindPoint, const Bindings& bindings,
                   const std::vector<uint32_t>& pushConstants) {
    const VkPipelineLayout layout = pipelineLayout(bindings);
    if (!pushConstants.empty()) {
        vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_ALL, 0, uint32_t(pushConstants.size() * sizeof(uint32_t)),
                           pushConstants.data());
    }
    if (bindings.empty()) return;
    const VkDescriptorSet set = allocateSet(commands, bindings);
    std::vector<VkWriteDescriptorSet> writes;
    for (const Binding& binding : bindings) {
        writes.push_back({VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, uint32_t(writes.size()), 0, 1,
                          binding.type, &binding.image, &binding.buffer, &binding.texelBuffer});
    }
    vkUpdateDescriptorSets(gpu().device, uint32_t(writes.size()), writes.data(), 0, nullptr);
    vkCmdBindDescriptorSets(commands, bindPoint, layout, 0, 1, &set, 0, nullptr);
}

}  // namespace frisket::test
