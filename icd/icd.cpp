// The only symbols that the driver exports: the Vulkan loader finds all else through them.
#include <vulkan/vk_icd.h>

#include <algorithm>
#include <atomic>
#include <string_view>

#include "api/entry_point_lookup.h"
#include "api/entry_points.h"

namespace {

// From version 3 the driver may own its surfaces; from version 5 the loader checks the API version that is asked for;
// from version 7 it finds the other exports through vk_icdGetInstanceProcAddr, which a program may hand to it.
constexpr uint32_t kOldestLoaderInterface = 3;
constexpr uint32_t kFirstInterfaceThatChecksVersion = 5;
constexpr uint32_t kNewestLoaderInterface = 7;

std::atomic<uint32_t> loaderInterface = kNewestLoaderInterface;

// The address of the export could be that of another driver in the process, which has the same name.
VKAPI_ATTR VkResult VKAPI_CALL negotiateInterface(uint32_t* version) {
    if (*version < kOldestLoaderInterface) return VK_ERROR_INCOMPATIBLE_DRIVER;
    loaderInterface = *version = std::min(*version, kNewestLoaderInterface);
    return VK_SUCCESS;
}

// An older loader knows only Vulkan 1.0, and leaves it to the driver to refuse any other version.
VKAPI_ATTR VkResult VKAPI_CALL createInstanceOfVersion10(const VkInstanceCreateInfo* info,
                                                         const VkAllocationCallbacks* allocator, VkInstance* instance) {
    if (info->pApplicationInfo && info->pApplicationInfo->apiVersion >= VK_API_VERSION_1_1)
        return VK_ERROR_INCOMPATIBLE_DRIVER;
    const PFN_vkVoidFunction create = frisket::api::getInstanceProcAddr(VK_NULL_HANDLE, "vkCreateInstance");
    return reinterpret_cast<PFN_vkCreateInstance>(create)(info, allocator, instance);
}

}  // namespace

extern "C" {

[[gnu::visibility("default")]] VKAPI_ATTR VkResult VKAPI_CALL
vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* version) {
    return negotiateInterface(version);
}

[[gnu::visibility("default")]] VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL vk_icdGetInstanceProcAddr(VkInstance instance,
                                                                                                  const char* name) {
    const std::string_view wanted = name ? name : "";
    if (wanted == "vk_icdNegotiateLoaderICDInterfaceVersion")
        return reinterpret_cast<PFN_vkVoidFunction>(&negotiateInterface);
    if (wanted == "vk_icdGetPhysicalDeviceProcAddr")
        return reinterpret_cast<PFN_vkVoidFunction>(&frisket::api::getPhysicalDeviceProcAddr);
    if (loaderInterface < kFirstInterfaceThatChecksVersion && wanted == "vkCreateInstance")
        return reinterpret_cast<PFN_vkVoidFunction>(&createInstanceOfVersion10);
    return frisket::api::getInstanceProcAddr(instance, name);
}

[[gnu::visibility("default")]] VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL
vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char* name) {
    return frisket::api::getPhysicalDeviceProcAddr(instance, name);
}
}
