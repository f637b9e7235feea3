// The loader's driver interface. These tests play the loader, to be one that is old or that has other drivers too.
#include <dlfcn.h>
#include <gtest/gtest.h>
#include <vulkan/vk_icd.h>

namespace frisket::test {
namespace {

struct DriverInterface : testing::Test {
    void* library = dlopen(DRIVER_PATH, RTLD_NOW);
    VkInstance instance = VK_NULL_HANDLE;

    void SetUp() override { ASSERT_NE(library, nullptr) << DRIVER_PATH; }
    void TearDown() override { destroyInstance(); }

    PFN_vkVoidFunction find(const char* name, const char* through = "vk_icdGetInstanceProcAddr") const {
        return reinterpret_cast<PFN_vkGetInstanceProcAddr>(dlsym(library, through))(instance, name);
    }
#define COMMAND(name) reinterpret_cast<PFN_##name>(find(#name))

    // Zero if the driver refuses.
    uint32_t negotiate(uint32_t version) const {
        void* function = dlsym(library, "vk_icdNegotiateLoaderICDInterfaceVersion");
        return reinterpret_cast<PFN_vkNegotiateLoaderICDInterfaceVersion>(function)(&version) == VK_SUCCESS ? version
                                                                                                            : 0;
    }

    VkResult createInstance(uint32_t apiVersion) {
        destroyInstance();
        const char* extension = VK_KHR_SURFACE_EXTENSION_NAME;
        const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = apiVersion};
        const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                        .pApplicationInfo = &application,
                                        .enabledExtensionCount = 1,
                                        .ppEnabledExtensionNames = &extension};
        return COMMAND(vkCreateInstance)(&info, nullptr, &instance);
    }

    void destroyInstance() {
        if (instance) COMMAND(vkDestroyInstance)(instance, nullptr);
        instance = VK_NULL_HANDLE;
    }
};

TEST_F(DriverInterface, IsTheNewestThatBothSidesHave) {
    EXPECT_EQ(negotiate(100), 7U);
    EXPECT_EQ(negotiate(4), 4U);
    EXPECT_EQ(negotiate(2), 0U);
}

// VK_LUNARG_direct_driver_loading gives the loader nothing else.
TEST_F(DriverInterface, EverythingIsFoundThroughGetInstanceProcAddr) {
    const auto agree = reinterpret_cast<PFN_vk_icdNegotiateLoaderICDInterfaceVersion>(
        find("vk_icdNegotiateLoaderICDInterfaceVersion"));
    const auto findOfDevice =
        reinterpret_cast<PFN_vk_icdGetPhysicalDeviceProcAddr>(find("vk_icdGetPhysicalDeviceProcAddr"));
    ASSERT_TRUE(agree && findOfDevice);
    uint32_t version = 7;
    EXPECT_EQ(agree(&version), VK_SUCCESS);
    EXPECT_EQ(version, 7U);
    ASSERT_EQ(createInstance(VK_API_VERSION_1_3), VK_SUCCESS);
    EXPECT_NE(findOfDevice(instance, "vkGetPhysicalDeviceProperties"), nullptr);
}

TEST_F(DriverInterface, TheDriverChecksTheApiVersionOnlyForALoaderThatDoesNot) {
    negotiate(4);
    EXPECT_EQ(createInstance(VK_MAKE_API_VERSION(0, 1, 0, 65)), VK_SUCCESS);
    EXPECT_EQ(createInstance(VK_API_VERSION_1_1), VK_ERROR_INCOMPATIBLE_DRIVER);
    negotiate(5);
    EXPECT_EQ(createInstance(VK_MAKE_API_VERSION(0, 1, 9, 0)), VK_SUCCESS);
}

TEST_F(DriverInterface, OnlyCommandsOfAPhysicalDeviceAreFoundAsSuch) {
    negotiate(5);
    ASSERT_EQ(createInstance(VK_API_VERSION_1_3), VK_SUCCESS);
    constexpr const char* kLookup = "vk_icdGetPhysicalDeviceProcAddr";
    EXPECT_NE(find("vkGetPhysicalDeviceCalibrateableTimeDomainsEXT", kLookup), nullptr);
    for (const char* name : {"vkDestroyInstance", "vkCmdDraw", "vkUnknown"}) EXPECT_EQ(find(name, kLookup), nullptr);
}

TEST_F(DriverInterface, ASurfaceThatOnlyTheLoaderMadeIsNotSupported) {
    negotiate(5);
    ASSERT_EQ(createInstance(VK_API_VERSION_1_3), VK_SUCCESS);
    uint32_t count = 1;
    VkPhysicalDevice device = VK_NULL_HANDLE;
    ASSERT_EQ(COMMAND(vkEnumeratePhysicalDevices)(instance, &count, &device), VK_SUCCESS);
    EXPECT_TRUE(valid_loader_magic_value(device));

    VkIcdSurfaceDisplay display{.base = {VK_ICD_WSI_PLATFORM_DISPLAY}};
    auto* const surface = reinterpret_cast<VkSurfaceKHR>(&display);
    VkBool32 isSupported = VK_TRUE;
    EXPECT_EQ(COMMAND(vkGetPhysicalDeviceSurfaceSupportKHR)(device, 0, surface, &isSupported), VK_SUCCESS);
    EXPECT_FALSE(isSupported);
    EXPECT_EQ(COMMAND(vkGetPhysicalDeviceSurfaceFormatsKHR)(device, surface, &count, nullptr),
              VK_ERROR_SURFACE_LOST_KHR);
}

}  // namespace
}  // namespace frisket::test
