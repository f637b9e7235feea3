#include "api/device.h"

#include "api/entry_points.h"
#include "api/instance.h"

namespace frisket::api {

Device::Device(Instance& instance, const VkDeviceCreateInfo& info, const HostAllocator& allocator)
    : instance_(instance),
      allocator_(allocator),
      extensions_(enableExtensions(ExtensionKind::Device, {info.ppEnabledExtensionNames, info.enabledExtensionCount})),
      features_(enableFeatures(info)) {}

VkResult createDevice(VkPhysicalDevice physicalDevice, const VkDeviceCreateInfo* info,
                      const VkAllocationCallbacks* callbacks, VkDevice* device) {
    Instance& instance = PhysicalDevice::from(physicalDevice)->instance();
    const HostAllocator allocator = instance.allocator().orOverride(callbacks);
    *device = allocator.make<Device, VK_SYSTEM_ALLOCATION_SCOPE_DEVICE>(instance, *info, allocator)->handle();
    return VK_SUCCESS;
}

void destroyDevice(VkDevice device, const VkAllocationCallbacks* callbacks) {
    if (device) destroy<Device>(device, device, callbacks);
}

void getDeviceQueue(VkDevice device, uint32_t, uint32_t, VkQueue* queue) { *queue = deviceOf(device).queue().handle(); }

// The only flag asks for a protected queue, and there is none.
void getDeviceQueue2(VkDevice device, const VkDeviceQueueInfo2* info, VkQueue* queue) {
    *queue = info->flags == 0 ? deviceOf(device).queue().handle() : VK_NULL_HANDLE;
}

VkResult deviceWaitIdle(VkDevice device) { return deviceOf(device).queue().waitIdle(); }

void getDeviceGroupPeerMemoryFeatures(VkDevice, uint32_t, uint32_t, uint32_t, VkPeerMemoryFeatureFlags* features) {
    *features = VK_PEER_MEMORY_FEATURE_COPY_SRC_BIT | VK_PEER_MEMORY_FEATURE_COPY_DST_BIT |
                VK_PEER_MEMORY_FEATURE_GENERIC_SRC_BIT | VK_PEER_MEMORY_FEATURE_GENERIC_DST_BIT;
}

}  // namespace frisket::api
