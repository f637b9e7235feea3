#include "api/sync_objects.h"

#include <span>

#include "api/device.h"
#include "api/entry_points.h"
#include "api/structures.h"

namespace frisket::api {
namespace {

// Waits until isReady(i) holds for all, or for any, i below the count.
template <typename IsReady>
VkResult waitFor(VkDevice device, uint32_t count, bool needsAll, uint64_t timeoutNs, IsReady isReady) {
    return deviceOf(device).monitor().wait(timeoutNs, [&] {
        for (uint32_t i = 0; i < count; ++i) {
            if (isReady(i) != needsAll) return !needsAll;
        }
        return needsAll;
    });
}

VkResult unlessLost(VkDevice device, VkResult result) {
    return deviceOf(device).monitor().isLost() ? VK_ERROR_DEVICE_LOST : result;
}

}  // namespace

VkResult createFence(VkDevice device, const VkFenceCreateInfo* info, const VkAllocationCallbacks* allocator,
                     VkFence* fence) {
    return create<Fence>(device, allocator, fence, (info->flags & VK_FENCE_CREATE_SIGNALED_BIT) != 0);
}

void destroyFence(VkDevice device, VkFence fence, const VkAllocationCallbacks* allocator) {
    destroy<Fence>(device, fence, allocator);
}

VkResult resetFences(VkDevice /*device*/, uint32_t count, const VkFence* fences) {
    for (VkFence fence : std::span(fences, count)) Fence::from(fence)->state().reset();
    return VK_SUCCESS;
}

VkResult getFenceStatus(VkDevice device, VkFence fence) {
    return unlessLost(device, Fence::from(fence)->state().isSet() ? VK_SUCCESS : VK_NOT_READY);
}

VkResult waitForFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 waitAll, uint64_t timeoutNs) {
    return waitFor(device, count, waitAll, timeoutNs,
                   [&](uint32_t i) { return Fence::from(fences[i])->state().isSet(); });
}

VkResult createSemaphore(VkDevice device, const VkSemaphoreCreateInfo* info, const VkAllocationCallbacks* allocator,
                         VkSemaphore* semaphore) {
    const auto* type = findInChain<VkSemaphoreTypeCreateInfo>(*info);
    const bool isTimeline = type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE;
    return create<Semaphore>(device, allocator, semaphore, isTimeline, isTimeline ? type->initialValue : 0);
}

void destroySemaphore(VkDevice device, VkSemaphore semaphore, const VkAllocationCallbacks* allocator) {
    destroy<Semaphore>(device, semaphore, allocator);
}

VkResult getSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t* value) {
    *value = Semaphore::from(semaphore)->state().value();
    return unlessLost(device, VK_SUCCESS);
}

VkResult signalSemaphore(VkDevice device, const VkSemaphoreSignalInfo* info) {
    Semaphore::from(info->semaphore)->state().signal(info->value);
    deviceOf(device).monitor().notify();
    return VK_SUCCESS;
}

VkResult waitSemaphores(VkDevice device, const VkSemaphoreWaitInfo* info, uint64_t timeoutNs) {
    const bool needsAll = !(info->flags & VK_SEMAPHORE_WAIT_ANY_BIT);
    return waitFor(device, info->semaphoreCount, needsAll, timeoutNs, [info](uint32_t i) {
        return Semaphore::from(info->pSemaphores[i])->state().hasReached(info->pValues[i]);
    });
}

VkResult createEvent(VkDevice device, const VkEventCreateInfo* /*info*/, const VkAllocationCallbacks* allocator,
                     VkEvent* event) {
    return create<Event>(device, allocator, event);
}

void destroyEvent(VkDevice device, VkEvent event, const VkAllocationCallbacks* allocator) {
    destroy<Event>(device, event, allocator);
}

VkResult getEventStatus(VkDevice device, VkEvent event) {
    return unlessLost(device, Event::from(event)->state().isSet() ? VK_EVENT_SET : VK_EVENT_RESET);
}

VkResult setEvent(VkDevice device, VkEvent event) {
    Event::from(event)->state().set();
    deviceOf(device).monitor().notify();
    return VK_SUCCESS;
}

VkResult resetEvent(VkDevice /*device*/, VkEvent event) {
    Event::from(event)->state().reset();
    return VK_SUCCESS;
}

}  // namespace frisket::api
