#include "api/present/swapchain.h"

#include <algorithm>
#include <span>

#include "api/core/structures.h"
#include "api/device/device.h"
#include "api/device/queue.h"
#include "api/device/sync_objects.h"
#include "api/entry_points.h"
#include "api/present/window_surface.h"
#include "base/error.h"

namespace frisket::api {
namespace {

VkImageCreateInfo describeImage(const VkSwapchainCreateInfoKHR& info) {
    constexpr VkImageCreateFlags kMutable = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
    VkImageCreateFlags flags = (info.flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR) ? kMutable : 0;
    if (info.flags & VK_SWAPCHAIN_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT)
        flags |= VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT;
    return {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
            .flags = flags,
            .imageType = VK_IMAGE_TYPE_2D,
            .format = info.imageFormat,
            .extent = {info.imageExtent.width, info.imageExtent.height, 1},
            .mipLevels = 1,
            .arrayLayers = info.imageArrayLayers,
            .samples = VK_SAMPLE_COUNT_1_BIT,
            .tiling = VK_IMAGE_TILING_OPTIMAL,
            .usage = info.imageUsage};
}

struct PresentedImage {
    Swapchain* swapchain;
    uint32_t index;
    PresentOptions options;
    uint64_t presentId = 0;  // zero for none
};

// Also switches the swapchain to the mode that the present names.
PresentedImage describePresent(const VkPresentInfoKHR& info, uint32_t i) {
    Swapchain& swapchain = *Swapchain::from(info.pSwapchains[i]);
    if (const auto* modes = findInChain<VkSwapchainPresentModeInfoEXT>(info))
        swapchain.setMode(modes->pPresentModes[i]);
    PresentedImage image{&swapchain, info.pImageIndices[i], {.mode = swapchain.mode()}};
    const auto* regions = findInChain<VkPresentRegionsKHR>(info);
    if (regions && regions->pRegions && regions->pRegions[i].pRectangles) {
        const auto [count, rectangles] = regions->pRegions[i];
        image.options.changes.assign(rectangles, rectangles + count);
    }
    if (const auto* ids = findInChain<VkPresentIdKHR>(info); ids && ids->pPresentIds)
        image.presentId = ids->pPresentIds[i];
    return image;
}

// One submission, which signals the fences once the images are shown.
std::vector<Submission> submissionsOf(const VkPresentInfoKHR& info, const std::vector<PresentedImage>& images) {
    std::vector<Submission> submissions(1);
    submissions[0].waits = waitsFor({info.pWaitSemaphores, info.waitSemaphoreCount});
    submissions[0].present = [images] {
        for (const PresentedImage& image : images)
            image.swapchain->finishPresent(image.index, image.options, image.presentId);
    };
    const auto* fences = findInChain<VkSwapchainPresentFenceInfoEXT>(info);
    for (uint32_t i = 0; fences && i < fences->swapchainCount; ++i) {
        if (Fence* fence = Fence::from(fences->pFences[i])) submissions[0].signals.push_back({&fence->state(), 1});
    }
    return submissions;
}

// An error outranks VK_SUBOPTIMAL_KHR, which outranks success.
VkResult worseOf(VkResult a, VkResult b) { return a < 0 || b == VK_SUCCESS ? a : b; }

}  // namespace

Swapchain::Slot::Slot(const VkImageCreateInfo& info) : image(info), memory(image.layout().sizeBytes()) {
    image.bind(memory.data());
}

Swapchain::Swapchain(Device& device, const VkSwapchainCreateInfoKHR& info)
    : monitor_(device.monitor()), mode_(info.presentMode) {
    const Window& window = windowOf(info.surface);
    if (std::ranges::count(window.formats(), info.imageFormat) == 0) {
        fail(VK_ERROR_INITIALIZATION_FAILED, "the surface cannot show %s", formatInfo(info.imageFormat).name);
    }
    for (uint32_t i = 0; i < info.minImageCount; ++i) slots_.emplace_back(describeImage(info));
    presenter_ = window.createPresenter(info.imageExtent);
}

// Without a present fence, the application cannot wait for a present other than by waiting for the whole queue.
Swapchain::~Swapchain() {
    monitor_.wait(kWaitForever, [this] { return !hasQueuedImages(); });
}

bool Swapchain::hasQueuedImages() const {
    return std::ranges::any_of(slots_, [](const Slot& slot) { return slot.owner == Owner::Queue; });
}

void Swapchain::retire() {
    isRetired_ = true;
    monitor_.notify();
}

std::vector<VkImage> Swapchain::images() {
    std::vector<VkImage> handles;
    for (Slot& slot : slots_) handles.push_back(slot.image.handle());
    return handles;
}

VkResult Swapchain::acquire(uint64_t timeoutNs, uint32_t& index) {
    if (isRetired_) return VK_ERROR_OUT_OF_DATE_KHR;
    const auto count = static_cast<uint32_t>(slots_.size());
    uint32_t found = 0;
    const VkResult waited = monitor_.wait(timeoutNs, [&] {
        for (uint32_t i = 0; i < count; ++i) {
            found = (nextIndex_ + i) % count;
            if (slots_[found].owner == Owner::Swapchain) return true;
        }
        return false;
    });
    if (waited != VK_SUCCESS) return waited == VK_TIMEOUT && timeoutNs == 0 ? VK_NOT_READY : waited;

    const VkResult result = status_;
    if (result < 0) return result;
    slots_[found].owner = Owner::Application;
    nextIndex_ = found + 1;
    index = found;
    return result;
}

void Swapchain::finishPresent(uint32_t index, const PresentOptions& options, uint64_t presentId) {
    Slot& slot = slots_[index];
    {
        const std::lock_guard lock(presenterMutex_);
        status_ = presenter_->show(slot.image.surface(VK_IMAGE_ASPECT_COLOR_BIT, 0), options);
        if (status_ >= VK_SUCCESS && presentId > shownPresentId_) shownPresentId_ = presentId;
    }
    // From here on the application may destroy the swapchain.
    slot.owner = Owner::Swapchain;
}

// vkQueuePresentKHR must return in finite time, also behind a batch that waits for the host to signal a semaphore after
// it. The image is then shown late, when the queue gets to it.
void Swapchain::awaitPresentIfSynchronous(uint32_t index) {
    if (presenter_->isSynchronous()) monitor_.waitWhileQueuesWork([&] { return slots_[index].owner != Owner::Queue; });
}

// Another thread may retire the swapchain meanwhile. An ID that is not queued by then is taken never to come.
VkResult Swapchain::awaitPresentId(uint64_t presentId, uint64_t timeoutNs) {
    const auto isShown = [&] { return shownPresentId_ >= presentId; };
    const VkResult waited = monitor_.wait(
        timeoutNs, [&] { return isShown() || status_ < VK_SUCCESS || (isRetired_ && !hasQueuedImages()); });
    if (waited != VK_SUCCESS || isShown()) return waited;
    return status_ < VK_SUCCESS ? status_.load() : VK_ERROR_OUT_OF_DATE_KHR;
}

VkResult createSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                            const VkAllocationCallbacks* allocator, VkSwapchainKHR* swapchain) {
    if (Swapchain* old = Swapchain::from(info->oldSwapchain)) old->retire();
    if (deviceOf(device).monitor().isLost()) return VK_ERROR_DEVICE_LOST;
    return create<Swapchain>(device, allocator, swapchain, *info);
}

