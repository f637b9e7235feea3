// A descriptor set: memory that shaders read, and the writes, copies and pushes that fill it.
#pragma once

#include <span>

#include "api/descriptor_set_layout.h"
#include "api/object.h"

namespace frisket::api {

class DescriptorSet : public Object<DescriptorSet, VkDescriptorSet> {
public:
    DescriptorSet(std::shared_ptr<const SetLayout> layout, uint32_t variableCount);

    // For BoundSets::memory.
    const std::byte* data() const { return memory_.data(); }
    // How many of the offsets of vkCmdBindDescriptorSets belong to this set.
    uint32_t dynamicOffsetCount() const { return layout_->dynamicCount; }

    const SetLayout& layout() const { return *layout_; }
    std::span<std::byte> memory() { return memory_; }
    void copy(const VkCopyDescriptorSet& copy);

private:
    std::shared_ptr<const SetLayout> layout_;
    std::vector<std::byte> memory_;
};

}  // namespace frisket::api
