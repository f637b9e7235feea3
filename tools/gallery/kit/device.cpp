#include "gallery/kit/device.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <stdexcept>
#include <string_view>

namespace gallery {
namespace {

std::string describe(VkResult result) {
    switch (result) {
        case VK_ERROR_OUT_OF_HOST_MEMORY: return "out of host memory";
        case VK_ERROR_OUT_OF_DEVICE_MEMORY: return "out of device memory";
        case VK_ERROR_DEVICE_LOST: return "the device was lost";
        case VK_ERROR_LAYER_NOT_PRESENT: return "the validation layer is not installed";
        case VK_ERROR_INCOMPATIBLE_DRIVER: return "the loader found no Vulkan driver (check VK_ICD_FILENAMES)";
        default: return "VkResult " + std::to_string(result);
    }
}

// Vulkan's idiom of asking for a count and then for the items.
template <class Item, class Query, class... Arguments>
std::vector<Item> enumerate(Query query, Arguments... arguments) {
    uint32_t count = 0;
    query(arguments..., &count, nullptr);
    std::vector<Item> items(count);
    query(arguments..., &count, items.data());
    items.resize(count);
    return items;
}

VkBool32 collectMessage(VkDebugUtilsMessageSeverityFlagBitsEXT /*severity*/, VkDebugUtilsMessageTypeFlagsEXT /*type*/,
                        const VkDebugUtilsMessengerCallbackDataEXT* data, void* messages) {
    static_cast<std::vector<std::string>*>(messages)->emplace_back(data->pMessage);
    return VK_FALSE;
}

VkDebugUtilsMessengerEXT createMessenger(VkInstance instance, std::vector<std::string>* messages) {
    const VkDebugUtilsMessengerCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                  .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                                                                     VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                  .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
                                                  .pfnUserCallback = collectMessage,
                                                  .pUserData = messages};
    const auto create = reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(
        vkGetInstanceProcAddr(instance, "vkCreateDebugUtilsMessengerEXT"));
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    check(create(instance, &info, nullptr, &messenger), "vkCreateDebugUtilsMessengerEXT");
    return messenger;
}

void destroyMessenger(VkInstance instance, VkDebugUtilsMessengerEXT messenger) {
    const auto destroy = reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(
        vkGetInstanceProcAddr(instance, "vkDestroyDebugUtilsMessengerEXT"));
    destroy(instance, messenger, nullptr);
}

// The chain of the features of Vulkan 1.0 to 1.3.
struct CoreFeatures {
    VkPhysicalDeviceVulkan13Features vulkan13{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES};
    VkPhysicalDeviceVulkan12Features vulkan12{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, &vulkan13};
    VkPhysicalDeviceVulkan11Features vulkan11{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES, &vulkan12};
    VkPhysicalDeviceFeatures2 head{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &vulkan11};
};

// What a product of halves by cooperative matrices needs.
struct MatrixFeatures {
    // Puts them before `next`, and returns the new start of the chain.
    const void* enable(const void* next, std::vector<const char*>& extensions) {
        extensions.insert(extensions.end(),
                          {VK_KHR_COOPERATIVE_MATRIX_EXTENSION_NAME, VK_KHR_VULKAN_MEMORY_MODEL_EXTENSION_NAME,
                           VK_KHR_SHADER_FLOAT16_INT8_EXTENSION_NAME, VK_EXT_SUBGROUP_SIZE_CONTROL_EXTENSION_NAME});
        matrices.pNext = const_cast<void*>(next);
        return &subgroups;
    }

