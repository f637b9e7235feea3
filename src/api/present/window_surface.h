// VkSurfaceKHR.
#pragma once

#include <memory>

#include "api/core/object.h"
#include "wsi/window.h"

namespace frisket::api {

class WindowSurface : public Object<WindowSurface, VkSurfaceKHR> {
public:
    explicit WindowSurface(std::unique_ptr<Window> window) : window_(std::move(window)) {}

    const Window& window() const { return *window_; }

private:
    std::unique_ptr<Window> window_;
};

// Throws if the surface is not one of the driver's.
const Window& windowOf(VkSurfaceKHR surface);

VkResult createSurface(VkInstance instance, std::unique_ptr<Window> window, const VkAllocationCallbacks* allocator,
                       VkSurfaceKHR* surface);

}  // namespace frisket::api
