// The only symbols that the driver exports: the Vulkan loader finds all else through them.
#include <vulkan/vk_icd.h>

#include <algorithm>

#include "api/entry_point_lookup.h"
#include "api/entry_points.h"

namespace {

// From version 3 the driver may own its surfaces; from version 5 the loader checks the API version that is asked for.
constexpr uint32_t kOldestLoaderInterface = 3;
constexpr uint32_t kNewestLoaderInterface = 5;

}  // namespace

extern "C" {

[[gnu::visibility("default")]] VKAPI_ATTR VkResult VKAPI_CALL
vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* version) {
    if (*version < kOldestLoaderInterface) return VK_ERROR_INCOMPATIBLE_DRIVER;
    *version = std::min(*version, kNewestLoaderInterface);
    return VK_SUCCESS;
}

[[gnu::visibility("default")]] VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL vk_icdGetInstanceProcAddr(VkInstance instance,
                                                                                                  const char* name) {
    return frisket::api::getInstanceProcAddr(instance, name);
}

[[gnu::visibility("default")]] VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL
vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char* name) {
    return frisket::api::getPhysicalDeviceProcAddr(instance, name);
}
}
