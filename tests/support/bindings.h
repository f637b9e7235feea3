// The resources of a shader: set 0, whose binding numbers are the positions in a list, and push constants.
#pragma once

#include "support/commands.h"
#include "support/image.h"

namespace frisket::test {

struct Binding {
    VkDescriptorType type;
    VkDescriptorBufferInfo buffer;
    VkDescriptorImageInfo image;
    VkBufferView texelBuffer;
};
using Bindings = std::vector<Binding>;

inline Binding uniform(VkBuffer buffer) { return {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, {buffer, 0, VK_WHOLE_SIZE}}; }
inline Binding storage(VkBuffer buffer) { return {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, {buffer, 0, VK_WHOLE_SIZE}}; }
inline Binding storage(VkImageView view) {
    return {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, {}, {VK_NULL_HANDLE, view, VK_IMAGE_LAYOUT_GENERAL}};
}
inline Binding sampled(VkImageView view, VkSampler with = sampler()) {
    return {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, {}, {with, view, VK_IMAGE_LAYOUT_GENERAL}};
}
inline Binding inputAttachment(VkImageView view) {
    return {VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, {}, {VK_NULL_HANDLE, view, VK_IMAGE_LAYOUT_GENERAL}};
}

// Has 256 bytes of push constants for all stages, and lives as long as the device.
VkPipelineLayout pipelineLayout(const Bindings& bindings);

void bindResources(Commands& commands, VkPipelineBindPoint bindPoint, const Bindings& bindings,
                   const std::vector<uint32_t>& pushConstants);

}  // namespace frisket::test
