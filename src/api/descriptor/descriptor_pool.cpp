// Descriptor pools. A pool grows as its sets need, so it never fragments and only its number of sets is limited.
#include <algorithm>
#include <span>

#include "api/core/structures.h"
#include "api/descriptor/descriptor_set.h"
#include "api/entry_points.h"

namespace frisket::api {
namespace {

class DescriptorPool : public Object<DescriptorPool, VkDescriptorPool> {
public:
    explicit DescriptorPool(const VkDescriptorPoolCreateInfo& info) : maxSets_(info.maxSets) {}

    bool hasRoomFor(size_t setCount) const { return sets_.live().size() + setCount <= maxSets_; }

    // Sets the handle before anything else can fail, so that the caller can free it.
    void allocate(VkDescriptorSetLayout layout, uint32_t variableCount, VkDescriptorSet& handle) {
        DescriptorSet& set = sets_.allocate();
        handle = set.handle();
        set.prepare(DescriptorSetLayout::from(layout)->layout(), variableCount, arena_);
    }

    void free(std::span<const VkDescriptorSet> sets) {
        for (VkDescriptorSet set : sets) sets_.free(DescriptorSet::from(set));
    }

    void reset() { sets_.freeAll(); }

private:
    uint32_t maxSets_;
    Arena arena_;
    PooledObjects<DescriptorSet> sets_{HostAllocator()};
};

}  // namespace

VkResult createDescriptorPool(VkDevice device, const VkDescriptorPoolCreateInfo* info,
                              const VkAllocationCallbacks* allocator, VkDescriptorPool* pool) {
    return create<DescriptorPool>(device, allocator, pool, *info);
}

void destroyDescriptorPool(VkDevice device, VkDescriptorPool pool, const VkAllocationCallbacks* allocator) {
    destroy<DescriptorPool>(device, pool, allocator);
}

VkResult resetDescriptorPool(VkDevice, VkDescriptorPool pool, VkDescriptorPoolResetFlags) {
    DescriptorPool::from(pool)->reset();
    return VK_SUCCESS;
}

// Either all sets are allocated, or all handles are null. A full pool is routine for applications, so it is not logged.
VkResult allocateDescriptorSets(VkDevice, const VkDescriptorSetAllocateInfo* info, VkDescriptorSet* handles) {
    DescriptorPool& pool = *DescriptorPool::from(info->descriptorPool);
    const std::span sets(handles, info->descriptorSetCount);
    std::ranges::fill(sets, VK_NULL_HANDLE);
    if (!pool.hasRoomFor(sets.size())) return VK_ERROR_OUT_OF_POOL_MEMORY;

    const auto* variable = findInChain<VkDescriptorSetVariableDescriptorCountAllocateInfo>(*info);
    const bool hasCounts = variable && variable->descriptorSetCount != 0;
    try {
        for (size_t i = 0; i < sets.size(); ++i) {
            pool.allocate(info->pSetLayouts[i], hasCounts ? variable->pDescriptorCounts[i] : 0, sets[i]);
        }
    } catch (...) {
        pool.free(sets);
        std::ranges::fill(sets, VK_NULL_HANDLE);
        throw;
    }
    return VK_SUCCESS;
}

VkResult freeDescriptorSets(VkDevice, VkDescriptorPool pool, uint32_t count, const VkDescriptorSet* sets) {
    DescriptorPool::from(pool)->free({sets, count});
    return VK_SUCCESS;
}

}  // namespace frisket::api
