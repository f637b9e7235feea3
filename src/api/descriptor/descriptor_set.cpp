#include "api/descriptor/descriptor_set.h"

#include <algorithm>
#include <cstring>

#include "api/descriptor/descriptor_writes.h"
#include "base/cpu.h"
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

// Most copies are between the same places in sets of one layout, whose immutable samplers are the same too. Such a copy
// is one stretch of bytes. Returns false for any other.
bool copyAsBytes(const DescriptorSet& source, const DescriptorSet& destination, const VkCopyDescriptorSet& copy) {
    if (&source.layout() != &destination.layout() || &source == &destination || copy.srcBinding != copy.dstBinding ||
        copy.srcArrayElement != copy.dstArrayElement) {
        return false;
    }
    const std::span<const SetLayout::DirectBinding> bindings = source.layout().directBindings;
    if (copy.dstBinding >= bindings.size()) return false;
    const SetLayout::DirectBinding* binding = &bindings[copy.dstBinding];
    if (copy.dstArrayElement >= binding->count) return false;
    const size_t firstBytes = binding->offsetBytes + size_t{copy.dstArrayElement} * binding->strideBytes;
    size_t endElement = size_t{copy.dstArrayElement} + copy.descriptorCount;
    while (endElement > binding->count) {
        endElement -= binding->count;
        if (binding == &bindings.back() || (++binding)->count == 0) return false;
    }
    const size_t endBytes = binding->offsetBytes + endElement * binding->strideBytes;
    copyShort(destination.data() + firstBytes, source.data() + firstBytes, endBytes - firstBytes);
    return true;
}

}  // namespace

// Zeroed memory for the set's descriptors: what the set has had before if that is large enough, and otherwise new.
std::span<std::byte> DescriptorSet::findRoom(size_t sizeBytes, Arena& arena) {
    if (sizeBytes == 0) return {};
    if (inArena_.empty() && sizeBytes <= kMaxSpareBytes)
        inArena_ = {static_cast<std::byte*>(arena.allocate(sizeBytes, kCacheLineBytes)), sizeBytes};
    const bool fitsInArena = sizeBytes <= inArena_.size();
    if (!fitsInArena && sizeBytes > ownBytes()) {
        ownMemory_ = allocateZeroed(sizeBytes);
        return {ownMemory_.get(), sizeBytes};
    }
    std::byte* const room = fitsInArena ? inArena_.data() : ownMemory_.get();
    std::memset(room, 0, sizeBytes);
    return {room, sizeBytes};
}

void DescriptorSet::prepare(const std::shared_ptr<const SetLayout>& layout, uint32_t variableCount, Arena& arena) {
    // Lanes that are masked off read element 0, so that exists even in an array whose variable count is zero.
    variableCount = std::max(variableCount, 1u);
    const std::span<std::byte> room = findRoom(layout->sizeBytes(variableCount), arena);
    data_ = room.data();
    layout_ = layout;
    writeImmutableSamplers(*layout, room);
    missingCount_ = layout->hasVariableCount ? layout->bindings.back().count - variableCount : 0;
    dynamicOffsetCount_ = layout->dynamicCount;
}

void DescriptorSet::retire() {
    if (ownBytes() > kMaxSpareBytes) ownMemory_.reset();
}

void copyDescriptors(std::span<const VkCopyDescriptorSet> copies) {
    for (const VkCopyDescriptorSet& copy : copies) {
        const DescriptorSet& source = *DescriptorSet::from(copy.srcSet);
        const DescriptorSet& destination = *DescriptorSet::from(copy.dstSet);
        if (!copyAsBytes(source, destination, copy)) copyRuns(source, destination, copy);
    }
}

}  // namespace frisket::api
