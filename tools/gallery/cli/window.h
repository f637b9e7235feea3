// An X11 window that shows pictures through a swapchain.
#pragma once

#include <xcb/xcb.h>

#include <memory>

#include "gallery/kit/device.h"
#include "gallery/kit/resources.h"
#include "gallery/picture.h"

namespace gallery {

class Window {
public:
    // The device must be one for Output::XcbWindow. Throws std::runtime_error if there is no display.
    Window(Device& device, const std::string& title, VkExtent2D pictureSize);

    // Handles events. Escape and the window manager close the window.
    bool isOpen();
    // Stretches the picture over the window.
    void show(const Picture& picture);

private:
    template <class Handle>
    using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, std::function<void(Handle)>>;

    void createWindow(const std::string& title, VkExtent2D size);
    void createSurface();
    void createSwapchain();
    void copyTo(VkCommandBuffer commands, VkImage target) const;

    Device& device_;
    Buffer pixels_;
    Image picture_;
    VkFence acquired_;
    Owned<xcb_connection_t*> connection_;
    xcb_window_t window_ = 0;
    xcb_atom_t closeRequest_ = 0;
    Owned<VkSurfaceKHR> surface_;
    Owned<VkSwapchainKHR> swapchain_;  // null while it does not suit the window
    std::vector<VkImage> images_;
    VkExtent2D size_;
};

}  // namespace gallery
