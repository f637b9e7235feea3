#include "gallery/kit/bindings.h"

#include "gallery/kit/device.h"

namespace gallery {
namespace {

VkDescriptorPool createPool(Device& device) {
    constexpr uint32_t kMany = 512;
    constexpr uint32_t kFew = 32;
    std::vector<VkDescriptorPoolSize> sizes{{VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, kMany},
                                            {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, kMany},
                                            {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, kFew},
                                            {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, kFew},
                                            {VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, kFew}};
    if (device.hasRays()) sizes.push_back({VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, kFew});
    const VkDescriptorPoolCreateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                          .maxSets = kMany,
                                          .poolSizeCount = static_cast<uint32_t>(sizes.size()),
                                          .pPoolSizes = sizes.data()};
    return device.create(vkCreateDescriptorPool, vkDestroyDescriptorPool, info, "vkCreateDescriptorPool");
}

VkDescriptorSetLayout createSetLayout(Device& device, const std::vector<VkDescriptorType>& types,
                                      VkShaderStageFlags stages) {
    std::vector<VkDescriptorSetLayoutBinding> bindings;
    for (const VkDescriptorType type : types) {
        const bool fragmentOnly = type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
        bindings.push_back({static_cast<uint32_t>(bindings.size()), type, 1,
                            fragmentOnly ? VkShaderStageFlags{VK_SHADER_STAGE_FRAGMENT_BIT} : stages});
    }
    const VkDescriptorSetLayoutCreateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                               .bindingCount = static_cast<uint32_t>(bindings.size()),
                                               .pBindings = bindings.data()};
    return device.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout, info,
                         "vkCreateDescriptorSetLayout");
}

std::vector<VkDescriptorType> typesOf(const std::vector<Descriptor>& descriptors) {
    std::vector<VkDescriptorType> types;
    types.reserve(descriptors.size());
    for (const Descriptor& descriptor : descriptors) types.push_back(descriptor.type);
    return types;
}

}  // namespace

Descriptor uniformBuffer(const Buffer& buffer) {
    return {.type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, .buffer = {buffer.handle, 0, VK_WHOLE_SIZE}};
}

Descriptor storageBuffer(const Buffer& buffer) {
    return {.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .buffer = {buffer.handle, 0, VK_WHOLE_SIZE}};
}

Descriptor sampledImage(const Image& image, VkSampler sampler) {
    return {.type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, .image = {sampler, image.view, image.restingLayout()}};
}

Descriptor storageImage(const Image& image) {
    return {.type = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, .image = {VK_NULL_HANDLE, image.view, VK_IMAGE_LAYOUT_GENERAL}};
}

Descriptor inputAttachment(const Image& image) {
    const VkImageLayout layout = image.isDepthStencil() ? VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL
                                                        : VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
    return {.type = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, .image = {VK_NULL_HANDLE, image.view, layout}};
}

BindingsPool::BindingsPool(Device& device, const Buffer& cameraUniforms)
    : device_(device), pool_(createPool(device)), cameraUniforms_(uniformBuffer(cameraUniforms)) {
    const Layout layout = createLayout({VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER});
    cameraSetLayout_ = layout.set;
    camera_ = createSet(layout, {cameraUniforms_});
}

Bindings BindingsPool::create(const std::vector<Descriptor>& descriptors) {
    const std::vector<VkDescriptorType> types = typesOf(descriptors);
    for (const Layout& layout : layouts_) {
        if (layout.types == types) return createSet(layout, descriptors);
    }
    return createSet(layouts_.emplace_back(createLayout(types)), descriptors);
}

Bindings BindingsPool::createForMeshes(std::vector<Descriptor> descriptors) {
    device_.require(device_.hasExtension(VK_EXT_MESH_SHADER_EXTENSION_NAME), VK_EXT_MESH_SHADER_EXTENSION_NAME);
    descriptors.insert(descriptors.begin(), cameraUniforms_);
    return createSet(createLayout(typesOf(descriptors), kMeshStages), descriptors);
}

Bindings BindingsPool::createForRays(std::vector<Descriptor> descriptors) {
    descriptors.insert(descriptors.begin(), cameraUniforms_);
    return createSet(createLayout(typesOf(descriptors), kRayStages), descriptors);
}

// The first layout made is the camera's; every later one for the same stages follows the camera's set.
BindingsPool::Layout BindingsPool::createLayout(const std::vector<VkDescriptorType>& types, VkShaderStageFlags stages) {
    std::vector<VkDescriptorSetLayout> sets;
    if (cameraSetLayout_ != VK_NULL_HANDLE && stages == kAllStages) sets.push_back(cameraSetLayout_);
    sets.push_back(createSetLayout(device_, types, stages));
    const VkPushConstantRange pushConstants{stages, 0, kPushConstantBytes};
    const VkPipelineLayoutCreateInfo info{.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                          .setLayoutCount = static_cast<uint32_t>(sets.size()),
                                          .pSetLayouts = sets.data(),
                                          .pushConstantRangeCount = 1,
                                          .pPushConstantRanges = &pushConstants};
    return {types, sets.back(),
            device_.create(vkCreatePipelineLayout, vkDestroyPipelineLayout, info, "vkCreatePipelineLayout")};
}

Bindings BindingsPool::createSet(const Layout& layout, const std::vector<Descriptor>& descriptors) {
    const VkDescriptorSetAllocateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                           .descriptorPool = pool_,
                                           .descriptorSetCount = 1,
                                           .pSetLayouts = &layout.set};
    Bindings bindings{.layout = layout.pipeline};
    check(vkAllocateDescriptorSets(device_, &info, &bindings.set), "vkAllocateDescriptorSets");
    uint32_t binding = 0;
    for (const Descriptor& descriptor : descriptors) {
        const VkWriteDescriptorSetAccelerationStructureKHR structure{
            VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR, nullptr, 1, &descriptor.structure};
        const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                         .pNext = descriptor.structure != VK_NULL_HANDLE ? &structure : nullptr,
                                         .dstSet = bindings.set,
                                         .dstBinding = binding++,
                                         .descriptorCount = 1,
                                         .descriptorType = descriptor.type,
                                         .pImageInfo = &descriptor.image,
                                         .pBufferInfo = &descriptor.buffer};
        vkUpdateDescriptorSets(device_, 1, &write, 0, nullptr);
    }
    return bindings;
}

}  // namespace gallery
