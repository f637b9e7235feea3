#include "gallery/patterns/programs.h"

#include "pattern_shaders.h"

namespace gallery::patterns {

void push(VkCommandBuffer commands, VkPipelineLayout layout, const Push& values) {
    vkCmdPushConstants(commands, layout, kAllStages, 0, sizeof(values), &values);
}

Layout createLayout(Device& device, const Slots& slots, VkDescriptorSetLayoutCreateFlags flags) {
    std::vector<VkDescriptorSetLayoutBinding> bindings;
    for (const Slot& slot : slots) {
        bindings.push_back(
            {static_cast<uint32_t>(bindings.size()), slot[0].type, static_cast<uint32_t>(slot.size()), kAllStages});
    }
    const VkDescriptorSetLayoutCreateInfo setInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, flags,
                                                  static_cast<uint32_t>(bindings.size()), bindings.data()};
    VkDescriptorSetLayout set = device.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout, setInfo,
                                              "vkCreateDescriptorSetLayout");
    const VkPushConstantRange range{kAllStages, 0, sizeof(Push)};
    const VkPipelineLayoutCreateInfo info{
        VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set, 1, &range};
    return {set, device.create(vkCreatePipelineLayout, vkDestroyPipelineLayout, info, "vkCreatePipelineLayout")};
}

VkDescriptorPool createPool(Device& device, const Slots& slots, uint32_t setCount) {
    std::vector<VkDescriptorPoolSize> sizes;
    for (const Slot& slot : slots) sizes.push_back({slot[0].type, static_cast<uint32_t>(slot.size()) * setCount});
    const VkDescriptorPoolCreateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                          .maxSets = setCount,
                                          .poolSizeCount = static_cast<uint32_t>(sizes.size()),
                                          .pPoolSizes = sizes.data()};
    return device.create(vkCreateDescriptorPool, vkDestroyDescriptorPool, info, "vkCreateDescriptorPool");
}

VkDescriptorSet allocateSet(Device& device, VkDescriptorPool pool, const Layout& layout) {
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                           &layout.set};
    VkDescriptorSet set = VK_NULL_HANDLE;
    check(vkAllocateDescriptorSets(device, &info, &set), "vkAllocateDescriptorSets");
    return set;
}

std::vector<VkWriteDescriptorSet> writesOf(VkDescriptorSet set, const Slots& slots) {
    std::vector<VkWriteDescriptorSet> writes;
    for (uint32_t binding = 0; binding < slots.size(); ++binding) {
        for (uint32_t element = 0; element < slots[binding].size(); ++element) {
            const Descriptor& descriptor = slots[binding][element];
            writes.push_back({VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, binding, element, 1,
                              descriptor.type, &descriptor.image, &descriptor.buffer});
        }
    }
    return writes;
}

Bindings createBindings(Device& device, const Layout& layout, const Slots& slots) {
    if (slots.empty()) return {layout.pipeline};
    VkDescriptorSet set = allocateSet(device, createPool(device, slots, 1), layout);
    const std::vector<VkWriteDescriptorSet> writes = writesOf(set, slots);
    vkUpdateDescriptorSets(device, static_cast<uint32_t>(writes.size()), writes.data(), 0, nullptr);
    return {layout.pipeline, set};
}

void Program::bindSet(VkCommandBuffer commands, VkDescriptorSet set) const {
    vkCmdBindDescriptorSets(commands, bindPoint, bindings.layout, 0, 1, &set, 0, nullptr);
}

void Program::bind(VkCommandBuffer commands, const Push& values) const {
    vkCmdBindPipeline(commands, bindPoint, pipeline);
    if (bindings.set != VK_NULL_HANDLE) bindSet(commands, bindings.set);
    push(commands, bindings.layout, values);
}

Program computeProgram(Device& device, Spirv shader, const Slots& slots, const std::vector<uint32_t>& constants) {
    const Bindings bindings = createBindings(device, createLayout(device, slots), slots);
    return {VK_PIPELINE_BIND_POINT_COMPUTE, createComputePipeline(device, shader, bindings, constants), bindings};
}

void Target::begin(VkCommandBuffer commands, VkSubpassContents contents) const {
    const VkRenderPassBeginInfo info{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                     nullptr,
                                     pass.handle,
                                     pass.framebuffer,
                                     {{}, pass.size},
                                     static_cast<uint32_t>(pass.clearValues.size()),
                                     pass.clearValues.data()};
    vkCmdBeginRenderPass(commands, &info, contents);
    if (contents == VK_SUBPASS_CONTENTS_INLINE) setWholeViewport(commands, pass.size);
}

Target createTarget(Device& device, const TargetInfo& info) {
    Target target;
    std::vector<Attachment> attachments;
    Subpass subpass;
    const auto attach = [&](const Attachment& attachment) {
        attachments.push_back(attachment);
        return static_cast<uint32_t>(attachments.size() - 1);
    };
    const auto transient = [&](VkFormat format, VkImageUsageFlags usage, VkClearValue value) {
        return Attachment{createImage(device, {info.size, format, usage, info.samples}), VK_ATTACHMENT_LOAD_OP_CLEAR,
                          VK_ATTACHMENT_STORE_OP_DONT_CARE, value};
    };
    for (uint32_t color = 0; color < info.colorCount; ++color) {
        const Image image = blankImage(device, {info.size, info.format, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
        target.colors.push_back(image);
        if (info.samples == VK_SAMPLE_COUNT_1_BIT) {
            subpass.colors.push_back(attach({image}));
        } else {
            subpass.colors.push_back(attach(transient(info.format, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, {})));
            subpass.resolves.push_back(attach({image, VK_ATTACHMENT_LOAD_OP_DONT_CARE}));
        }
    }
    if (info.depthStencil) {
        subpass.depthStencil = attach(transient(device.depthStencilFormat(),
                                                VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, {.depthStencil = {1, 0}}));
    }
    target.pass = createPass(device, attachments, {subpass});
    return target;
}

void setWholeViewport(VkCommandBuffer commands, VkExtent2D size) {
    const VkViewport viewport{0, 0, static_cast<float>(size.width), static_cast<float>(size.height), 0, 1};
    const VkRect2D scissor{{}, size};
    vkCmdSetViewport(commands, 0, 1, &viewport);
    vkCmdSetScissor(commands, 0, 1, &scissor);
    vkCmdSetStencilReference(commands, VK_STENCIL_FACE_FRONT_AND_BACK, 0);
}

PipelineState withDefaults(PipelineState state) {
    if (state.vertexShader.empty()) state.vertexShader = patterns_rectangles_vert;
    if (state.fragmentShader.empty()) state.fragmentShader = patterns_color_frag;
    if (state.vertices == Vertices::Mesh) state.vertices = Vertices::None;
    return state;
}

Program graphicsProgram(Device& device, const Pass& pass, const PipelineState& state, const Slots& slots) {
    const Bindings bindings = createBindings(device, createLayout(device, slots), slots);
    return {VK_PIPELINE_BIND_POINT_GRAPHICS, createGraphicsPipeline(device, pass, bindings.layout, withDefaults(state)),
            bindings};
}

Workload drawing(Device& device, const Target& target, const std::function<void(VkCommandBuffer)>& draw) {
    const auto record = [target, draw](VkCommandBuffer commands) {
        target.begin(commands);
        draw(commands);
        vkCmdEndRenderPass(commands);
    };
    return submitting(device, record, readImages(device, target.colors));
}

}  // namespace gallery::patterns
