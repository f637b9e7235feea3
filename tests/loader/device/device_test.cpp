// Creating devices and objects: what is refused, who allocates, and what the application is told.
#include <cstdlib>
#include <set>

#include "support/kit.h"

namespace frisket::test {
namespace {

VkResult tryDevice(const void* features, const char* extension, VkDevice& device, const void* queueNext = nullptr) {
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                        .pNext = queueNext,
                                        .queueCount = 1,
                                        .pQueuePriorities = &priority};
    const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .pNext = features,
                                  .queueCreateInfoCount = 1,
                                  .pQueueCreateInfos = &queue,
                                  .enabledExtensionCount = extension ? 1U : 0U,
                                  .ppEnabledExtensionNames = &extension};
    return vkCreateDevice(gpu().physicalDevice, &info, nullptr, &device);
}

TEST(Device, RefusesAFeatureThatItLacks) {
    const Gpu plain({.validation = false});
    const VkPhysicalDeviceVulkan11Features features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES,
                                                    .protectedMemory = VK_TRUE};
    VkDevice device = VK_NULL_HANDLE;
    EXPECT_EQ(tryDevice(&features, nullptr, device), VK_ERROR_FEATURE_NOT_PRESENT);
}

TEST(Device, RefusesAPriorityThatItsQueueLacks) {
    const Gpu plain({.validation = false});
    const VkPhysicalDeviceGlobalPriorityQueryFeaturesKHR query{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GLOBAL_PRIORITY_QUERY_FEATURES_KHR, nullptr, VK_TRUE};
    const auto tryPriority = [](VkQueueGlobalPriorityKHR priority, const void* features) {
        const VkDeviceQueueGlobalPriorityCreateInfoKHR wanted{
            VK_STRUCTURE_TYPE_DEVICE_QUEUE_GLOBAL_PRIORITY_CREATE_INFO_KHR, nullptr, priority};
        VkDevice device = VK_NULL_HANDLE;
        const VkResult result = tryDevice(features, "VK_KHR_global_priority", device, &wanted);
        if (result == VK_SUCCESS) vkDestroyDevice(device, nullptr);
        return result;
    };
    EXPECT_EQ(tryPriority(VK_QUEUE_GLOBAL_PRIORITY_MEDIUM_KHR, &query), VK_SUCCESS);
    EXPECT_EQ(tryPriority(VK_QUEUE_GLOBAL_PRIORITY_LOW_KHR, &query), VK_ERROR_INITIALIZATION_FAILED);
    EXPECT_EQ(tryPriority(VK_QUEUE_GLOBAL_PRIORITY_LOW_KHR, nullptr), VK_SUCCESS);
    EXPECT_EQ(tryPriority(VK_QUEUE_GLOBAL_PRIORITY_HIGH_KHR, nullptr), VK_ERROR_NOT_PERMITTED_KHR);
}

TEST(Device, GivesTheCommandsOfEnabledExtensionsOnly) {
    const Gpu plain({.validation = false});
    VkDevice device = VK_NULL_HANDLE;
    check(tryDevice(nullptr, "VK_KHR_maintenance1", device));
    EXPECT_NE(vkGetDeviceProcAddr(device, "vkTrimCommandPoolKHR"), nullptr);
    EXPECT_NE(vkGetDeviceProcAddr(device, "vkCmdDrawIndirectCount"), nullptr);
    EXPECT_EQ(vkGetDeviceProcAddr(device, "vkCmdDrawIndirectCountKHR"), nullptr);
    EXPECT_EQ(vkGetDeviceProcAddr(device, "vkEnumeratePhysicalDevices"), nullptr);
    vkDestroyDevice(device, nullptr);
}

TEST(Device, TellsAPropertyAlikeInEveryStructureThatHasIt) {
    VkPhysicalDeviceSubgroupProperties alone{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES};
    VkPhysicalDeviceVulkan11Properties core{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES, &alone};
    VkPhysicalDeviceProperties2 chain{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &core};
    vkGetPhysicalDeviceProperties2(gpu().physicalDevice, &chain);
    EXPECT_TRUE(alone.supportedStages & VK_SHADER_STAGE_COMPUTE_BIT);
    EXPECT_EQ(alone.supportedStages, core.subgroupSupportedStages);
    EXPECT_EQ(alone.supportedOperations, core.subgroupSupportedOperations);
}

struct CountingAllocator {
    std::set<void*> live;
    bool isExhausted = false;
    VkAllocationCallbacks callbacks{
        .pUserData = this,
        .pfnAllocation = [](void* user, size_t size, size_t alignment, VkSystemAllocationScope) -> void* {
            auto& self = *static_cast<CountingAllocator*>(user);
            return self.isExhausted ? nullptr : *self.live.insert(std::aligned_alloc(alignment, size)).first;
        },
        .pfnReallocation = [](void*, void*, size_t, size_t, VkSystemAllocationScope) -> void* { return nullptr; },
        .pfnFree =
            [](void* user, void* memory) {
                static_cast<CountingAllocator*>(user)->live.erase(memory);
                std::free(memory);
            }};
};

