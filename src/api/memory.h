// Device memory: plain host memory, of one type.
#pragma once

#include "api/object.h"

namespace frisket::api {

constexpr VkDeviceSize kMaxAllocationBytes = VkDeviceSize{1} << 32;
constexpr VkDeviceSize kMemoryAlignmentBytes = 64;

class DeviceMemory : public Object<DeviceMemory, VkDeviceMemory> {
public:
    explicit DeviceMemory(VkDeviceSize sizeBytes);
    ~DeviceMemory();

    // Vector code may read up to kMemoryAlignmentBytes past the end.
    std::byte* data() const { return data_; }

private:
    std::byte* data_ = nullptr;
    size_t reservedBytes_ = 0;
};

constexpr VkMemoryRequirements requirementsFor(VkDeviceSize sizeBytes) { return {sizeBytes, kMemoryAlignmentBytes, 1}; }

// Fills in the requirements of a resource, and the structures chained to them.
void describeRequirements(VkDeviceSize sizeBytes, VkMemoryRequirements2& requirements);

}  // namespace frisket::api
