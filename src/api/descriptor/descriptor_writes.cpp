#include "api/descriptor/descriptor_writes.h"

#include <algorithm>
#include <cstring>

#include "api/core/structures.h"
#include "api/descriptor/descriptor_set.h"
#include "api/entry_points.h"
#include "api/resource/acceleration_structure.h"
#include "api/resource/buffer.h"
#include "api/resource/sampler.h"
#include "api/resource/view.h"
#include "base/unaligned.h"

namespace frisket::api {
namespace {

// The two sources of descriptors. Each is asked only for the kind of thing that the binding holds.
struct FromWrite {
    const VkWriteDescriptorSet& write;
    uint32_t first;

    VkImageView imageView(size_t index) const { return write.pImageInfo[first + index].imageView; }
    VkSampler sampler(size_t index) const { return write.pImageInfo[first + index].sampler; }
    VkDescriptorBufferInfo buffer(size_t index) const { return write.pBufferInfo[first + index]; }
    VkBufferView bufferView(size_t index) const { return write.pTexelBufferView[first + index]; }
    VkAccelerationStructureKHR structure(size_t index) const {
        return findInChain<VkWriteDescriptorSetAccelerationStructureKHR>(write)->pAccelerationStructures[first + index];
    }
    const std::byte* bytes() const {
        return static_cast<const std::byte*>(findInChain<VkWriteDescriptorSetInlineUniformBlock>(write)->pData) + first;
    }
};

// The data of an update template need not be aligned.
struct FromTemplate {
    const std::byte* data;
    size_t strideBytes;

    template <class T>
    T at(size_t index) const {
        return loadUnaligned<T>(data + index * strideBytes);
    }

