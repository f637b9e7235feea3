// Succeeds if Frisket is the only Vulkan device.
#include <string.h>
#include <vulkan/vulkan.h>

int main(void) {
    const VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
    VkInstance instance = VK_NULL_HANDLE;
    if (vkCreateInstance(&info, NULL, &instance) != VK_SUCCESS) return 1;
    uint32_t count = 1;
    VkPhysicalDevice device = VK_NULL_HANDLE;
    VkPhysicalDeviceProperties properties = {0};
    if (vkEnumeratePhysicalDevices(instance, &count, &device) == VK_SUCCESS && count == 1) {
        vkGetPhysicalDeviceProperties(device, &properties);
    }
    vkDestroyInstance(instance, NULL);
    return strstr(properties.deviceName, "Frisket") ? 0 : 1;
}
