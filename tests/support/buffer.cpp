#include "support/buffer.h"

namespace frisket::test {

Buffer::Buffer(size_t sizeBytes) : sizeBytes_(sizeBytes) {
    constexpr VkBufferUsageFlags kUsage =
        VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
        VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT |
        VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
        VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT |
        VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT |
        VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT;
    buffer_ = create(vkCreateBuffer, vkDestroyBuffer,
                     {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = sizeBytes, .usage = kUsage});
    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(gpu().device, buffer_, &requirements);
    memory_ = allocateMemory(requirements);
    check(vkBindBufferMemory(gpu().device, buffer_, memory_, 0));
    check(vkMapMemory(gpu().device, memory_, 0, VK_WHOLE_SIZE, 0, &data_));
    std::memset(data_, 0, sizeBytes);
}

VkDeviceAddress Buffer::address() const {
    const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer_};
    return vkGetBufferDeviceAddress(gpu().device, &info);
}

}  // namespace frisket::test
