#include "api/resource/buffer.h"

#include <algorithm>
#include <cinttypes>
#include <span>

#include "api/device/device.h"
#include "api/entry_points.h"
#include "api/resource/acceleration_structure.h"
#include "api/resource/memory.h"
#include "base/error.h"
#include "exec/sparse/sparse_range.h"

namespace frisket::api {
namespace {

bool isSparse(const VkBufferCreateInfo& info) { return (info.flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT) != 0; }

VkDeviceSize alignmentOf(const VkBufferCreateInfo& info) {
    const auto* wide = findInChain<VkBufferUsageFlags2CreateInfo>(info);
    const bool holdsStructures =
        (wide ? wide->usage : info.usage) & VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR;
    return holdsStructures ? kStructureAlignmentBytes : kMemoryAlignmentBytes;
}

VkMemoryRequirements requirementsOf(VkDeviceSize sizeBytes, VkDeviceSize alignmentBytes, bool isSparse) {
    VkMemoryRequirements requirements = (isSparse ? sparseRequirementsFor : requirementsFor)(sizeBytes);
    requirements.alignment = std::max(requirements.alignment, alignmentBytes);
    return requirements;
}

VkMemoryRequirements requirementsOf(const Buffer& buffer) {
    return requirementsOf(buffer.sizeBytes(), buffer.alignmentBytes(), buffer.sparseRange() != nullptr);
}

}  // namespace

Buffer::Buffer(Device& device, const VkBufferCreateInfo& info)
    : sizeBytes_(info.size), alignmentBytes_(alignmentOf(info)) {
    if (sizeBytes_ > kMaxAllocationBytes) {
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "a buffer of %" PRIu64 " bytes exceeds maxBufferSize", sizeBytes_);
    }
    if (!isSparse(info)) return;
    sparseRange_ = device.sparseSpace().makeRange(sparseRequirementsFor(sizeBytes_).size,
                                                  (info.flags & VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT) != 0);
    data_ = sparseRange_->bytes().data();
    device.listMemory(listing_, sparseRange_->bytes());
}

VkResult createBuffer(VkDevice device, const VkBufferCreateInfo* info, const VkAllocationCallbacks* allocator,
                      VkBuffer* buffer) {
    return create<Buffer>(device, allocator, buffer, *info);
}

void destroyBuffer(VkDevice device, VkBuffer buffer, const VkAllocationCallbacks* allocator) {
    destroy<Buffer>(device, buffer, allocator);
}

void getBufferMemoryRequirements(VkDevice, VkBuffer buffer, VkMemoryRequirements* requirements) {
    *requirements = requirementsOf(*Buffer::from(buffer));
}

void getBufferMemoryRequirements2(VkDevice, const VkBufferMemoryRequirementsInfo2* info,
                                  VkMemoryRequirements2* requirements) {
    describeRequirements(requirementsOf(*Buffer::from(info->buffer)), *requirements);
}

void getDeviceBufferMemoryRequirements(VkDevice, const VkDeviceBufferMemoryRequirements* info,
                                       VkMemoryRequirements2* requirements) {
    const VkBufferCreateInfo& buffer = *info->pCreateInfo;
    describeRequirements(requirementsOf(buffer.size, alignmentOf(buffer), isSparse(buffer)), *requirements);
}

VkResult bindBufferMemory(VkDevice, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offsetBytes) {
    Buffer::from(buffer)->bind(DeviceMemory::from(memory)->data() + offsetBytes);
    return VK_SUCCESS;
}

VkResult bindBufferMemory2(VkDevice device, uint32_t count, const VkBindBufferMemoryInfo* infos) {
    for (const VkBindBufferMemoryInfo& info : std::span(infos, count)) {
        bindBufferMemory(device, info.buffer, info.memory, info.memoryOffset);
        reportBound(info);
    }
    return VK_SUCCESS;
}

VkDeviceAddress getBufferDeviceAddress(VkDevice, const VkBufferDeviceAddressInfo* info) {
    return reinterpret_cast<VkDeviceAddress>(Buffer::from(info->buffer)->data());
}

}  // namespace frisket::api