TEST(Objects, LiveInTheMemoryOfTheAllocationCallbacks) {
    CountingAllocator allocator;
    const VkSamplerCreateInfo info{VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO};
    VkSampler created = VK_NULL_HANDLE;
    check(vkCreateSampler(gpu().device, &info, &allocator.callbacks, &created));
    EXPECT_FALSE(allocator.live.empty());
    vkDestroySampler(gpu().device, created, &allocator.callbacks);
    EXPECT_TRUE(allocator.live.empty());

    allocator.isExhausted = true;
    EXPECT_EQ(vkCreateSampler(gpu().device, &info, &allocator.callbacks, &created), VK_ERROR_OUT_OF_HOST_MEMORY);
}

// Programs create the largest image that they might want, only to ask which memory it needs.
TEST(Images, OnlyThoseThatShadersUseAreLimitedToTwoGibibytes) {
    const Gpu plain({.validation = false});
    VkImageCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                           .imageType = VK_IMAGE_TYPE_2D,
                           .format = VK_FORMAT_R8G8B8A8_UNORM,
                           .extent = {4096, 4096, 1},
                           .mipLevels = 1,
                           .arrayLayers = 256,
                           .samples = VK_SAMPLE_COUNT_1_BIT,
                           .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT};
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(plain.device, create(vkCreateImage, vkDestroyImage, info), &requirements);
    VkImageFormatProperties limits;
    check(vkGetPhysicalDeviceImageFormatProperties(plain.physicalDevice, info.format, info.imageType, info.tiling,
                                                   info.usage, 0, &limits));
    EXPECT_GE(requirements.size, VkDeviceSize{16} << 30);
    EXPECT_LE(requirements.size, limits.maxResourceSize);

    info.usage = VK_IMAGE_USAGE_SAMPLED_BIT;
    VkImage image = VK_NULL_HANDLE;
    EXPECT_EQ(vkCreateImage(plain.device, &info, nullptr, &image), VK_ERROR_OUT_OF_DEVICE_MEMORY);
}

TEST(Objects, ANewPrivateDataSlotHoldsZero) {
    const Owned<VkFence> fence = createFence();
    const auto object = reinterpret_cast<uint64_t>(fence.get());
    for (int round = 0; round < 2; ++round) {
        const auto slot = create(vkCreatePrivateDataSlot, vkDestroyPrivateDataSlot,
                                 {VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO});
        uint64_t value = 1;
        vkGetPrivateData(gpu().device, VK_OBJECT_TYPE_FENCE, object, slot, &value);
        EXPECT_EQ(value, 0U);
        check(vkSetPrivateData(gpu().device, VK_OBJECT_TYPE_FENCE, object, slot, 42));
        vkGetPrivateData(gpu().device, VK_OBJECT_TYPE_FENCE, object, slot, &value);
        EXPECT_EQ(value, 42U);
    }
}

template <class Function>
Function instanceFunction(const char* name) {
    return reinterpret_cast<Function>(vkGetInstanceProcAddr(gpu().instance, name));
}

VkBool32 keepMessage(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                     const VkDebugUtilsMessengerCallbackDataEXT* data, void* text) {
    *static_cast<std::string*>(text) += data->pMessage;
    return VK_FALSE;
}

TEST(DebugMessengers, HearWhyACommandFailed) {
    const Gpu plain({.validation = false});
    std::string heard;
    const VkDebugUtilsMessengerCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                  .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                  .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
                                                  .pfnUserCallback = keepMessage,
                                                  .pUserData = &heard};
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    check(instanceFunction<PFN_vkCreateDebugUtilsMessengerEXT>("vkCreateDebugUtilsMessengerEXT")(plain.instance, &info,
                                                                                                 nullptr, &messenger));
    const VkMemoryAllocateInfo tooMuch{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = 1ULL << 50};
    VkDeviceMemory memory = VK_NULL_HANDLE;
    EXPECT_EQ(vkAllocateMemory(plain.device, &tooMuch, nullptr, &memory), VK_ERROR_OUT_OF_DEVICE_MEMORY);
    EXPECT_THAT(heard, testing::HasSubstr(std::to_string(tooMuch.allocationSize)));
    instanceFunction<PFN_vkDestroyDebugUtilsMessengerEXT>("vkDestroyDebugUtilsMessengerEXT")(plain.instance, messenger,
                                                                                             nullptr);
}

}  // namespace
}  // namespace frisket::test
