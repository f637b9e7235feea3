#include "api/device/sync_objects.h"

#include <span>

#include "api/core/structures.h"
#include "api/device/device.h"
#include "api/entry_points.h"
#include "base/error.h"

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

bool isExportable(const VkFenceCreateInfo& info) {
    const auto* exported = findInChain<VkExportFenceCreateInfo>(info);
    return exported && (exported->handleTypes & VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT);
}

bool isExportable(const VkSemaphoreCreateInfo& info) {
    const auto* exported = findInChain<VkExportSemaphoreCreateInfo>(info);
    return exported && (exported->handleTypes & VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT);
}

// Null for a binary semaphore.
const VkSemaphoreTypeCreateInfo* timelineOf(const VkSemaphoreCreateInfo& info) {
    const auto* type = findInChain<VkSemaphoreTypeCreateInfo>(info);
    return type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE ? type : nullptr;
}

}  // namespace

Fence::Fence(Device& device, const VkFenceCreateInfo& info)
    : payloads_(device.monitor(), /*isTimeline=*/true, isExportable(info)) {
    if (info.flags & VK_FENCE_CREATE_SIGNALED_BIT) state().signal(1);
}

// The temporary payload is left as it is, for whoever else has it.
void Fence::reset() {
    payloads_.takeTemporary();
    state().signal(0);
}

Semaphore::Semaphore(Device& device, const VkSemaphoreCreateInfo& info)
    : payloads_(device.monitor(), timelineOf(info) != nullptr, isExportable(info)) {
    if (const auto* timeline = timelineOf(info)) state().signal(timeline->initialValue);
}

VkResult createFence(VkDevice device, const VkFenceCreateInfo* info, const VkAllocationCallbacks* allocator,
                     VkFence* fence) {
    return create<Fence>(device, allocator, fence, *info);
}

void destroyFence(VkDevice device, VkFence fence, const VkAllocationCallbacks* allocator) {
    destroy<Fence>(device, fence, allocator);
}

VkResult resetFences(VkDevice /*device*/, uint32_t count, const VkFence* fences) {
    for (VkFence fence : std::span(fences, count)) Fence::from(fence)->reset();
    return VK_SUCCESS;
}

VkResult getFenceStatus(VkDevice device, VkFence fence) {
    if (!Fence::from(fence)->isSignalled()) deviceOf(device).monitor().notePoll();
    return unlessLost(device, Fence::from(fence)->isSignalled() ? VK_SUCCESS : VK_NOT_READY);
}

VkResult waitForFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 waitAll, uint64_t timeoutNs) {
    return waitFor(device, count, waitAll, timeoutNs,
                   [&](uint32_t i) { return Fence::from(fences[i])->isSignalled(); });
}

VkResult getFenceFdKHR(VkDevice /*device*/, const VkFenceGetFdInfoKHR* info, int* file) {
    *file = Fence::from(info->fence)->payloads().exportFile();
    return VK_SUCCESS;
}

VkResult importFenceFdKHR(VkDevice /*device*/, const VkImportFenceFdInfoKHR* info) {
    if (info->handleType != VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT) {
        fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "only opaque files can be imported as fences");
    }
    Fence::from(info->fence)->payloads().importFile(info->fd, info->flags & VK_FENCE_IMPORT_TEMPORARY_BIT);
    return VK_SUCCESS;
}

VkResult createSemaphore(VkDevice device, const VkSemaphoreCreateInfo* info, const VkAllocationCallbacks* allocator,
                         VkSemaphore* semaphore) {
    return create<Semaphore>(device, allocator, semaphore, *info);
}

void destroySemaphore(VkDevice device, VkSemaphore semaphore, const VkAllocationCallbacks* allocator) {
    destroy<Semaphore>(device, semaphore, allocator);
}

VkResult getSemaphoreFdKHR(VkDevice /*device*/, const VkSemaphoreGetFdInfoKHR* info, int* file) {
    *file = Semaphore::from(info->semaphore)->payloads().exportFile();
    return VK_SUCCESS;
}

VkResult importSemaphoreFdKHR(VkDevice /*device*/, const VkImportSemaphoreFdInfoKHR* info) {
    if (info->handleType != VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT) {
        fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "only opaque files can be imported as semaphores");
    }
    Semaphore::from(info->semaphore)->payloads().importFile(info->fd, info->flags & VK_SEMAPHORE_IMPORT_TEMPORARY_BIT);
    return VK_SUCCESS;
}

VkResult getSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t* value) {
    deviceOf(device).monitor().notePoll();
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
    if (!Event::from(event)->state().isSet()) deviceOf(device).monitor().notePoll();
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