void destroySwapchainKHR(VkDevice device, VkSwapchainKHR swapchain, const VkAllocationCallbacks* allocator) {
    destroy<Swapchain>(device, swapchain, allocator);
}

VkResult getSwapchainImagesKHR(VkDevice /*device*/, VkSwapchainKHR swapchain, uint32_t* count, VkImage* images) {
    return enumerate(Swapchain::from(swapchain)->images(), count, images);
}

VkResult acquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeoutNs, VkSemaphore semaphore,
                             VkFence fence, uint32_t* index) {
    const VkResult result = Swapchain::from(swapchain)->acquire(timeoutNs, *index);
    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return result;
    if (semaphore != VK_NULL_HANDLE) Semaphore::from(semaphore)->state().signal();
    if (fence != VK_NULL_HANDLE) Fence::from(fence)->state().signal(1);
    deviceOf(device).monitor().notify();
    return result;
}

VkResult acquireNextImage2KHR(VkDevice device, const VkAcquireNextImageInfoKHR* info, uint32_t* index) {
    return acquireNextImageKHR(device, info->swapchain, info->timeout, info->semaphore, info->fence, index);
}

VkResult releaseSwapchainImagesKHR(VkDevice /*device*/, const VkReleaseSwapchainImagesInfoEXT* info) {
    for (const uint32_t index : std::span(info->pImageIndices, info->imageIndexCount)) {
        Swapchain::from(info->swapchain)->release(index);
    }
    return VK_SUCCESS;
}

VkResult waitForPresentKHR(VkDevice /*device*/, VkSwapchainKHR swapchain, uint64_t presentId, uint64_t timeoutNs) {
    return Swapchain::from(swapchain)->awaitPresentId(presentId, timeoutNs);
}

// The metadata is advice for a display's tone mapping, which the specification lets it ignore. No surface here has an
// HDR colour space to apply it to.
void setHdrMetadataEXT(VkDevice /*device*/, uint32_t /*count*/, const VkSwapchainKHR* /*swapchains*/,
                       const VkHdrMetadataEXT* /*metadata*/) {}

// The present may happen later, and then a resized or lost window is reported by the next acquire or present.
VkResult queuePresentKHR(VkQueue queue, const VkPresentInfoKHR* info) {
    std::vector<PresentedImage> images;
    for (uint32_t i = 0; i < info->swapchainCount; ++i) images.push_back(describePresent(*info, i));
    std::vector<Submission> submissions = submissionsOf(*info, images);

    VkResult submitted = VK_SUCCESS;
    for (const PresentedImage& image : images) image.swapchain->beginPresent(image.index);
    try {
        submitted = Queue::from(queue)->submit(std::move(submissions), VK_NULL_HANDLE);
    } catch (...) {
        for (const PresentedImage& image : images) image.swapchain->cancelPresent(image.index);
        throw;
    }
    VkResult result = VK_SUCCESS;
    for (size_t i = 0; i < images.size(); ++i) {
        images[i].swapchain->awaitPresentIfSynchronous(images[i].index);
        const VkResult status = worseOf(submitted, images[i].swapchain->status());
        if (info->pResults) info->pResults[i] = status;
        result = worseOf(result, status);
    }
    return result;
}

}  // namespace frisket::api
