// A swapchain: ordinary images that take turns between the application and a window.
#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <mutex>

#include "api/core/object.h"
#include "api/resource/image.h"
#include "api/resource/memory.h"
#include "exec/monitor.h"
#include "wsi/window.h"

namespace frisket::api {

class Swapchain : public Object<Swapchain, VkSwapchainKHR> {
public:
    Swapchain(Device& device, const VkSwapchainCreateInfoKHR& info);
    ~Swapchain();

    std::vector<VkImage> images();
    // For VkBindImageMemorySwapchainInfoKHR.
    std::byte* imageMemory(uint32_t index) const { return slots_[index].memory.data(); }

    // The image is ready for use at once.
    VkResult acquire(uint64_t timeoutNs, uint32_t& index);
    // Between these two the image waits in the queue. The queue's presenting thread calls the second.
    void beginPresent(uint32_t index) { slots_[index].owner = Owner::Queue; }
    void finishPresent(uint32_t index, const PresentOptions& options, uint64_t presentId);
    // Undoes beginPresent, when the present could not be submitted.
    void cancelPresent(uint32_t index) { slots_[index].owner = Owner::Application; }
    // Waits for finishPresent, if the window system needs that before vkQueuePresentKHR returns.
    void awaitPresentIfSynchronous(uint32_t index);
    // Until the image with that ID, or a later one, has gone to the window system.
    VkResult awaitPresentId(uint64_t presentId, uint64_t timeoutNs);
    // Takes an image back without showing it.
    void release(uint32_t index) { slots_.at(index).owner = Owner::Swapchain; }

    VkPresentModeKHR mode() const { return mode_; }
    void setMode(VkPresentModeKHR mode) { mode_ = mode; }

    // What the latest finished present found.
    VkResult status() const { return status_; }
    void retire();

private:
    enum class Owner { Swapchain, Application, Queue };

    struct Slot {
        explicit Slot(const VkImageCreateInfo& info);

        Image image;
        DeviceMemory memory;
        std::atomic<Owner> owner = Owner::Swapchain;
    };

    bool hasQueuedImages() const;

    Monitor& monitor_;
    std::unique_ptr<Presenter> presenter_;
    std::mutex presenterMutex_;  // each queue presents from a thread of its own
    std::deque<Slot> slots_;
    VkPresentModeKHR mode_;
    uint32_t nextIndex_ = 0;
    std::atomic<bool> isRetired_ = false;
    std::atomic<uint64_t> shownPresentId_ = 0;
    std::atomic<VkResult> status_ = VK_SUCCESS;
};

}  // namespace frisket::api
