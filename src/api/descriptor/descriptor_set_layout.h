// Where each binding lies in the memory of a descriptor set, and the sets of a pipeline layout.
#pragma once

#include <memory>
#include <vector>

#include "api/core/object.h"
#include "shader/description/resources.h"
#include "texture/descriptor.h"

namespace frisket::api {

constexpr uint32_t kDescriptorAlignmentBytes = 16;
constexpr uint32_t kMaxPerSetDescriptors = 1u << 20;
constexpr uint32_t kMaxInlineUniformBlockBytes = 1u << 20;

// Shared, because sets and pipeline layouts outlive the VkDescriptorSetLayout that they were made from.
struct SetLayout {
    explicit SetLayout(const VkDescriptorSetLayoutCreateInfo& info);

    size_t indexOf(uint32_t binding) const;
    // The count matters only when the last binding has a variable one.
    size_t sizeBytes(uint32_t variableCount) const;

    std::vector<BindingLayout> bindings;                            // ordered by binding, without the empty ones
    std::vector<std::vector<SamplerDescriptor>> immutableSamplers;  // for each of those; empty where it has none
    uint32_t dynamicCount = 0;
    bool hasVariableCount = false;
};

// A set is null where a layout for a pipeline library leaves it out.
using SetLayouts = std::array<std::shared_ptr<const SetLayout>, kMaxDescriptorSets>;

class DescriptorSetLayout : public Object<DescriptorSetLayout, VkDescriptorSetLayout> {
public:
    explicit DescriptorSetLayout(const VkDescriptorSetLayoutCreateInfo& info);

    const std::shared_ptr<const SetLayout>& layout() const { return layout_; }

private:
    std::shared_ptr<const SetLayout> layout_;
};

class PipelineLayout : public Object<PipelineLayout, VkPipelineLayout> {
public:
    explicit PipelineLayout(const VkPipelineLayoutCreateInfo& info);

    const SetLayouts& sets() const { return sets_; }

private:
    SetLayouts sets_;
};

}  // namespace frisket::api
