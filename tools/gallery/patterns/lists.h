// Linked lists that shaders build with atomics. Their order differs from run to run, so the result is their sums.
#pragma once

#include "gallery/patterns/programs.h"
#include "pattern_shaders.h"

namespace gallery::patterns {

struct Lists {
    Lists(Device& device, uint32_t listCount, uint32_t nodeCount)
        : heads(zeroWords(device, 1 + listCount)), nodes(zeroWords(device, 2 * (1 + size_t{nodeCount}))) {}

    Slots slots() const { return {storageBuffer(heads), storageBuffer(nodes)}; }

    void clear(VkCommandBuffer commands) const {
        vkCmdFillBuffer(commands, heads.handle, 0, VK_WHOLE_SIZE, 0);
        barrier(commands);
    }

    Result sums(Device& device) const {
        const auto listCount = static_cast<uint32_t>(heads.as<uint32_t>().size() - 1);
        const Buffer sums = zeroWords(device, listCount);
        const Program walk = computeProgram(device, patterns_list_sums_comp,
                                            {storageBuffer(heads), storageBuffer(nodes), storageBuffer(sums)});
        device.run([&](VkCommandBuffer commands) {
            walk.bind(commands);
            vkCmdDispatch(commands, listCount / 64, 1, 1);
            barrier(commands);
        });
        return readBuffer(sums, Values::Exact)();
    }

    Buffer heads;  // after the count of nodes
    Buffer nodes;
};

}  // namespace gallery::patterns