    VkPhysicalDeviceCooperativeMatrixFeaturesKHR matrices{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COOPERATIVE_MATRIX_FEATURES_KHR, nullptr, VK_TRUE};
    VkPhysicalDeviceVulkanMemoryModelFeatures model{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_MEMORY_MODEL_FEATURES,
                                                    &matrices, VK_TRUE};
    VkPhysicalDeviceShaderFloat16Int8Features halves{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_FLOAT16_INT8_FEATURES,
                                                     &model, VK_TRUE};
    VkPhysicalDevice16BitStorageFeatures storage{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_16BIT_STORAGE_FEATURES, &halves,
                                                 VK_TRUE};
    VkPhysicalDeviceSubgroupSizeControlFeatures subgroups{
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_SIZE_CONTROL_FEATURES,
        .pNext = &storage,
        .computeFullSubgroups = VK_TRUE};
};

// What tracing rays needs beyond Vulkan 1.1. Each of these extensions implies its first feature.
struct RayFeatures {
    static constexpr std::array kExtensions{VK_KHR_RAY_QUERY_EXTENSION_NAME,
                                            VK_KHR_RAY_TRACING_PIPELINE_EXTENSION_NAME,
                                            VK_KHR_ACCELERATION_STRUCTURE_EXTENSION_NAME,
                                            VK_KHR_DEFERRED_HOST_OPERATIONS_EXTENSION_NAME,
                                            VK_KHR_BUFFER_DEVICE_ADDRESS_EXTENSION_NAME,
                                            VK_EXT_DESCRIPTOR_INDEXING_EXTENSION_NAME,
                                            VK_KHR_SPIRV_1_4_EXTENSION_NAME,
                                            VK_KHR_SHADER_FLOAT_CONTROLS_EXTENSION_NAME};

    // Returns the new head of the chain.
    const void* enable(const void* chain, std::vector<const char*>& extensions) {
        for (const std::string_view name : kExtensions) {
            if (std::ranges::find(extensions, name) == extensions.end()) extensions.push_back(name.data());
        }
        addresses.pNext = const_cast<void*>(chain);
        return &pipelines;
    }

    VkPhysicalDeviceBufferDeviceAddressFeatures addresses{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES, nullptr, VK_TRUE};
    VkPhysicalDeviceAccelerationStructureFeaturesKHR structures{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_FEATURES_KHR, &addresses, VK_TRUE};
    VkPhysicalDeviceRayQueryFeaturesKHR queries{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_QUERY_FEATURES_KHR, &structures,
                                                VK_TRUE};
    VkPhysicalDeviceRayTracingPipelineFeaturesKHR pipelines{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_FEATURES_KHR, &queries, VK_TRUE};
};

}  // namespace

void check(VkResult result, const char* call) {
    if (result != VK_SUCCESS) throw std::runtime_error(std::string(call) + " failed: " + describe(result));
}

Device::Cleanups::~Cleanups() { runAllBut(0); }

void Device::Cleanups::runAllBut(size_t keptCount) {
    for (; stack_.size() > keptCount; stack_.pop_back()) stack_.back()();
}

void Device::Cleanups::add(std::function<void()> cleanup) { stack_.push_back(std::move(cleanup)); }

Device::Device(std::vector<std::string>* validationMessages, Output output, Features features) {
    createInstance(validationMessages, output, features);
    choosePhysicalDevice();
    // The system's validation layer may be older than these matrices, and would take them for errors.
    hasCooperativeMatrices_ = features == Features::Few && validationMessages == nullptr &&
                              hasExtension(VK_KHR_COOPERATIVE_MATRIX_EXTENSION_NAME);
    createDevice(output, features);
    createCommandBuffer();
}

void Device::createInstance(std::vector<std::string>* validationMessages, Output output, Features features) {
    const VkApplicationInfo application{
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
        .apiVersion = features == Features::All ? VK_API_VERSION_1_3 : VK_API_VERSION_1_1};
    const char* layer = "VK_LAYER_KHRONOS_validation";
    std::vector<const char*> extensions;
    if (output == Output::XcbWindow) extensions = {VK_KHR_SURFACE_EXTENSION_NAME, "VK_KHR_xcb_surface"};
    // The loader offers it for any driver. It carries the validation layer's messages, and the names of pipelines.
    extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
    const uint32_t validationCount = validationMessages != nullptr ? 1 : 0;
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    .pApplicationInfo = &application,
                                    .enabledLayerCount = validationCount,
                                    .ppEnabledLayerNames = &layer,
                                    .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                                    .ppEnabledExtensionNames = extensions.data()};
    check(vkCreateInstance(&info, nullptr, &instance_), "vkCreateInstance");
    cleanups_.add([instance = instance_] { vkDestroyInstance(instance, nullptr); });
    if (validationMessages == nullptr) return;
    VkDebugUtilsMessengerEXT messenger = createMessenger(instance_, validationMessages);
    cleanups_.add([instance = instance_, messenger] { destroyMessenger(instance, messenger); });
}

