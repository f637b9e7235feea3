#include "support/buffer.h"

#include "support/memory.h"

namespace frisket::test {

Buffer::Buffer(size_t sizeBytes) : sizeBytes_(sizeBytes) {
    constexpr VkBufferUsageFlags kUsage =
        VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
        VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT |
        VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
        VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT |
        VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT |
        VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT;
    const VkExternalMemoryBufferCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, nullptr,
                                                    placementHandleTypes()};
    buffer_ = create(
        vkCreateBuffer, vkDestroyBuffer,
        {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, external.handleTypes ? &external : nullptr, 0, sizeBytes, kUsage});
    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(gpu().device, buffer_, &requirements);
    const Placement placement = placeResource(requirements);
    memory_ = placement.memory;
    check(vkBindBufferMemory(gpu().device, buffer_, memory_, placement.offsetBytes));
    check(vkMapMemory(gpu().device, memory_, placement.offsetBytes, VK_WHOLE_SIZE, 0, &data_));
    std::memset(data_, 0, sizeBytes);
}

VkDeviceAddress Buffer::address() const {
    const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer_};
    return vkGetBufferDeviceAddress(gpu().device, &info);
}

}  // namespace frisket::test
