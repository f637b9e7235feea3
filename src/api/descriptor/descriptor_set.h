// A descriptor set: the memory that shaders read descriptors from.
#pragma once

#include "api/core/pooled_objects.h"
#include "api/descriptor/descriptor_set_layout.h"
#include "base/arena.h"
#include "base/zeroed_memory.h"

namespace frisket::api {

class DescriptorSet : public Object<DescriptorSet, VkDescriptorSet>, public Pooled {
public:
    // Gives a new set, or a spare one, its layout and null descriptors. `arena` is its pool's.
    void prepare(const std::shared_ptr<const SetLayout>& layout, uint32_t variableCount, Arena& arena);
    void retire();

    // For BoundSets.
    std::byte* data() const { return data_; }
    uint32_t missingCount() const { return missingCount_; }
    // How many of the offsets of vkCmdBindDescriptorSets belong to this set.
    uint32_t dynamicOffsetCount() const { return dynamicOffsetCount_; }

    const SetLayout& layout() const { return *layout_; }

private:
    std::span<std::byte> findRoom(size_t sizeBytes, Arena& arena);
    size_t ownBytes() const { return ownMemory_ ? ownMemory_.get_deleter().sizeBytes : 0; }

    std::shared_ptr<const SetLayout> layout_;
    std::byte* data_ = nullptr;  // in `inArena_` or `ownMemory_`
    uint32_t missingCount_ = 0;
    uint32_t dynamicOffsetCount_ = 0;
    // Small sets lie side by side in the order of their allocation, in which programs also update and bind them. A set
    // takes from the arena only once, which bounds that. When it needs more, it gets memory of its own.
    std::span<std::byte> inArena_;
    ZeroedMemory ownMemory_;  // a program seldom fills a large set, and what it leaves out never becomes resident
};

void copyDescriptors(std::span<const VkCopyDescriptorSet> copies);

}  // namespace frisket::api
