#include "api/present/window_surface.h"

#include <array>
#include <cstring>

#include "api/core/structures.h"
#include "api/device/instance.h"
#include "api/entry_points.h"
#include "base/error.h"
#include "texture/image_layout.h"

namespace frisket::api {
namespace {

// A swapchain can switch between any of them.
constexpr std::array kPresentModes = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_MAILBOX_KHR,
                                      VK_PRESENT_MODE_IMMEDIATE_KHR};

// A swapchain's usage must also suit its format: the sRGB formats lack storage.
constexpr VkImageUsageFlags kUsage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                                     VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                     VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT | VK_IMAGE_USAGE_STORAGE_BIT;

constexpr VkSwapchainCreateFlagsKHR kSwapchainFlags = VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR |
                                                      VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_KHR |
                                                      VK_SWAPCHAIN_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT;

constexpr uint32_t kLargestSide = 1u << (kMaxMipLevels - 1);
constexpr VkExtent2D kSetBySwapchain{UINT32_MAX, UINT32_MAX};

// For a kind of surface that only another driver offers, a display say, the loader hands over its own object. That
// begins with a VkIcdWsiPlatform, where the driver's objects have the loader's magic number.
bool isOwn(VkSurfaceKHR surface) {
    uint32_t firstWord = 0;
    std::memcpy(&firstWord, surface, sizeof firstWord);
    return firstWord == ICD_LOADER_MAGIC;
}

void describeFormat(VkSurfaceFormatKHR& out, VkFormat format) { out = {format, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}; }

}  // namespace

const Window& windowOf(VkSurfaceKHR surface) {
    if (!isOwn(surface)) throw Error(VK_ERROR_SURFACE_LOST_KHR, "the surface is of a kind that the driver lacks");
    return WindowSurface::from(surface)->window();
}

VkResult createSurface(VkInstance instance, std::unique_ptr<Window> window, const VkAllocationCallbacks* allocator,
                       VkSurfaceKHR* surface) {
    *surface =
        Instance::from(instance)->allocator().orOverride(allocator).make<WindowSurface>(std::move(window))->handle();
    return VK_SUCCESS;
}

VkResult createHeadlessSurfaceEXT(VkInstance instance, const VkHeadlessSurfaceCreateInfoEXT* /*info*/,
                                  const VkAllocationCallbacks* allocator, VkSurfaceKHR* surface) {
    return createSurface(instance, createHeadlessWindow(), allocator, surface);
}

void destroySurfaceKHR(VkInstance instance, VkSurfaceKHR surface, const VkAllocationCallbacks* allocator) {
    Instance::from(instance)->allocator().orOverride(allocator).destroy(WindowSurface::from(surface));
}

VkResult getPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice /*device*/, uint32_t /*queueFamily*/, VkSurfaceKHR surface,
                                            VkBool32* supported) {
    *supported = isOwn(surface) && windowOf(surface).canPresent();
    return VK_SUCCESS;
}

VkResult getPhysicalDeviceSurfaceCapabilitiesKHR(VkPhysicalDevice /*device*/, VkSurfaceKHR surface,
                                                 VkSurfaceCapabilitiesKHR* capabilities) {
    const std::optional<VkExtent2D> extent = windowOf(surface).extent();
    *capabilities = {.minImageCount = 2,
                     .maxImageCount = 0,
                     .currentExtent = extent.value_or(kSetBySwapchain),
                     .minImageExtent = extent.value_or(VkExtent2D{1, 1}),
                     .maxImageExtent = extent.value_or(VkExtent2D{kLargestSide, kLargestSide}),
                     .maxImageArrayLayers = 1,
                     .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                     .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                     .supportedCompositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                     .supportedUsageFlags = kUsage};
    return VK_SUCCESS;
}

VkResult getPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice device, const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                                  VkSurfaceCapabilities2KHR* capabilities) {
    VkSurfaceCapabilitiesKHR& basic = capabilities->surfaceCapabilities;
    const VkResult result = getPhysicalDeviceSurfaceCapabilitiesKHR(device, info->surface, &basic);
    if (auto* scaling = findInChain<VkSurfacePresentScalingCapabilitiesEXT>(*capabilities)) {
        *scaling = {.sType = scaling->sType,
                    .pNext = scaling->pNext,
                    .minScaledImageExtent = basic.minImageExtent,
                    .maxScaledImageExtent = basic.maxImageExtent};
    }
    if (auto* flags = findInChain<VkSwapchainFlagsSurfaceCapabilitiesEXT>(*capabilities))
        flags->swapchainSupportedFlags = kSwapchainFlags;
    if (auto* protection = findInChain<VkSurfaceProtectedCapabilitiesKHR>(*capabilities))
        protection->supportsProtected = VK_FALSE;
    if (auto* compatible = findInChain<VkSurfacePresentModeCompatibilityEXT>(*capabilities)) {
        // The mode that was asked about must be in a list of any length.
        const auto* asked = findInChain<VkSurfacePresentModeEXT>(*info);
        std::array modes = kPresentModes;
        std::ranges::partition(modes, [&](VkPresentModeKHR mode) { return asked && mode == asked->presentMode; });
        enumerate(modes, &compatible->presentModeCount, compatible->pPresentModes);
    }
    return result;
}

VkResult getPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice /*device*/, VkSurfaceKHR surface, uint32_t* count,
                                            VkSurfaceFormatKHR* formats) {
    return enumerate(windowOf(surface).formats(), count, formats, describeFormat);
}

VkResult getPhysicalDeviceSurfaceFormats2KHR(VkPhysicalDevice /*device*/, const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                             uint32_t* count, VkSurfaceFormat2KHR* formats) {
    return enumerate(windowOf(info->surface).formats(), count, formats,
                     [](VkSurfaceFormat2KHR& out, VkFormat format) { describeFormat(out.surfaceFormat, format); });
}

VkResult getPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice /*device*/, VkSurfaceKHR /*surface*/, uint32_t* count,
                                                 VkPresentModeKHR* modes) {
    return enumerate(kPresentModes, count, modes);
}

VkResult getPhysicalDevicePresentRectanglesKHR(VkPhysicalDevice /*device*/, VkSurfaceKHR surface, uint32_t* count,
                                               VkRect2D* rects) {
    const VkExtent2D extent = windowOf(surface).extent().value_or(VkExtent2D{kLargestSide, kLargestSide});
    return enumerate(std::array{VkRect2D{{0, 0}, extent}}, count, rects);
}

VkResult getDeviceGroupPresentCapabilitiesKHR(VkDevice /*device*/, VkDeviceGroupPresentCapabilitiesKHR* capabilities) {
    std::ranges::fill(capabilities->presentMask, 0);
    capabilities->presentMask[0] = 1;
    capabilities->modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    return VK_SUCCESS;
}

VkResult getDeviceGroupSurfacePresentModesKHR(VkDevice /*device*/, VkSurfaceKHR /*surface*/,
                                              VkDeviceGroupPresentModeFlagsKHR* modes) {
    *modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    return VK_SUCCESS;
}

}  // namespace frisket::api
