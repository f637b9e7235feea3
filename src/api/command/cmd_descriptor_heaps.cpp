// Binding descriptor heaps, and push data. They take the place of sets and push constants, at every bind point.
#include "api/command/command_buffer.h"
#include "api/descriptor/descriptor_bytes.h"
#include "api/entry_points.h"
#include "exec/state_commands.h"

namespace frisket::api {
namespace {

void bindHeap(VkCommandBuffer buffer, uint32_t entry, const VkDeviceAddressRangeEXT& range) {
    const std::byte* start = bytesAt(range.address);
    forEachBindPoint(VK_SHADER_STAGE_ALL, [&](VkPipelineBindPoint bindPoint) {
        commandsOf(buffer).add(BindSetCommand{bindPoint, entry, start});
        commandsOf(buffer).add(BindSetCommand{bindPoint, entry + 1, start + range.size});
    });
}

}  // namespace

void cmdBindResourceHeapEXT(VkCommandBuffer buffer, const VkBindHeapInfoEXT* info) {
    requireWithinLimit(info->heapRange.size, kMaxHeapBytes, "maxResourceHeapSize");
    bindHeap(buffer, kResourceHeapEntry, info->heapRange);
}

void cmdBindSamplerHeapEXT(VkCommandBuffer buffer, const VkBindHeapInfoEXT* info) {
    requireWithinLimit(info->heapRange.size, kMaxHeapBytes, "maxSamplerHeapSize");
    bindHeap(buffer, kSamplerHeapEntry, info->heapRange);
}

void cmdPushDataEXT(VkCommandBuffer buffer, const VkPushDataInfoEXT* info) {
    requireWithinLimit(info->offset + info->data.size, kMaxPushConstantBytes, "maxPushDataSize");
    cmdPushConstants(buffer, VK_NULL_HANDLE, VK_SHADER_STAGE_ALL, info->offset, static_cast<uint32_t>(info->data.size),
                     info->data.address);
}

}  // namespace frisket::api
