// The entry points that need the headers of X11 and Wayland, whose macros and names are kept out of every other file.
#include "api/present/window_surface.h"
#include "wsi/wayland_window.h"
#include "wsi/x11_window.h"

// Last: Xlib defines macros such as None and Status.
#include "api/platform_entry_points.h"

namespace frisket::api {

VkResult createXcbSurfaceKHR(VkInstance instance, const VkXcbSurfaceCreateInfoKHR* info,
                             const VkAllocationCallbacks* allocator, VkSurfaceKHR* surface) {
    return createSurface(instance, createXcbWindow(info->connection, info->window), allocator, surface);
}

VkResult createXlibSurfaceKHR(VkInstance instance, const VkXlibSurfaceCreateInfoKHR* info,
                              const VkAllocationCallbacks* allocator, VkSurfaceKHR* surface) {
    return createSurface(instance, createXlibWindow(info->dpy, static_cast<uint32_t>(info->window)), allocator,
                         surface);
}

VkBool32 getPhysicalDeviceXcbPresentationSupportKHR(VkPhysicalDevice /*device*/, uint32_t /*queueFamily*/,
                                                    xcb_connection_t* connection, xcb_visualid_t visual) {
    return canPresentToXcbVisual(connection, visual);
}

VkBool32 getPhysicalDeviceXlibPresentationSupportKHR(VkPhysicalDevice /*device*/, uint32_t /*queueFamily*/,
                                                     Display* display, VisualID visual) {
    return canPresentToXlibVisual(display, static_cast<uint32_t>(visual));
}

VkResult createWaylandSurfaceKHR(VkInstance instance, const VkWaylandSurfaceCreateInfoKHR* info,
                                 const VkAllocationCallbacks* allocator, VkSurfaceKHR* surface) {
    return createSurface(instance, createWaylandWindow(info->display, info->surface), allocator, surface);
}

// Every compositor takes XRGB8888 in shared memory.
VkBool32 getPhysicalDeviceWaylandPresentationSupportKHR(VkPhysicalDevice /*device*/, uint32_t /*queueFamily*/,
                                                        wl_display* /*display*/) {
    return VK_TRUE;
}

}  // namespace frisket::api
