#include "api/descriptor/descriptor_set.h"

#include <algorithm>
#include <cstring>
#include <span>

#include "api/core/structures.h"
#include "api/entry_points.h"
#include "api/resource/buffer.h"
#include "api/resource/sampler.h"
#include "api/resource/view.h"
#include "base/unaligned.h"

namespace frisket::api {
namespace {

// A position in a set. An update that runs past the end of a binding goes on in the next.
class Cursor {
public:
    Cursor(const SetLayout& layout, uint32_t binding, uint32_t element)
        : layout_(layout), index_(layout.indexOf(binding)) {
        advance(element);
    }

    void advance(uint32_t count) {
        element_ += count;
        while (index_ + 1 < layout_.bindings.size() && element_ >= binding().count) {
            element_ -= binding().count;
            ++index_;
        }
    }

    const BindingLayout& binding() const { return layout_.bindings[index_]; }
    size_t offsetBytes() const { return binding().offsetBytes + size_t{element_} * binding().strideBytes; }
    bool hasImmutableSampler() const { return !layout_.immutableSamplers[index_].empty(); }

private:
    const SetLayout& layout_;
    size_t index_;
    uint32_t element_ = 0;
};

// The sampler ends each kind of descriptor that has one. A mutable descriptor keeps it where a combined one does.
size_t samplerOffsetBytes(const BindingLayout& binding) {
    return binding.type == VK_DESCRIPTOR_TYPE_SAMPLER ? 0 : offsetof(CombinedImageSamplerDescriptor, sampler);
}

template <class View>
ImageDescriptor imageDescriptor(typename View::Handle view) {
    return view ? View::from(view)->descriptor() : ImageDescriptor{};
}

BufferDescriptor bufferDescriptor(const VkDescriptorBufferInfo& info) {
    const Buffer* buffer = Buffer::from(info.buffer);
    if (!buffer) return {};
    const VkDeviceSize sizeBytes = std::min<VkDeviceSize>(buffer->rangeBytes(info.offset, info.range), INT32_MAX);
    return {buffer->data(info.offset), static_cast<uint32_t>(sizeBytes)};
}

// The data of an update template need not be aligned.
void writeDescriptor(const Cursor& cursor, VkDescriptorType writtenType, std::byte* destination,
                     const std::byte* source) {
    const bool isMutable = cursor.binding().type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT;
    switch (isMutable ? writtenType : cursor.binding().type) {
        case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
            storeUnaligned(destination,
                           imageDescriptor<ImageView>(loadUnaligned<VkDescriptorImageInfo>(source).imageView));
            [[fallthrough]];
        case VK_DESCRIPTOR_TYPE_SAMPLER:
            if (cursor.hasImmutableSampler()) return;
            return storeUnaligned(destination + samplerOffsetBytes(cursor.binding()),
                                  Sampler::from(loadUnaligned<VkSampler>(source))->descriptor());
        case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE: {
            const ImageView* view = ImageView::from(loadUnaligned<VkDescriptorImageInfo>(source).imageView);
            return storeUnaligned(destination, view ? view->storageDescriptor() : ImageDescriptor{});
        }
        case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
        case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT:
            return storeUnaligned(destination,
                                  imageDescriptor<ImageView>(loadUnaligned<VkDescriptorImageInfo>(source).imageView));
        case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
            return storeUnaligned(destination, imageDescriptor<BufferView>(loadUnaligned<VkBufferView>(source)));
        case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK: return storeUnaligned(destination, *source);
        default:
            // A mutable descriptor that was an image before becomes a null one, for a shader that still takes it as
            // such.
            if (cursor.binding().strideBytes >= sizeof(ImageDescriptor)) storeUnaligned(destination, ImageDescriptor{});
            return storeUnaligned(destination, bufferDescriptor(loadUnaligned<VkDescriptorBufferInfo>(source)));
    }
}

}  // namespace

void writeDescriptors(const SetLayout& layout, std::span<std::byte> memory, const DescriptorWrite& write) {
    Cursor cursor(layout, write.binding, write.arrayElement);
    const auto* source = static_cast<const std::byte*>(write.source);
    for (uint32_t i = 0; i < write.count; ++i, cursor.advance(1)) {
        writeDescriptor(cursor, write.type, &memory[cursor.offsetBytes()], source + i * write.sourceStrideBytes);
    }
}

void writeImmutableSamplers(const SetLayout& layout, std::span<std::byte> memory) {
    for (size_t i = 0; i < layout.bindings.size(); ++i) {
        const BindingLayout& binding = layout.bindings[i];
        size_t offsetBytes = binding.offsetBytes + samplerOffsetBytes(binding);
        for (const SamplerDescriptor& sampler : layout.immutableSamplers[i]) {
            if (offsetBytes >= memory.size()) break;
            storeUnaligned(&memory[offsetBytes], sampler);
            offsetBytes += binding.strideBytes;
        }
    }
}

DescriptorWrite descriptorWriteOf(const VkWriteDescriptorSet& write) {
    const auto from = [&]<class T>(const T* source) {
        return DescriptorWrite{write.descriptorType,  write.dstBinding, write.dstArrayElement,
                               write.descriptorCount, source,           sizeof(T)};
    };
    switch (write.descriptorType) {
        case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
        case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
        case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC: return from(write.pBufferInfo);
        case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: return from(write.pTexelBufferView);
        case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK:
            return from(
                static_cast<const std::byte*>(findInChain<VkWriteDescriptorSetInlineUniformBlock>(write)->pData));
        default: return from(write.pImageInfo);
    }
}

// Lanes that are masked off read element 0, so that exists even in an array whose variable count is zero.
DescriptorSet::DescriptorSet(std::shared_ptr<const SetLayout> layout, uint32_t variableCount)
    : layout_(std::move(layout)) {
    const size_t sizeBytes = layout_->sizeBytes(std::max(variableCount, 1u));
    if (sizeBytes != 0) allocation_ = allocateZeroed(sizeBytes);
    memory_ = {allocation_.get(), sizeBytes};
    writeImmutableSamplers(*layout_, memory_);
    if (layout_->hasVariableCount) missingCount_ = layout_->bindings.back().count - std::max(variableCount, 1u);
}

void DescriptorSet::copy(const VkCopyDescriptorSet& copy) {
    const DescriptorSet& source = *from(copy.srcSet);
    Cursor read(*source.layout_, copy.srcBinding, copy.srcArrayElement);
    Cursor written(*layout_, copy.dstBinding, copy.dstArrayElement);
    for (uint32_t i = 0; i < copy.descriptorCount; ++i, read.advance(1), written.advance(1)) {
        const BindingLayout& from = read.binding();
        const BindingLayout& to = written.binding();
        // Either binding may be mutable, and so larger than the other, with its sampler in another place.
        const bool isSampler = from.type == VK_DESCRIPTOR_TYPE_SAMPLER || to.type == VK_DESCRIPTOR_TYPE_SAMPLER;
        std::memcpy(
            &memory_[written.offsetBytes() + (isSampler ? samplerOffsetBytes(to) : 0)],
            &source.memory_[read.offsetBytes() + (isSampler ? samplerOffsetBytes(from) : 0)],
            written.hasImmutableSampler() ? samplerOffsetBytes(to) : std::min(from.strideBytes, to.strideBytes));
    }
}

void updateDescriptorSets(VkDevice, uint32_t writeCount, const VkWriteDescriptorSet* writes, uint32_t copyCount,
                          const VkCopyDescriptorSet* copies) {
    for (const VkWriteDescriptorSet& write : std::span(writes, writeCount)) {
        DescriptorSet& set = *DescriptorSet::from(write.dstSet);
        writeDescriptors(set.layout(), set.memory(), descriptorWriteOf(write));
    }
    for (const VkCopyDescriptorSet& copy : std::span(copies, copyCount)) DescriptorSet::from(copy.dstSet)->copy(copy);
}

VkResult createDescriptorUpdateTemplate(VkDevice device, const VkDescriptorUpdateTemplateCreateInfo* info,
                                        const VkAllocationCallbacks* allocator, VkDescriptorUpdateTemplate* update) {
    return create<DescriptorUpdateTemplate>(device, allocator, update, *info);
}

void destroyDescriptorUpdateTemplate(VkDevice device, VkDescriptorUpdateTemplate update,
                                     const VkAllocationCallbacks* allocator) {
    destroy<DescriptorUpdateTemplate>(device, update, allocator);
}

void updateDescriptorSetWithTemplate(VkDevice, VkDescriptorSet handle, VkDescriptorUpdateTemplate update,
                                     const void* data) {
    DescriptorSet& set = *DescriptorSet::from(handle);
    DescriptorUpdateTemplate::from(update)->apply(set.layout(), set.memory(), data);
}

}  // namespace frisket::api
