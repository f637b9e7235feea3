#include "support/gpu.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <list>
#include <set>
#include <stdexcept>
#include <string_view>
#include <utility>

namespace frisket::test {
namespace {

// ThreadSanitizer does not see the atomics of the validation layer, and so takes that layer's threads for races.
#if defined(FRISKET_THREAD_SANITIZED)
constexpr bool kCanValidate = false;
#else
constexpr bool kCanValidate = true;
#endif

thread_local Gpu* currentGpu = nullptr;
Gpu*& gpuOfMainThread = currentGpu;

// Destroys the shared device while the layer's own statics are alive, and while a leak can still fail the run.
struct SharedGpu : testing::Environment {
    std::unique_ptr<Gpu> instance;
    void TearDown() override { instance.reset(); }
};
SharedGpu* const kSharedGpu = static_cast<SharedGpu*>(testing::AddGlobalTestEnvironment(new SharedGpu));

struct DeviceExtension {
    std::string_view name;
    VkStructureType features;
    bool isKnownToLayer;
};

constexpr VkStructureType kNoFeatures = VK_STRUCTURE_TYPE_MAX_ENUM;
constexpr DeviceExtension kDeviceExtensions[] = {
#include "extension_table.inc"
};

// Room for any feature structure: each is this header and then booleans.
struct FeatureStructure {
    VkStructureType sType;
    void* pNext;
    VkBool32 features[64];
};

VkBool32 failTest(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                  const VkDebugUtilsMessengerCallbackDataEXT* data, void*) {
    // Debian 13's layer applies these rules for blits with a 3D image to blits between two arrays.
    const std::string_view rule = data->pMessageIdName ? data->pMessageIdName : "";
    if (rule == "VUID-vkCmdBlitImage-maintenance8-10579" || rule == "VUID-vkCmdBlitImage-maintenance8-10580")
        return VK_FALSE;
    ADD_FAILURE() << data->pMessage;
    return VK_FALSE;
}

bool lists(const std::vector<VkExtensionProperties>& extensions, std::string_view name) {
    return std::ranges::any_of(extensions, [&](const auto& extension) { return extension.extensionName == name; });
}

}  // namespace

void check(VkResult result, const char* caller) {
    if (result != VK_SUCCESS) throw std::runtime_error(std::string(caller) + ": VkResult " + std::to_string(result));
}

Gpu::Gpu(const GpuOptions& options) : outer_(currentGpu) {
    createInstance(options.validation);
    physicalDevice = enumerate<VkPhysicalDevice>(vkEnumeratePhysicalDevices, instance).at(0);
    vkGetPhysicalDeviceProperties(physicalDevice, &properties);
    createDevice(options);
    vkGetDeviceQueue(device, 0, 0, &queue);
    currentGpu = this;
}

Gpu::Gpu(const Gpu* owner)
    : instance(owner->instance),
      physicalDevice(owner->physicalDevice),
      device(owner->device),
      queue(owner->queue),
      properties(owner->properties),
      features(owner->features),
      pipelineCache(owner->pipelineCache),
      queueMutex(owner->queueMutex),
      cache_(owner->cache_),
      outer_(std::exchange(currentGpu, this)) {}

Gpu::~Gpu() {
    currentGpu = outer_;
    if (!messenger_) return;  // The device is another's.
    vkDeviceWaitIdle(device);
    cache_.clear();
    vkDestroyDevice(device, nullptr);
    const auto destroyMessenger = reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(
        vkGetInstanceProcAddr(instance, "vkDestroyDebugUtilsMessengerEXT"));
    destroyMessenger(instance, messenger_, nullptr);
    vkDestroyInstance(instance, nullptr);
}

void Gpu::createInstance(bool validation) {
    const auto offered = enumerate<VkExtensionProperties>(vkEnumerateInstanceExtensionProperties, nullptr);
    std::vector<const char*> extensions{VK_EXT_DEBUG_UTILS_EXTENSION_NAME};
    for (const char* name :
         {"VK_EXT_debug_report", "VK_KHR_surface", "VK_KHR_get_surface_capabilities2", "VK_EXT_headless_surface",
          "VK_EXT_surface_maintenance1", "VK_EXT_swapchain_colorspace", "VK_KHR_surface_protected_capabilities"}) {
        if (lists(offered, name)) extensions.push_back(name);
    }
    // The last one has a newer name, which VK_KHR_swapchain_maintenance1 needs and older layers do not know.
    const auto knowsSwapchainMaintenance = [](const DeviceExtension& extension) {
        return extension.name == "VK_KHR_swapchain_maintenance1" && extension.isKnownToLayer;
    };
    if (!validation || std::ranges::any_of(kDeviceExtensions, knowsSwapchainMaintenance)) {
        if (lists(offered, "VK_KHR_surface_maintenance1")) extensions.push_back("VK_KHR_surface_maintenance1");
    }
    // Not always: with this extension on, Mesa's layer that orders devices complains if there is no compositor.
    if (std::getenv("WAYLAND_DISPLAY")) extensions.push_back("VK_KHR_wayland_surface");
    const char* layer = "VK_LAYER_KHRONOS_validation";
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                        .apiVersion = validation ? VK_API_VERSION_1_3 : VK_API_VERSION_1_4};
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    .pApplicationInfo = &application,
                                    .enabledLayerCount = validation && kCanValidate ? 1U : 0U,
                                    .ppEnabledLayerNames = &layer,
                                    .enabledExtensionCount = uint32_t(extensions.size()),
                                    .ppEnabledExtensionNames = extensions.data()};
    check(vkCreateInstance(&info, nullptr, &instance));

    const VkDebugUtilsMessengerCreateInfoEXT messenger{
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity =
            VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = failTest};
    const auto createMessenger = reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(
        vkGetInstanceProcAddr(instance, "vkCreateDebugUtilsMessengerEXT"));
    check(createMessenger(instance, &messenger, nullptr, &messenger_));
}

