#include "api/descriptor/descriptor_set.h"

#include <algorithm>
#include <cstring>

#include "api/descriptor/descriptor_writes.h"
#include "base/short_copy.h"

namespace frisket::api {
namespace {

constexpr size_t kMaxSpareBytes = 4096;

// Either binding may be mutable, and so larger than the other, with its sampler in another place.
void copyRun(const SetCursor& read, const std::byte* from, const SetCursor& written, std::byte* to, uint32_t count) {
    const BindingLayout& source = read.binding();
    const BindingLayout& destination = written.binding();
    if (source.type == destination.type && source.strideBytes == destination.strideBytes &&
        !written.hasImmutableSamplers()) {
        std::memmove(to, from, size_t{count} * source.strideBytes);
        return;
    }
    if (source.type == VK_DESCRIPTOR_TYPE_SAMPLER || destination.type == VK_DESCRIPTOR_TYPE_SAMPLER) {
        from += samplerOffsetBytes(source.type);
        to += samplerOffsetBytes(destination.type);
    }
    const size_t sizeBytes = written.hasImmutableSamplers() ? samplerOffsetBytes(destination.type)
                                                            : std::min(source.strideBytes, destination.strideBytes);
    for (size_t i = 0; i < count; ++i)
        std::memcpy(to + i * destination.strideBytes, from + i * source.strideBytes, sizeBytes);
}

[[gnu::noinline]] void copyRuns(const DescriptorSet& source, const DescriptorSet& destination,
                                const VkCopyDescriptorSet& copy) {
    SetCursor read(source.layout(), copy.srcBinding, copy.srcArrayElement);
    SetCursor written(destination.layout(), copy.dstBinding, copy.dstArrayElement);
    for (uint32_t left = copy.descriptorCount;;) {
        const uint32_t count = std::min({left, read.leftInBinding(), written.leftInBinding()});
        if (count == 0) return;
        copyRun(read, source.data() + read.offsetBytes(), written, destination.data() + written.offsetBytes(), count);
        left -= count;
        read.advance(count);
        written.advance(count);
    }
}

// Between the same places in sets of one layout, whose immutable samplers are the same too.
void copyBytes(const SetLayout& layout, const VkCopyDescriptorSet& copy, const std::byte* from, std::byte* to) {
    SetCursor cursor(layout, copy.dstBinding, copy.dstArrayElement);
    if (cursor.leftInBinding() == 0 || copy.descriptorCount == 0 || from == to) return;
    const size_t firstBytes = cursor.offsetBytes();
    cursor.advance(copy.descriptorCount - 1);
    if (cursor.leftInBinding() == 0) return;
    copyShort(to + firstBytes, from + firstBytes, cursor.offsetBytes() + cursor.binding().strideBytes - firstBytes);
}

}  // namespace

void DescriptorSet::prepare(const std::shared_ptr<const SetLayout>& layout, uint32_t variableCount) {
    // Lanes that are masked off read element 0, so that exists even in an array whose variable count is zero.
    variableCount = std::max(variableCount, 1u);
    const size_t neededBytes = layout->sizeBytes(variableCount);
    if (neededBytes != sizeBytes()) {
        memory_ = neededBytes != 0 ? allocateZeroed(neededBytes) : nullptr;
    } else if (neededBytes != 0) {
        std::memset(data(), 0, neededBytes);
    }
    layout_ = layout;
    writeImmutableSamplers(*layout, {data(), neededBytes});
    missingCount_ = layout->hasVariableCount ? layout->bindings.back().count - variableCount : 0;
    dynamicOffsetCount_ = layout->dynamicCount;
}

void DescriptorSet::retire() {
    if (sizeBytes() > kMaxSpareBytes) memory_.reset();
}

void DescriptorSet::copy(const VkCopyDescriptorSet& copy) {
    const DescriptorSet& source = *from(copy.srcSet);
    if (layout_ == source.layout_ && copy.srcBinding == copy.dstBinding &&
        copy.srcArrayElement == copy.dstArrayElement) {
        return copyBytes(*layout_, copy, source.data(), data());
    }
    copyRuns(source, *this, copy);
}

}  // namespace frisket::api
