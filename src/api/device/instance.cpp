#include "api/device/instance.h"

#include <algorithm>
#include <array>
#include <atomic>

#include "api/core/structures.h"
#include "api/entry_points.h"
#include "base/usage_file.h"

namespace frisket::api {
namespace {

std::atomic<uint32_t> liveInstances = 0;

}  // namespace

Instance::Instance(const VkInstanceCreateInfo& info, const HostAllocator& allocator)
    : allocator_(allocator),
      extensions_(
          enableExtensions(ExtensionKind::Instance, {info.ppEnabledExtensionNames, info.enabledExtensionCount})) {
    if (info.pApplicationInfo) {
        apiVersion_ = std::max(apiVersion_, info.pApplicationInfo->apiVersion);
        workarounds_ = findWorkarounds(*info.pApplicationInfo);
    }
    ++liveInstances;
}

Instance::~Instance() { --liveInstances; }

bool Instance::isAnyAlive() { return liveInstances != 0; }

VkResult createInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* callbacks,
                        VkInstance* instance) {
    const VkApplicationInfo* application = info->pApplicationInfo;
    noteUsage("instance", application && application->pEngineName ? application->pEngineName : "");
    const HostAllocator allocator = HostAllocator().orOverride(callbacks);
    *instance = allocator.make<Instance, VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE>(*info, allocator)->handle();
    return VK_SUCCESS;
}

void destroyInstance(VkInstance handle, const VkAllocationCallbacks* callbacks) {
    if (Instance* instance = Instance::from(handle)) instance->allocator().orOverride(callbacks).destroy(instance);
}

VkResult enumerateInstanceVersion(uint32_t* version) {
    *version = kApiVersion;
    return VK_SUCCESS;
}

VkResult enumerateInstanceLayerProperties(uint32_t* count, VkLayerProperties*) {
    *count = 0;
    return VK_SUCCESS;
}

VkResult enumerateInstanceExtensionProperties(const char* layer, uint32_t* count, VkExtensionProperties* properties) {
    if (layer) return VK_ERROR_LAYER_NOT_PRESENT;
    return enumerate(supportedExtensions(ExtensionKind::Instance), count, properties);
}

VkResult enumeratePhysicalDevices(VkInstance instance, uint32_t* count, VkPhysicalDevice* devices) {
    return enumerate(std::array{Instance::from(instance)->physicalDevice().handle()}, count, devices);
}

VkResult enumeratePhysicalDeviceGroups(VkInstance instance, uint32_t* count, VkPhysicalDeviceGroupProperties* groups) {
    return enumerate(std::array{Instance::from(instance)->physicalDevice().handle()}, count, groups,
                     [](VkPhysicalDeviceGroupProperties& group, VkPhysicalDevice device) {
                         group = {group.sType, group.pNext, 1, {device}, VK_FALSE};
                     });
}

}  // namespace frisket::api
