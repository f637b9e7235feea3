// Where each binding lies in the memory of a descriptor set, and the sets of a pipeline layout.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "api/core/object.h"
#include "shader/description/resources.h"
#include "texture/descriptor.h"

namespace frisket::api {

constexpr uint32_t kDescriptorAlignmentBytes = 16;
constexpr uint32_t kMaxDescriptorBuffers = kMaxDescriptorSets;
constexpr uint32_t kMaxPerSetDescriptors = 1u << 20;
constexpr uint32_t kMaxInlineUniformBlockBytes = 1u << 20;

// What a write stores in each descriptor of a binding.
enum class DescriptorForm : uint8_t {
    Buffer,
    BufferOverImage,  // a mutable descriptor also becomes a null image, for a shader that still takes it as one
    Image,            // also a combined descriptor whose sampler is immutable
    StorageImage,
    TexelBuffer,
    Structure,
    StructureOverImage,  // like BufferOverImage
    ImageAndSampler,
    Sampler,
    SamplerAfterImage,  // a mutable descriptor keeps its sampler where a combined one does
    Bytes,              // of an inline uniform block
    Nothing,            // an immutable sampler
};

// The written type matters where the binding is mutable.
DescriptorForm formOf(const BindingLayout& binding, VkDescriptorType writtenType, bool hasImmutableSamplers);

// The sampler ends each kind of descriptor that has one.
constexpr size_t samplerOffsetBytes(VkDescriptorType bindingType) {
    return bindingType == VK_DESCRIPTOR_TYPE_SAMPLER ? 0 : offsetof(CombinedImageSamplerDescriptor, sampler);
}

// Shared, because sets and pipeline layouts outlive the VkDescriptorSetLayout that they were made from.
struct SetLayout {
    explicit SetLayout(const VkDescriptorSetLayoutCreateInfo& info);

    struct ImmutableSampler {
        size_t offsetBytes;
        SamplerDescriptor descriptor;
    };

    // All that an update needs to know of a binding, in one place.
    struct DirectBinding {
        size_t offsetBytes;
        uint32_t count;  // zero if it is mutable, since its form is then not known
        uint16_t strideBytes;
        DescriptorForm form;
    };

    // Of that binding or, if it is empty, of the next. Most layouts number their bindings from 0, without a gap.
    size_t indexOf(uint32_t binding) const { return binding < directBindings.size() ? binding : searchFor(binding); }
    size_t searchFor(uint32_t binding) const;
    // The count matters only when the last binding has a variable one.
    size_t sizeBytes(uint32_t variableCount) const;

    std::vector<BindingLayout> bindings;              // ordered by binding, without the empty ones
    std::vector<DescriptorForm> forms;                // for each of those, unless it is mutable
    std::vector<ImmutableSampler> immutableSamplers;  // ordered by offset
    std::vector<DirectBinding> directBindings;        // the first bindings, as far as their numbers are their indices
    uint32_t dynamicCount = 0;
    bool hasVariableCount = false;
};

// A position in a set. An update that runs past the end of a binding goes on in the next.
class SetCursor {
public:
    SetCursor(const SetLayout& layout, uint32_t binding, uint32_t element)
        : layout_(layout),
          binding_(layout.bindings.data() + layout.indexOf(binding)),
          end_(layout.bindings.data() + layout.bindings.size()) {
        advance(element);
    }

    void advance(uint32_t count) {
        element_ += count;
        for (; !isAtEnd() && element_ >= binding_->count; ++binding_) element_ -= binding_->count;
    }

    // Advances by `count`, and calls visit(descriptors passed so far, length of the run) at the start of the run in
    // each binding. Stops at the end of the set.
    template <class Visit>
    void forEachRun(uint32_t count, Visit visit) {
        for (uint32_t done = 0; done < count && !isAtEnd();) {
            const uint32_t length = std::min(count - done, leftInBinding());
            visit(done, length);
            advance(length);
            done += length;
        }
    }

    uint32_t leftInBinding() const { return isAtEnd() ? 0 : binding().count - element_; }
    const BindingLayout& binding() const { return *binding_; }
    size_t offsetBytes() const { return binding().offsetBytes + size_t{element_} * binding().strideBytes; }

    bool hasImmutableSamplers() const {
        const DescriptorForm form = layout_.forms[binding_ - layout_.bindings.data()];
        return form == DescriptorForm::Nothing ||
               (form == DescriptorForm::Image && binding().type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER);
    }

    DescriptorForm form(VkDescriptorType writtenType) const {
        return formOf(binding(), writtenType, hasImmutableSamplers());
    }

private:
    bool isAtEnd() const { return binding_ == end_; }

    const SetLayout& layout_;
    const BindingLayout* binding_;
    const BindingLayout* end_;
    uint32_t element_ = 0;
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
    // Fails if there is no such set.
    const SetLayout& pushedSet(uint32_t set) const;

private:
    SetLayouts sets_;
};

}  // namespace frisket::api
