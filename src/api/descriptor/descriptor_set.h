// A descriptor set: the memory that shaders read descriptors from.
#pragma once

#include "api/core/pooled_objects.h"
#include "api/descriptor/descriptor_set_layout.h"
#include "base/zeroed_memory.h"

namespace frisket::api {

class DescriptorSet : public Object<DescriptorSet, VkDescriptorSet>, public Pooled {
public:
    // Gives a new set, or a spare one, its layout and null descriptors.
    void prepare(const std::shared_ptr<const SetLayout>& layout, uint32_t variableCount);
    void retire();

    // For BoundSets.
    std::byte* data() const { return memory_.get(); }
    uint32_t missingCount() const { return missingCount_; }
    // How many of the offsets of vkCmdBindDescriptorSets belong to this set.
    uint32_t dynamicOffsetCount() const { return dynamicOffsetCount_; }

    const SetLayout& layout() const { return *layout_; }
    void copy(const VkCopyDescriptorSet& copy);

private:
    size_t sizeBytes() const { return memory_ ? memory_.get_deleter().sizeBytes : 0; }

    std::shared_ptr<const SetLayout> layout_;
    ZeroedMemory memory_;  // a program seldom fills a large set, and what it leaves out never becomes resident
    uint32_t missingCount_ = 0;
    uint32_t dynamicOffsetCount_ = 0;
};

}  // namespace frisket::api