void Device::choosePhysicalDevice() {
    const auto devices = enumerate<VkPhysicalDevice>(vkEnumeratePhysicalDevices, instance_);
    if (devices.empty()) throw std::runtime_error("the loader found no Vulkan device (check VK_ICD_FILENAMES)");
    physicalDevice_ = devices.front();
    vkGetPhysicalDeviceProperties(physicalDevice_, &properties_);
    extensions_ = enumerate<VkExtensionProperties>(vkEnumerateDeviceExtensionProperties, physicalDevice_, nullptr);

    const auto families = enumerate<VkQueueFamilyProperties>(vkGetPhysicalDeviceQueueFamilyProperties, physicalDevice_);
    constexpr VkQueueFlags kNeeded = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    while (queueFamily_ < families.size() && (families[queueFamily_].queueFlags & kNeeded) != kNeeded) ++queueFamily_;
    require(queueFamily_ < families.size(), "a queue for graphics and compute");
}

// Enables what any scene may use, where it is offered; a scene then requires what it needs.
void Device::createDevice(Output output, Features features) {
    VkPhysicalDeviceFeatures offered;
    vkGetPhysicalDeviceFeatures(physicalDevice_, &offered);
    features_.occlusionQueryPrecise = offered.occlusionQueryPrecise;
    features_.depthClamp = offered.depthClamp;
    features_.depthBounds = offered.depthBounds;
    features_.pipelineStatisticsQuery = offered.pipelineStatisticsQuery;
    std::vector<const char*> extensions;
    if (hasExtension(VK_EXT_SHADER_STENCIL_EXPORT_EXTENSION_NAME)) {
        extensions.push_back(VK_EXT_SHADER_STENCIL_EXPORT_EXTENSION_NAME);
    }
    // The extension implies its first feature.
    const VkPhysicalDeviceConditionalRenderingFeaturesEXT conditional{
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT, .conditionalRendering = VK_TRUE};
    const bool hasConditional = hasExtension(VK_EXT_CONDITIONAL_RENDERING_EXTENSION_NAME);
    if (hasConditional) extensions.push_back(VK_EXT_CONDITIONAL_RENDERING_EXTENSION_NAME);
    if (output == Output::XcbWindow) {
        require(hasExtension(VK_KHR_SWAPCHAIN_EXTENSION_NAME), VK_KHR_SWAPCHAIN_EXTENSION_NAME);
        extensions.push_back(VK_KHR_SWAPCHAIN_EXTENSION_NAME);
    }
    const void* chain = hasConditional ? &conditional : nullptr;
    MatrixFeatures matrices;
    if (hasCooperativeMatrices_) chain = matrices.enable(chain, extensions);
    // So does this one its first two.
    const VkPhysicalDeviceMeshShaderFeaturesEXT mesh{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT,
                                                     const_cast<void*>(chain), VK_TRUE, VK_TRUE};
    if (features == Features::Few && hasExtension(VK_EXT_MESH_SHADER_EXTENSION_NAME)) {
        extensions.insert(extensions.end(), {VK_EXT_MESH_SHADER_EXTENSION_NAME, VK_KHR_SPIRV_1_4_EXTENSION_NAME,
                                             VK_KHR_SHADER_FLOAT_CONTROLS_EXTENSION_NAME});
        chain = &mesh;
    }
    RayFeatures rays;
    hasRays_ = features == Features::Few &&
               std::ranges::all_of(RayFeatures::kExtensions, [&](const char* name) { return hasExtension(name); });
    if (hasRays_) chain = rays.enable(chain, extensions);
    CoreFeatures all;
    if (features == Features::All) {
        require(properties_.apiVersion >= VK_API_VERSION_1_3, "Vulkan 1.3");
        if (hasExtension(VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME)) {
            extensions.push_back(VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME);
        }
        vkGetPhysicalDeviceFeatures2(physicalDevice_, &all.head);
        all.head.features.robustBufferAccess = VK_FALSE;
        all.vulkan13.robustImageAccess = VK_FALSE;
        features_ = all.head.features;
        chain = &all.vulkan11;
    }

    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                        .queueFamilyIndex = queueFamily_,
                                        .queueCount = 1,
                                        .pQueuePriorities = &priority};
    const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .pNext = chain,
                                  .queueCreateInfoCount = 1,
                                  .pQueueCreateInfos = &queue,
                                  .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                                  .ppEnabledExtensionNames = extensions.data(),
                                  .pEnabledFeatures = &features_};
    check(vkCreateDevice(physicalDevice_, &info, nullptr, &device_), "vkCreateDevice");
    cleanups_.add([device = device_] { vkDestroyDevice(device, nullptr); });
    vkGetDeviceQueue(device_, queueFamily_, 0, &queue_);
}

