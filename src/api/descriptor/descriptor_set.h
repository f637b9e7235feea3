// A descriptor set: memory that shaders read, and the writes, copies and templates that fill it.
#pragma once

#include <span>

#include "api/core/object.h"
#include "api/descriptor/descriptor_set_layout.h"
#include "base/zeroed_memory.h"

namespace frisket::api {

class DescriptorSet : public Object<DescriptorSet, VkDescriptorSet> {
public:
    DescriptorSet(std::shared_ptr<const SetLayout> layout, uint32_t variableCount);

    // For BoundSets.
    const std::byte* data() const { return memory_.data(); }
    uint32_t missingCount() const { return missingCount_; }
    // How many of the offsets of vkCmdBindDescriptorSets belong to this set.
    uint32_t dynamicOffsetCount() const { return layout_->dynamicCount; }

    const SetLayout& layout() const { return *layout_; }
    std::span<std::byte> memory() { return memory_; }
    void copy(const VkCopyDescriptorSet& copy);

private:
    std::shared_ptr<const SetLayout> layout_;
    ZeroedMemory allocation_;  // a program seldom fills a large set, and what it leaves out never becomes resident
    std::span<std::byte> memory_;
    uint32_t missingCount_ = 0;
};

// Descriptors for consecutive array elements, in the form of an update template's entry.
struct DescriptorWrite {
    VkDescriptorType type{};  // matters where the binding is mutable
    uint32_t binding = 0;
    uint32_t arrayElement = 0;
    uint32_t count = 0;
    const void* source = nullptr;  // VkDescriptorImageInfo, VkDescriptorBufferInfo, VkBufferView or inline bytes
    size_t sourceStrideBytes = 0;
};

DescriptorWrite descriptorWriteOf(const VkWriteDescriptorSet& write);

// `memory` is that of a set with this layout, allocated or pushed.
void writeDescriptors(const SetLayout& layout, std::span<std::byte> memory, const DescriptorWrite& write);
void writeImmutableSamplers(const SetLayout& layout, std::span<std::byte> memory);

class DescriptorUpdateTemplate : public Object<DescriptorUpdateTemplate, VkDescriptorUpdateTemplate> {
public:
    explicit DescriptorUpdateTemplate(const VkDescriptorUpdateTemplateCreateInfo& info)
        : entries_(info.pDescriptorUpdateEntries, info.pDescriptorUpdateEntries + info.descriptorUpdateEntryCount),
          bindPoint_(info.pipelineBindPoint) {}

    // Only a template for pushes has one.
    VkPipelineBindPoint bindPoint() const { return bindPoint_; }

    void apply(const SetLayout& layout, std::span<std::byte> memory, const void* data) const {
        for (const VkDescriptorUpdateTemplateEntry& entry : entries_) {
            const size_t strideBytes =
                entry.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? 1 : entry.stride;
            const std::byte* source = static_cast<const std::byte*>(data) + entry.offset;
            writeDescriptors(layout, memory,
                             {entry.descriptorType, entry.dstBinding, entry.dstArrayElement, entry.descriptorCount,
                              source, strideBytes});
        }
    }

private:
    std::vector<VkDescriptorUpdateTemplateEntry> entries_;
    VkPipelineBindPoint bindPoint_;
};

}  // namespace frisket::api
