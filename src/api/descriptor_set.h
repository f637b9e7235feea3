// A descriptor set: memory that shaders read, and the writes and copies that fill it.
#pragma once

#include "api/descriptor_set_layout.h"
#include "api/object.h"

namespace frisket::api {

// Descriptors for consecutive array elements, in the form of an update template's entry.
struct DescriptorWrite {
    uint32_t binding = 0;
    uint32_t arrayElement = 0;
    uint32_t count = 0;
    const void* source = nullptr;  // VkDescriptorImageInfo, VkDescriptorBufferInfo, VkBufferView or inline bytes
    size_t sourceStrideBytes = 0;
};

class DescriptorSet : public Object<DescriptorSet, VkDescriptorSet> {
public:
    DescriptorSet(std::shared_ptr<const SetLayout> layout, uint32_t variableCount);

    // For Resources::sets.
    const std::byte* data() const { return memory_.data(); }
    // How many of the offsets of vkCmdBindDescriptorSets belong to this set.
    uint32_t dynamicOffsetCount() const { return layout_->dynamicCount; }

    void write(const DescriptorWrite& write);
    void copy(const VkCopyDescriptorSet& copy);

private:
    std::shared_ptr<const SetLayout> layout_;
    std::vector<std::byte> memory_;
};

}  // namespace frisket::api