void Device::createCommandBuffer() {
    const VkCommandPoolCreateInfo pool{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                       .queueFamilyIndex = queueFamily_};
    commandPool_ = create(vkCreateCommandPool, vkDestroyCommandPool, pool, "vkCreateCommandPool");
    const VkCommandBufferAllocateInfo buffer{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = commandPool_, .commandBufferCount = 1};
    check(vkAllocateCommandBuffers(device_, &buffer, &commandBuffer_), "vkAllocateCommandBuffers");
    const VkFenceCreateInfo fence{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    fence_ = create(vkCreateFence, vkDestroyFence, fence, "vkCreateFence");
}

void Device::withTemporaries(const std::function<void()>& work) {
    const size_t keptCount = cleanups_.count();
    work();
    cleanups_.runAllBut(keptCount);
}

VkDeviceMemory Device::allocate(const VkMemoryRequirements& requirements, VkMemoryPropertyFlags properties,
                                bool hasAddress) {
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(physicalDevice_, &memory);
    const auto suits = [&](uint32_t type) {
        return (requirements.memoryTypeBits >> type & 1) != 0 &&
               (memory.memoryTypes[type].propertyFlags & properties) == properties;
    };
    uint32_t type = 0;
    while (type < memory.memoryTypeCount && !suits(type)) ++type;
    require(type < memory.memoryTypeCount, "a suitable memory type");
    const VkMemoryAllocateFlagsInfo addressed{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                              .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    const VkMemoryAllocateInfo info{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                    .pNext = hasAddress ? &addressed : nullptr,
                                    .allocationSize = requirements.size,
                                    .memoryTypeIndex = type};
    return create(vkAllocateMemory, vkFreeMemory, info, "vkAllocateMemory");
}

void Device::run(const std::function<void(VkCommandBuffer)>& record) {
    check(vkResetCommandPool(device_, commandPool_, 0), "vkResetCommandPool");
    const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                         .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    check(vkBeginCommandBuffer(commandBuffer_, &begin), "vkBeginCommandBuffer");
    record(commandBuffer_);
    check(vkEndCommandBuffer(commandBuffer_), "vkEndCommandBuffer");

    const VkSubmitInfo submit{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commandBuffer_};
    check(vkQueueSubmit(queue_, 1, &submit, fence_), "vkQueueSubmit");
    check(vkWaitForFences(device_, 1, &fence_, VK_TRUE, UINT64_MAX), "vkWaitForFences");
    check(vkResetFences(device_, 1, &fence_), "vkResetFences");
}

VkFormat Device::depthStencilFormat() const {
    VkFormatProperties packed;
    vkGetPhysicalDeviceFormatProperties(physicalDevice_, VK_FORMAT_D24_UNORM_S8_UINT, &packed);
    const bool offered = (packed.optimalTilingFeatures & VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT) != 0;
    return offered ? VK_FORMAT_D24_UNORM_S8_UINT : VK_FORMAT_D32_SFLOAT_S8_UINT;
}

DriverInfo Device::driverInfo() const {
    VkPhysicalDeviceDriverProperties driver{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    if (properties_.apiVersion >= VK_API_VERSION_1_1 && hasExtension(VK_KHR_DRIVER_PROPERTIES_EXTENSION_NAME)) {
        VkPhysicalDeviceProperties2 all{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, .pNext = &driver};
        vkGetPhysicalDeviceProperties2(physicalDevice_, &all);
    }
    if (driver.driverInfo[0] != '\0') return {properties_.deviceName, driver.driverInfo};
    const uint32_t version = properties_.driverVersion;
    return {properties_.deviceName, std::to_string(VK_API_VERSION_MAJOR(version)) + "." +
                                        std::to_string(VK_API_VERSION_MINOR(version)) + "." +
                                        std::to_string(VK_API_VERSION_PATCH(version))};
}

bool Device::hasExtension(const char* name) const {
    for (const VkExtensionProperties& extension : extensions_) {
        if (std::strcmp(extension.extensionName, name) == 0) return true;
    }
    return false;
}

void Device::require(bool offered, const char* what) const {
    if (!offered) throw std::runtime_error(std::string(properties_.deviceName) + " does not offer " + what);
}

}  // namespace gallery
