// Turning Vulkan objects into descriptors in a set's memory, from writes and through update templates.
#pragma once

#include <span>

#include "api/descriptor/descriptor_set_layout.h"

namespace frisket::api {

// `memory` is that of a set with this layout, allocated or pushed.
void writeDescriptors(const SetLayout& layout, std::byte* memory, std::span<const VkWriteDescriptorSet> writes);
void writeImmutableSamplers(const SetLayout& layout, std::span<std::byte> memory);

// Where each entry goes, and what it writes there, is worked out once.
class DescriptorUpdateTemplate : public Object<DescriptorUpdateTemplate, VkDescriptorUpdateTemplate> {
public:
    explicit DescriptorUpdateTemplate(const VkDescriptorUpdateTemplateCreateInfo& info);

    // Only a template for pushes has one.
    VkPipelineBindPoint bindPoint() const { return bindPoint_; }
    void apply(std::byte* memory, const void* data) const;

private:
    // The part of an entry that lies in one binding.
    struct Step {
        DescriptorForm form;
        uint32_t count;
        uint32_t strideBytes;
        size_t offsetBytes;
        size_t dataOffsetBytes;
        size_t dataStrideBytes;
    };

    std::vector<Step> steps_;
    VkPipelineBindPoint bindPoint_;
};

}  // namespace frisket::api
