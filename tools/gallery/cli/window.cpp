#include "gallery/cli/window.h"

#include <vulkan/vulkan_xcb.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

#include "gallery/kit/commands.h"

namespace gallery {
namespace {

constexpr xcb_keycode_t kEscapeKey = 9;

template <class T>
auto freeing(T* reply) {
    return std::unique_ptr<T, void (*)(void*)>(reply, std::free);
}

xcb_atom_t atom(xcb_connection_t* connection, std::string_view name) {
    const auto cookie = xcb_intern_atom(connection, 0, static_cast<uint16_t>(name.size()), name.data());
    const auto reply = freeing(xcb_intern_atom_reply(connection, cookie, nullptr));
    return reply ? reply->atom : xcb_atom_t{XCB_ATOM_NONE};
}

// The pictures are already encoded for display, so an sRGB format would encode them twice.
VkSurfaceFormatKHR chooseFormat(const Device& device, VkSurfaceKHR surface) {
    uint32_t count = 0;
    vkGetPhysicalDeviceSurfaceFormatsKHR(device.physicalDevice(), surface, &count, nullptr);
    std::vector<VkSurfaceFormatKHR> formats(count);
    vkGetPhysicalDeviceSurfaceFormatsKHR(device.physicalDevice(), surface, &count, formats.data());
    const auto found = std::ranges::find_if(formats, [](const VkSurfaceFormatKHR& offered) {
        return offered.format == VK_FORMAT_B8G8R8A8_UNORM || offered.format == VK_FORMAT_R8G8B8A8_UNORM;
    });
    device.require(found != formats.end(), "an 8-bit UNORM format for this window");
    return *found;
}

VkOffset3D farCorner(VkExtent2D size) {
    return {static_cast<int32_t>(size.width), static_cast<int32_t>(size.height), 1};
}

}  // namespace

Window::Window(Device& device, const std::string& title, VkExtent2D pictureSize)
    : device_(device),
      pixels_(
          createBuffer(device, size_t{4} * pictureSize.width * pictureSize.height, VK_BUFFER_USAGE_TRANSFER_SRC_BIT)),
      acquired_(device.create(vkCreateFence, vkDestroyFence,
                              VkFenceCreateInfo{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, "vkCreateFence")),
      size_(pictureSize) {
    if (pictureSize.width > device.limits().maxImageDimension2D)
        throw std::runtime_error("cannot show a picture of " + toString(pictureSize));
    // Every image of the kit has a view, which transfers alone do not allow.
    picture_ = createImage(device, {.size = pictureSize,
                                    .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                                             VK_IMAGE_USAGE_SAMPLED_BIT});
    createWindow(title, pictureSize);
    createSurface();
}

void Window::createWindow(const std::string& title, VkExtent2D size) {
    int screenNumber = 0;
    connection_ = {xcb_connect(nullptr, &screenNumber), xcb_disconnect};
    xcb_connection_t* connection = connection_.get();
    if (xcb_connection_has_error(connection) != 0)
        throw std::runtime_error("cannot open an X11 display (check DISPLAY)");
    xcb_screen_iterator_t screens = xcb_setup_roots_iterator(xcb_get_setup(connection));
    for (; screenNumber > 0; --screenNumber) xcb_screen_next(&screens);

    window_ = xcb_generate_id(connection);
    const uint32_t events = XCB_EVENT_MASK_KEY_PRESS | XCB_EVENT_MASK_STRUCTURE_NOTIFY;
    xcb_create_window(connection, XCB_COPY_FROM_PARENT, window_, screens.data->root, 0, 0,
                      static_cast<uint16_t>(size.width), static_cast<uint16_t>(size.height), 0,
                      XCB_WINDOW_CLASS_INPUT_OUTPUT, screens.data->root_visual, XCB_CW_EVENT_MASK, &events);
    xcb_change_property(connection, XCB_PROP_MODE_REPLACE, window_, XCB_ATOM_WM_NAME, XCB_ATOM_STRING, 8,
                        static_cast<uint32_t>(title.size()), title.data());
    closeRequest_ = atom(connection, "WM_DELETE_WINDOW");
    xcb_change_property(connection, XCB_PROP_MODE_REPLACE, window_, atom(connection, "WM_PROTOCOLS"), XCB_ATOM_ATOM, 32,
                        1, &closeRequest_);
    xcb_map_window(connection, window_);
    xcb_flush(connection);
}

void Window::createSurface() {
    const VkXcbSurfaceCreateInfoKHR info{
        .sType = VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, .connection = connection_.get(), .window = window_};
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    check(vkCreateXcbSurfaceKHR(device_.instance(), &info, nullptr, &surface), "vkCreateXcbSurfaceKHR");
    surface_ = {surface, [this](VkSurfaceKHR old) { vkDestroySurfaceKHR(device_.instance(), old, nullptr); }};
    VkBool32 presents = VK_FALSE;
    vkGetPhysicalDeviceSurfaceSupportKHR(device_.physicalDevice(), device_.queueFamily(), surface, &presents);
    device_.require(presents == VK_TRUE, "presenting to this display");
}

void Window::createSwapchain() {
    VkSurfaceCapabilitiesKHR offered;
    check(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(device_.physicalDevice(), surface_.get(), &offered),
          "vkGetPhysicalDeviceSurfaceCapabilitiesKHR");
    device_.require((offered.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_DST_BIT) != 0, "transfers to a window");
    const VkSurfaceFormatKHR format = chooseFormat(device_, surface_.get());
    size_ = offered.currentExtent;
    const VkSwapchainCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                        .surface = surface_.get(),
                                        .minImageCount = offered.minImageCount,
                                        .imageFormat = format.format,
                                        .imageColorSpace = format.colorSpace,
                                        .imageExtent = size_,
                                        .imageArrayLayers = 1,
                                        .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                        .preTransform = offered.currentTransform,
                                        .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                        .presentMode = VK_PRESENT_MODE_FIFO_KHR,
                                        .clipped = VK_TRUE};
    VkSwapchainKHR swapchain = VK_NULL_HANDLE;
    check(vkCreateSwapchainKHR(device_, &info, nullptr, &swapchain), "vkCreateSwapchainKHR");
    swapchain_ = {swapchain, [this](VkSwapchainKHR old) {
                      vkDeviceWaitIdle(device_);
                      vkDestroySwapchainKHR(device_, old, nullptr);
                  }};
    uint32_t count = 0;
    vkGetSwapchainImagesKHR(device_, swapchain, &count, nullptr);
    images_.resize(count);
    check(vkGetSwapchainImagesKHR(device_, swapchain, &count, images_.data()), "vkGetSwapchainImagesKHR");
}

bool Window::isOpen() {
    while (const auto event = freeing(xcb_poll_for_event(connection_.get()))) {
        // The top bit says that a client sent the event.
        switch (event->response_type & 0x7f) {
            case XCB_KEY_PRESS:
                if (reinterpret_cast<xcb_key_press_event_t*>(event.get())->detail == kEscapeKey) return false;
                break;
            case XCB_CLIENT_MESSAGE:
                if (reinterpret_cast<xcb_client_message_event_t*>(event.get())->data.data32[0] == closeRequest_)
                    return false;
                break;
            case XCB_CONFIGURE_NOTIFY: {
                const auto* change = reinterpret_cast<xcb_configure_notify_event_t*>(event.get());
                if (change->width != size_.width || change->height != size_.height) swapchain_.reset();
                break;
            }
            case XCB_DESTROY_NOTIFY: return false;
            default: break;
        }
    }
    return xcb_connection_has_error(connection_.get()) == 0;
}

void Window::copyTo(VkCommandBuffer commands, VkImage target) const {
    constexpr VkImageSubresourceLayers kColor{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    constexpr VkImageLayout kWritten = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    constexpr VkImageLayout kRead = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    const VkExtent2D size = picture_.info.size;
    const VkBufferImageCopy copy{.imageSubresource = kColor, .imageExtent = {size.width, size.height, 1}};
    transition(commands, picture_, VK_IMAGE_LAYOUT_UNDEFINED, kWritten);
    vkCmdCopyBufferToImage(commands, pixels_.handle, picture_.handle, kWritten, 1, &copy);
    transition(commands, picture_, kWritten, kRead);

    const VkImageBlit blit{kColor, {{}, farCorner(size)}, kColor, {{}, farCorner(size_)}};
    transition(commands, {.handle = target}, VK_IMAGE_LAYOUT_UNDEFINED, kWritten);
    vkCmdBlitImage(commands, picture_.handle, kRead, target, kWritten, 1, &blit, VK_FILTER_NEAREST);
    transition(commands, {.handle = target}, kWritten, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
}

// The host waits for each step, so there are no semaphores.
void Window::show(const Picture& picture) {
    if (!swapchain_) createSwapchain();
    VkSwapchainKHR swapchain = swapchain_.get();
    uint32_t index = 0;
    VkResult result = vkAcquireNextImageKHR(device_, swapchain, UINT64_MAX, VK_NULL_HANDLE, acquired_, &index);
    if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) {
        check(vkWaitForFences(device_, 1, &acquired_, VK_TRUE, UINT64_MAX), "vkWaitForFences");
        check(vkResetFences(device_, 1, &acquired_), "vkResetFences");
        std::ranges::copy(picture.rgba, pixels_.as<uint8_t>().begin());
        device_.run([&](VkCommandBuffer commands) { copyTo(commands, images_[index]); });
        const VkPresentInfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                    .swapchainCount = 1,
                                    .pSwapchains = &swapchain,
                                    .pImageIndices = &index};
        result = vkQueuePresentKHR(device_.queue(), &info);
    }
    if (result == VK_SUBOPTIMAL_KHR || result == VK_ERROR_OUT_OF_DATE_KHR) {
        swapchain_.reset();
    } else {
        check(result, "presenting");
    }
}

}  // namespace gallery