    VkImageView imageView(size_t index) const { return at<VkDescriptorImageInfo>(index).imageView; }
    VkSampler sampler(size_t index) const { return at<VkSampler>(index); }
    VkDescriptorBufferInfo buffer(size_t index) const { return at<VkDescriptorBufferInfo>(index); }
    VkBufferView bufferView(size_t index) const { return at<VkBufferView>(index); }
    VkAccelerationStructureKHR structure(size_t index) const { return at<VkAccelerationStructureKHR>(index); }
    const std::byte* bytes() const { return data; }
};

constexpr ImageDescriptor kNullImage{};

template <class View>
const ImageDescriptor& descriptorOf(const View* view) {
    return view ? view->descriptor() : kNullImage;
}

BufferDescriptor descriptorOf(const VkDescriptorBufferInfo& info) {
    const Buffer* buffer = Buffer::from(info.buffer);
    if (!buffer) return {};
    const VkDeviceSize sizeBytes = std::min<VkDeviceSize>(buffer->rangeBytes(info.offset, info.range), INT32_MAX);
    return {buffer->data(info.offset), static_cast<uint32_t>(sizeBytes)};
}

// Inline, so that a run of one descriptor, which is the commonest, is neither a call nor a loop.
template <class Source>
[[gnu::always_inline]] inline void writeRun(DescriptorForm form, std::byte* to, size_t strideBytes, uint32_t count,
                                            const Source& source) {
    constexpr size_t kSamplerOffsetBytes = offsetof(CombinedImageSamplerDescriptor, sampler);
    const auto storeImage = [&](size_t i) { storeUnaligned(to, descriptorOf(ImageView::from(source.imageView(i)))); };
    const auto storeSampler = [&](size_t i, size_t offsetBytes) {
        storeUnaligned(to + offsetBytes, Sampler::from(source.sampler(i))->descriptor());
    };
    for (size_t i = 0; i < count; ++i, to += strideBytes) {
        switch (form) {
            case DescriptorForm::ImageAndSampler: storeImage(i); [[fallthrough]];
            case DescriptorForm::SamplerAfterImage: storeSampler(i, kSamplerOffsetBytes); break;
            case DescriptorForm::Image: storeImage(i); break;
            case DescriptorForm::Sampler: storeSampler(i, 0); break;
            case DescriptorForm::StorageImage: {
                const ImageView* view = ImageView::from(source.imageView(i));
                storeUnaligned(to, view ? view->storageDescriptor() : kNullImage);
                break;
            }
            case DescriptorForm::TexelBuffer:
                storeUnaligned(to, descriptorOf(BufferView::from(source.bufferView(i))));
                break;
            case DescriptorForm::BufferOverImage: storeUnaligned(to, kNullImage); [[fallthrough]];
            case DescriptorForm::Buffer: storeUnaligned(to, descriptorOf(source.buffer(i))); break;
            case DescriptorForm::StructureOverImage: storeUnaligned(to, kNullImage); [[fallthrough]];
            case DescriptorForm::Structure:
                storeUnaligned(to, StructureDescriptor{storageOf(source.structure(i)).data()});
                break;
            case DescriptorForm::Bytes: std::memcpy(to, source.bytes(), count); return;
            case DescriptorForm::Nothing: return;
        }
    }
}

[[gnu::noinline]] void writeRuns(const SetLayout& layout, std::byte* memory, const VkWriteDescriptorSet& write) {
    SetCursor cursor(layout, write.dstBinding, write.dstArrayElement);
    cursor.forEachRun(write.descriptorCount, [&](uint32_t first, uint32_t count) {
        writeRun(cursor.form(write.descriptorType), memory + cursor.offsetBytes(), cursor.binding().strideBytes, count,
                 FromWrite{write, first});
    });
}

// Most descriptors are of these two forms, which are spared the jump of the switch.
template <class Source>
[[gnu::always_inline]] inline void writeOne(DescriptorForm form, std::byte* to, const Source& source) {
    if (form == DescriptorForm::ImageAndSampler) return writeRun(DescriptorForm::ImageAndSampler, to, 0, 1, source);
    if (form == DescriptorForm::Buffer) return writeRun(DescriptorForm::Buffer, to, 0, 1, source);
    writeRun(form, to, 0, 1, source);
}

// Most writes are of one descriptor, in a binding whose number is its index.
[[gnu::always_inline]] inline void writeToSet(std::span<const SetLayout::DirectBinding> direct, const SetLayout& layout,
                                              std::byte* memory, const VkWriteDescriptorSet& write) {
    if (write.descriptorCount != 1 || write.dstBinding >= direct.size()) return writeRuns(layout, memory, write);
    const SetLayout::DirectBinding binding = direct[write.dstBinding];
    if (write.dstArrayElement >= binding.count) return writeRuns(layout, memory, write);
    std::byte* to = memory + binding.offsetBytes + size_t{write.dstArrayElement} * binding.strideBytes;
    writeOne(binding.form, to, FromWrite{write, 0});
}

const SetLayout& layoutOf(const VkDescriptorUpdateTemplateCreateInfo& info) {
    if (info.templateType == VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET) {
        return *DescriptorSetLayout::from(info.descriptorSetLayout)->layout();
    }
    return PipelineLayout::from(info.pipelineLayout)->pushedSet(info.set);
}

}  // namespace

void writeDescriptors(const SetLayout& layout, std::byte* memory, std::span<const VkWriteDescriptorSet> writes) {
    const std::span<const SetLayout::DirectBinding> direct = layout.directBindings;
    for (const VkWriteDescriptorSet& write : writes) writeToSet(direct, layout, memory, write);
}

void writeImmutableSamplers(const SetLayout& layout, std::span<std::byte> memory) {
    for (const SetLayout::ImmutableSampler& sampler : layout.immutableSamplers) {
        // A variable count may leave out the last ones.
        if (sampler.offsetBytes >= memory.size()) return;
        storeUnaligned(&memory[sampler.offsetBytes], sampler.descriptor);
    }
}

DescriptorUpdateTemplate::DescriptorUpdateTemplate(const VkDescriptorUpdateTemplateCreateInfo& info)
    : bindPoint_(info.pipelineBindPoint) {
    const SetLayout& layout = layoutOf(info);
    for (const auto& entry : std::span(info.pDescriptorUpdateEntries, info.descriptorUpdateEntryCount)) {
        const size_t strideBytes = entry.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? 1 : entry.stride;
        SetCursor cursor(layout, entry.dstBinding, entry.dstArrayElement);
        cursor.forEachRun(entry.descriptorCount, [&](uint32_t first, uint32_t count) {
            steps_.push_back({cursor.form(entry.descriptorType), count, cursor.binding().strideBytes,
                              cursor.offsetBytes(), entry.offset + first * strideBytes, strideBytes});
        });
    }
}

void DescriptorUpdateTemplate::apply(std::byte* memory, const void* data) const {
    for (const Step& step : steps_) {
        const FromTemplate source{static_cast<const std::byte*>(data) + step.dataOffsetBytes, step.dataStrideBytes};
        if (step.count == 1) {
            writeOne(step.form, memory + step.offsetBytes, source);
        } else {
            writeRun(step.form, memory + step.offsetBytes, step.strideBytes, step.count, source);
        }
    }
}

void updateDescriptorSets(VkDevice, uint32_t writeCount, const VkWriteDescriptorSet* writes, uint32_t copyCount,
                          const VkCopyDescriptorSet* copies) {
    // Consecutive writes to one set share the way to its layout.
    for (const VkWriteDescriptorSet *write = writes, *end = writes + writeCount; write != end;) {
        VkDescriptorSet handle = write->dstSet;
        const SetLayout& layout = DescriptorSet::from(handle)->layout();
        const std::span<const SetLayout::DirectBinding> direct = layout.directBindings;
        std::byte* const memory = DescriptorSet::from(handle)->data();
        for (; write != end && write->dstSet == handle; ++write) writeToSet(direct, layout, memory, *write);
    }
    if (copyCount != 0) copyDescriptors({copies, copyCount});
}

VkResult createDescriptorUpdateTemplate(VkDevice device, const VkDescriptorUpdateTemplateCreateInfo* info,
                                        const VkAllocationCallbacks* allocator, VkDescriptorUpdateTemplate* update) {
    return create<DescriptorUpdateTemplate>(device, allocator, update, *info);
}

void destroyDescriptorUpdateTemplate(VkDevice device, VkDescriptorUpdateTemplate update,
                                     const VkAllocationCallbacks* allocator) {
    destroy<DescriptorUpdateTemplate>(device, update, allocator);
}

void updateDescriptorSetWithTemplate(VkDevice, VkDescriptorSet set, VkDescriptorUpdateTemplate update,
                                     const void* data) {
    DescriptorUpdateTemplate::from(update)->apply(DescriptorSet::from(set)->data(), data);
}

}  // namespace frisket::api
