#include "api/device/queue_families.h"

#include "api/core/structures.h"
#include "api/entry_points.h"

namespace frisket::api {
namespace {

constexpr VkExtent3D kOneTexel{1, 1, 1};

void describeFamily(VkQueueFamilyProperties& family, VkQueueFlags flags) {
    family = {.queueFlags = flags, .queueCount = 1, .timestampValidBits = 64, .minImageTransferGranularity = kOneTexel};
}

void describeFamily2(VkQueueFamilyProperties2& family, VkQueueFlags flags) {
    describeFamily(family.queueFamilyProperties, flags);
    if (auto* global = findInChain<VkQueueFamilyGlobalPriorityProperties>(family)) {
        *global = {global->sType, global->pNext, 1, {kQueuePriority}};
    }
    // An image is the same memory to every queue, so it never needs a transfer of ownership.
    if (auto* ownership = findInChain<VkQueueFamilyOwnershipTransferPropertiesKHR>(family)) {
        ownership->optimalImageTransferToQueueFamilies = (1U << kQueueFamilies.size()) - 1;
    }
    if (auto* transfer = findInChain<VkQueueFamilyOptimalImageTransferGranularityPropertiesKHR>(family)) {
        transfer->optimalImageTransferGranularity = kOneTexel;
    }
}

}  // namespace

void getPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice, uint32_t* count, VkQueueFamilyProperties* families) {
    enumerate(kQueueFamilies, count, families, describeFamily);
}

void getPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice, uint32_t* count, VkQueueFamilyProperties2* families) {
    enumerate(kQueueFamilies, count, families, describeFamily2);
}

}  // namespace frisket::api
