#include "api/device/device.h"

#include "api/core/structures.h"
#include "api/device/instance.h"
#include "api/entry_points.h"
#include "base/error.h"
#include "base/usage_file.h"

namespace frisket::api {
namespace {

// An application that did not ask which priorities there are may be given more than it wants, but not less.
void checkPriority(const VkDeviceQueueCreateInfo& queue, const Features& features) {
    const auto* wanted = findInChain<VkDeviceQueueGlobalPriorityCreateInfoKHR>(queue);
    if (!wanted || wanted->globalPriority == kQueuePriority) return;
    constexpr const char* kReason = "the queue runs at the priority of its process, which counts as medium";
    if (features.globalPriorityQuery) throw Error(VK_ERROR_INITIALIZATION_FAILED, kReason);
    if (wanted->globalPriority > kQueuePriority) throw Error(VK_ERROR_NOT_PERMITTED_KHR, kReason);
}

}  // namespace

Device::Device(Instance& instance, const VkDeviceCreateInfo& info, const HostAllocator& allocator)
    : instance_(instance),
      allocator_(allocator),
      extensions_(enableExtensions(ExtensionKind::Device, {info.ppEnabledExtensionNames, info.enabledExtensionCount})),
      features_(enableFeatures(info)) {
    for (const VkDeviceQueueCreateInfo& queue : std::span(info.pQueueCreateInfos, info.queueCreateInfoCount)) {
        checkPriority(queue, features_);
        if (queue.queueFamilyIndex >= queues_.size()) {
            fail(VK_ERROR_INITIALIZATION_FAILED, "there is no queue family %u", queue.queueFamilyIndex);
        }
        queues_[queue.queueFamilyIndex].emplace(threads_, monitor_, blockViews_, sparseSpace_);
    }
}

Queue* Device::queue(uint32_t family) {
    return family < queues_.size() && queues_[family] ? &*queues_[family] : nullptr;
}

// Once the device is lost every wait ends with that result, so the last one speaks for all.
VkResult Device::waitIdle() {
    VkResult result = VK_SUCCESS;
    for (std::optional<Queue>& queue : queues_) {
        if (queue) result = queue->waitIdle();
    }
    return result;
}

std::optional<uint64_t> Device::writeStamp() const {
    uint64_t stamp = hostWriteCount_;
    for (const std::optional<Queue>& queue : queues_) {
        if (!queue) continue;
        const uint64_t completedCount = queue->thread().completedCount();
        if (completedCount != queue->thread().submittedCount()) return std::nullopt;
        stamp += completedCount;
    }
    return stamp;
}

VkResult createDevice(VkPhysicalDevice physicalDevice, const VkDeviceCreateInfo* info,
                      const VkAllocationCallbacks* callbacks, VkDevice* device) {
    Instance& instance = PhysicalDevice::from(physicalDevice)->instance();
    const HostAllocator allocator = instance.allocator().orOverride(callbacks);
    *device = allocator.make<Device, VK_SYSTEM_ALLOCATION_SCOPE_DEVICE>(instance, *info, allocator)->handle();
    noteUsage("device");
    return VK_SUCCESS;
}

void destroyDevice(VkDevice device, const VkAllocationCallbacks* callbacks) {
    if (device) destroy<Device>(device, device, callbacks);
}

void getDeviceQueue(VkDevice device, uint32_t family, uint32_t /*index*/, VkQueue* handle) {
    Queue* queue = deviceOf(device).queue(family);
    *handle = queue ? queue->handle() : VK_NULL_HANDLE;
}

// The only flag asks for a protected queue, and there is none.
void getDeviceQueue2(VkDevice device, const VkDeviceQueueInfo2* info, VkQueue* queue) {
    *queue = VK_NULL_HANDLE;
    if (info->flags == 0) getDeviceQueue(device, info->queueFamilyIndex, info->queueIndex, queue);
}

VkResult deviceWaitIdle(VkDevice device) { return deviceOf(device).waitIdle(); }

void getDeviceGroupPeerMemoryFeatures(VkDevice, uint32_t, uint32_t, uint32_t, VkPeerMemoryFeatureFlags* features) {
    *features = VK_PEER_MEMORY_FEATURE_COPY_SRC_BIT | VK_PEER_MEMORY_FEATURE_COPY_DST_BIT |
                VK_PEER_MEMORY_FEATURE_GENERIC_SRC_BIT | VK_PEER_MEMORY_FEATURE_GENERIC_DST_BIT;
}

Device& deviceOf(VkDevice device) { return *Device::from(device); }

HostAllocator allocatorFor(VkDevice device, const VkAllocationCallbacks* callbacks) {
    return deviceOf(device).allocator().orOverride(callbacks);
}

}  // namespace frisket::api
