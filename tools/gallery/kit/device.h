// A Vulkan instance, device and queue, and the owner of every object made from them.
#pragma once

#include <vulkan/vulkan_core.h>

#include <functional>
#include <string>
#include <vector>

namespace gallery {

// Throws std::runtime_error, naming `call`, unless it succeeded.
void check(VkResult result, const char* call);

struct DriverInfo {
    std::string deviceName;
    std::string driverVersion;
};

enum class Output : uint8_t { Memory, XcbWindow };

enum class Features : uint8_t {
    Few,  // Vulkan 1.1, and what the scenes use
    All,  // Vulkan 1.3, push descriptors, and every feature that is offered but the robust accesses
};

class Device {
public:
    // Opens the loader's first device. Given a list, runs under the validation layer and adds its complaints there.
    explicit Device(std::vector<std::string>* validationMessages = nullptr, Output output = Output::Memory,
                    Features features = Features::Few);

    operator VkDevice() const { return device_; }
    VkInstance instance() const { return instance_; }
    VkPhysicalDevice physicalDevice() const { return physicalDevice_; }
    uint32_t queueFamily() const { return queueFamily_; }
    VkQueue queue() const { return queue_; }

    // Calls a vkCreate* function. The object lives as long as the device.
    template <class Handle, class Info>
    Handle create(VkResult (*make)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                  void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*), const Info& info, const char* what) {
        Handle handle = VK_NULL_HANDLE;
        check(make(device_, &info, nullptr, &handle), what);
        return own(handle, destroy);
    }

    template <class Handle>
    Handle own(Handle handle, void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*)) {
        cleanups_.add([device = device_, handle, destroy] { destroy(device, handle, nullptr); });
        return handle;
    }

    // Destroys the objects that `work` creates when it returns.
    void withTemporaries(const std::function<void()>& work);

    VkDeviceMemory allocate(const VkMemoryRequirements& requirements, VkMemoryPropertyFlags properties,
                            bool hasAddress = false);

    // Records a command buffer, submits it and waits for its fence.
    void run(const std::function<void(VkCommandBuffer)>& record);

    // D24S8 where the driver offers it, else D32S8.
    VkFormat depthStencilFormat() const;
    DriverInfo driverInfo() const;
    const VkPhysicalDeviceLimits& limits() const { return properties_.limits; }
    const VkPhysicalDeviceFeatures& features() const { return features_; }
    bool hasExtension(const char* name) const;
    bool hasCooperativeMatrices() const { return hasCooperativeMatrices_; }
    // Whether ray queries and ray-tracing pipelines are enabled.
    bool hasRays() const { return hasRays_; }

    // Throws an error that names the driver and what it lacks, unless `offered`.
    void require(bool offered, const char* what) const;

private:
    // Runs in reverse order. As a member, it also runs when the device's constructor throws half way.
    class Cleanups {
    public:
        Cleanups() = default;
        Cleanups(const Cleanups&) = delete;
        Cleanups& operator=(const Cleanups&) = delete;
        ~Cleanups();
        void add(std::function<void()> cleanup);
        size_t count() const { return stack_.size(); }
        void runAllBut(size_t keptCount);

    private:
        std::vector<std::function<void()>> stack_;
    };

    void createInstance(std::vector<std::string>* validationMessages, Output output, Features features);
    void choosePhysicalDevice();
    void createDevice(Output output, Features features);
    void createCommandBuffer();

    Cleanups cleanups_;
    VkInstance instance_ = VK_NULL_HANDLE;
    VkPhysicalDevice physicalDevice_ = VK_NULL_HANDLE;
    VkPhysicalDeviceProperties properties_{};
    VkPhysicalDeviceFeatures features_{};
    std::vector<VkExtensionProperties> extensions_;
    bool hasCooperativeMatrices_ = false;
    uint32_t queueFamily_ = 0;
    bool hasRays_ = false;
    VkDevice device_ = VK_NULL_HANDLE;
    VkQueue queue_ = VK_NULL_HANDLE;
    VkCommandPool commandPool_ = VK_NULL_HANDLE;
    VkCommandBuffer commandBuffer_ = VK_NULL_HANDLE;
    VkFence fence_ = VK_NULL_HANDLE;
};

}  // namespace gallery