void Gpu::createDevice(const GpuOptions& options) {
    const auto offered =
        enumerate<VkExtensionProperties>(vkEnumerateDeviceExtensionProperties, physicalDevice, nullptr);
    std::set<std::string> names;
    std::set<VkStructureType> featureTypes;
    for (const DeviceExtension& extension : kDeviceExtensions) {
        if (!lists(offered, extension.name) || (options.validation && !extension.isKnownToLayer)) continue;
        names.emplace(extension.name);
        featureTypes.insert(extension.features);
    }
    featureTypes.erase(kNoFeatures);
    if (!options.robustAccess) featureTypes.erase(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT);
    if (!options.unrestrictedDepth) names.erase(VK_EXT_DEPTH_RANGE_UNRESTRICTED_EXTENSION_NAME);
    std::vector<const char*> extensions(names.size());
    std::ranges::transform(names, extensions.begin(), [](const std::string& name) { return name.c_str(); });

    VkPhysicalDeviceVulkan11Features features11{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES};
    VkPhysicalDeviceVulkan12Features features12{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, &features11};
    VkPhysicalDeviceVulkan13Features features13{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, &features12};
    VkPhysicalDeviceFeatures2 chain{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &features13};
    std::list<FeatureStructure> extensionFeatures;
    for (const VkStructureType type : featureTypes) {
        chain.pNext = &extensionFeatures.emplace_back(FeatureStructure{type, chain.pNext});
    }
    vkGetPhysicalDeviceFeatures2(physicalDevice, &chain);
    if (!options.robustAccess) chain.features.robustBufferAccess = features13.robustImageAccess = VK_FALSE;
    features = chain.features;

    const float priority = 1;
    uint32_t familyCount = 0;
    vkGetPhysicalDeviceQueueFamilyProperties(physicalDevice, &familyCount, nullptr);
    std::vector<VkDeviceQueueCreateInfo> queues(familyCount);
    for (uint32_t family = 0; family < familyCount; ++family) {
        queues[family] = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, family, 1, &priority};
    }
    const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .pNext = &chain,
                                  .queueCreateInfoCount = familyCount,
                                  .pQueueCreateInfos = queues.data(),
                                  .enabledExtensionCount = uint32_t(extensions.size()),
                                  .ppEnabledExtensionNames = extensions.data()};
    check(vkCreateDevice(physicalDevice, &info, nullptr, &device));
}

Gpu& gpu() {
    if (!currentGpu && !gpuOfMainThread) kSharedGpu->instance = std::make_unique<Gpu>();
    return currentGpu ? *currentGpu : *gpuOfMainThread;
}

Owned<VkDeviceMemory> allocateMemory(const VkMemoryRequirements& requirements) {
    constexpr VkMemoryPropertyFlags kWanted =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(gpu().physicalDevice, &memory);
    const VkMemoryAllocateFlagsInfo flags{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                          .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    for (uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
        const bool allowed = (requirements.memoryTypeBits >> type & 1) != 0;
        if (!allowed || (memory.memoryTypes[type].propertyFlags & kWanted) != kWanted) continue;
        return create(vkAllocateMemory, vkFreeMemory,
                      {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &flags, requirements.size, type});
    }
    throw std::runtime_error("no host-visible, coherent memory type suits the resource");
}

}  // namespace frisket::test
