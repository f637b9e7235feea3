// What programs with a known fault are told, and that no other program is.
#include "support/kit.h"

namespace frisket::test {
namespace {

VkPhysicalDeviceVulkan13Properties propertiesFor(const char* program) {
    const VkApplicationInfo application{
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .pApplicationName = program, .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
    VkInstance instance = VK_NULL_HANDLE;
    check(vkCreateInstance(&info, nullptr, &instance));
    VkPhysicalDeviceVulkan13Properties newer{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES};
    VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &newer};
    vkGetPhysicalDeviceProperties2(enumerate<VkPhysicalDevice>(vkEnumeratePhysicalDevices, instance).at(0),
                                   &properties);
    vkDestroyInstance(instance, nullptr);
    return newer;
}

TEST(Workarounds, OnlyGgmlIsOfferedASingleSubgroupSize) {
    const VkPhysicalDeviceVulkan13Properties usual = propertiesFor(nullptr);
    EXPECT_EQ(propertiesFor("ggml-vulkan").maxSubgroupSize, usual.minSubgroupSize);
    EXPECT_EQ(propertiesFor("ggml").maxSubgroupSize, usual.maxSubgroupSize);
}

}  // namespace
}  // namespace frisket::test
