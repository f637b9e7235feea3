// What an application asks of the physical device, formats and queues apart.
#include "api/core/capabilities.h"
#include "api/core/structures.h"
#include "api/device/instance.h"
#include "api/device/physical_device.h"
#include "api/entry_points.h"
#include "api/properties/image_properties.h"
#include "api/resource/memory.h"
#include "base/host_memory.h"

namespace frisket::api {

VkResult enumerateDeviceLayerProperties(VkPhysicalDevice, uint32_t* count, VkLayerProperties* properties) {
    return enumerateInstanceLayerProperties(count, properties);
}

VkResult enumerateDeviceExtensionProperties(VkPhysicalDevice, const char* layer, uint32_t* count,
                                            VkExtensionProperties* properties) {
    if (layer) return VK_ERROR_LAYER_NOT_PRESENT;
    return enumerate(supportedExtensions(ExtensionKind::Device), count, properties);
}

void getPhysicalDeviceFeatures2(VkPhysicalDevice, VkPhysicalDeviceFeatures2* features) {
    describe(supportedFeatures(), *features);
}

void getPhysicalDeviceFeatures(VkPhysicalDevice device, VkPhysicalDeviceFeatures* features) {
    VkPhysicalDeviceFeatures2 chain{kStructureType<VkPhysicalDeviceFeatures2>};
    getPhysicalDeviceFeatures2(device, &chain);
    *features = chain.features;
}

void getPhysicalDeviceProperties2(VkPhysicalDevice device, VkPhysicalDeviceProperties2* properties) {
    Properties offered = supportedProperties();
    if (PhysicalDevice::from(device)->instance().workarounds().hasOneSubgroupSize)
        offered.maxSubgroupSize = offered.subgroupSize;
    describe(offered, *properties);
    describeHostCopyLayouts(*properties);
}

void getPhysicalDeviceProperties(VkPhysicalDevice device, VkPhysicalDeviceProperties* properties) {
    VkPhysicalDeviceProperties2 chain{kStructureType<VkPhysicalDeviceProperties2>};
    getPhysicalDeviceProperties2(device, &chain);
    *properties = chain.properties;
}

void getPhysicalDeviceMemoryProperties(VkPhysicalDevice, VkPhysicalDeviceMemoryProperties* properties) {
    constexpr VkMemoryPropertyFlags kFlags = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                             VK_MEMORY_PROPERTY_HOST_COHERENT_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    // Applications fill the heap that they are told of, and it is the memory that they run in themselves.
    *properties = {.memoryTypeCount = 1,
                   .memoryTypes = {{kFlags, 0}},
                   .memoryHeapCount = 1,
                   .memoryHeaps = {{usableMemoryBytes() / 2, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT}}};
}

void getPhysicalDeviceMemoryProperties2(VkPhysicalDevice device, VkPhysicalDeviceMemoryProperties2* properties) {
    getPhysicalDeviceMemoryProperties(device, &properties->memoryProperties);
    if (auto* budget = findInChain<VkPhysicalDeviceMemoryBudgetPropertiesEXT>(*properties)) {
        const VkDeviceSize usedBytes = DeviceMemory::totalBytes();
        const VkDeviceSize heapBytes = properties->memoryProperties.memoryHeaps[0].size;
        const VkDeviceSize budgetBytes = std::clamp<VkDeviceSize>(usedBytes + availableMemoryBytes(), 1, heapBytes);
        *budget = {budget->sType, budget->pNext, {budgetBytes}, {usedBytes}};
    }
}

void getPhysicalDeviceExternalBufferProperties(VkPhysicalDevice, const VkPhysicalDeviceExternalBufferInfo* info,
                                               VkExternalBufferProperties* properties) {
    properties->externalMemoryProperties = externalMemoryProperties(info->handleType);
    if (info->flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT)
        properties->externalMemoryProperties.externalMemoryFeatures = 0;
}

void getPhysicalDeviceExternalFenceProperties(VkPhysicalDevice, const VkPhysicalDeviceExternalFenceInfo* info,
                                              VkExternalFenceProperties* properties) {
    *properties = {properties->sType, properties->pNext};
    if (info->handleType != VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT) return;
    properties->exportFromImportedHandleTypes = properties->compatibleHandleTypes = info->handleType;
    properties->externalFenceFeatures =
        VK_EXTERNAL_FENCE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_FENCE_FEATURE_IMPORTABLE_BIT;
}

void getPhysicalDeviceExternalSemaphoreProperties(VkPhysicalDevice, const VkPhysicalDeviceExternalSemaphoreInfo* info,
                                                  VkExternalSemaphoreProperties* properties) {
    *properties = {properties->sType, properties->pNext};
    if (info->handleType != VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT) return;
    properties->exportFromImportedHandleTypes = properties->compatibleHandleTypes = info->handleType;
    properties->externalSemaphoreFeatures =
        VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_SEMAPHORE_FEATURE_IMPORTABLE_BIT;
}

VkResult getPhysicalDeviceToolProperties(VkPhysicalDevice, uint32_t* count, VkPhysicalDeviceToolProperties*) {
    *count = 0;
    return VK_SUCCESS;
}

void getPhysicalDeviceMultisamplePropertiesEXT(VkPhysicalDevice, VkSampleCountFlagBits samples,
                                               VkMultisamplePropertiesEXT* properties) {
    const Properties limits = supportedProperties();
    properties->maxSampleLocationGridSize =
        (samples & limits.sampleLocationSampleCounts) != 0 ? limits.maxSampleLocationGridSize : VkExtent2D{};
}

}  // namespace frisket::api
