// Somewhere to show images: what a VkSurfaceKHR stands for.
#pragma once

#include <vulkan/vulkan_core.h>

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "format/surface.h"

namespace frisket {

struct PresentOptions {
    VkPresentModeKHR mode = VK_PRESENT_MODE_IMMEDIATE_KHR;
    // A hint: the image differs from the one before only here. Empty when all of it may.
    std::vector<VkRectLayerKHR> changes;
};

// Shows images of one size in one window. Each swapchain has one, and one queue's thread at a time calls it.
class Presenter {
public:
    virtual ~Presenter() = default;

    // The image may be drawn to again as soon as this returns. The result is VK_SUCCESS, VK_SUBOPTIMAL_KHR when the
    // window no longer has the image's size, or VK_ERROR_SURFACE_LOST_KHR.
    virtual VkResult show(const Surface& image, const PresentOptions& options) = 0;

    // Whether `show` must be over when vkQueuePresentKHR returns.
    virtual bool isSynchronous() const { return false; }
};

// Any call throws VK_ERROR_SURFACE_LOST_KHR once the window is gone.
class Window {
public:
    virtual ~Window() = default;

    virtual bool canPresent() const = 0;
    // Empty when the window takes the size of its swapchain.
    virtual std::optional<VkExtent2D> extent() const = 0;
    virtual std::span<const VkFormat> formats() const = 0;
    virtual std::unique_ptr<Presenter> createPresenter(VkExtent2D extent) const = 0;
};

std::unique_ptr<Window> createHeadlessWindow();

}  // namespace frisket
