// The Vulkan device under test, and ownership of its objects.
#pragma once

#include <vulkan/vulkan.h>

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

namespace frisket::test {

// Throws unless the result is VK_SUCCESS.
void check(VkResult result, const char* caller = __builtin_FUNCTION());

// A Vulkan object that is destroyed with its last owner.
template <class Handle>
struct Owned {
    std::shared_ptr<std::remove_pointer_t<Handle>> owner;

    Handle get() const { return owner.get(); }
    operator Handle() const { return owner.get(); }
};

struct GpuOptions {
    // The system's validation layer may be older than the driver. With it the device is one of Vulkan 1.3, and has only
    // the extensions that the layer knows.
    bool validation = true;
    bool robustAccess = false;
    bool unrestrictedDepth = false;
};

// A device with every extension and feature that it offers. While one lives it is the one that gpu() returns,
// so a test that needs other options starts by declaring its own.
class Gpu {
public:
    explicit Gpu(const GpuOptions& options = {});
    // For another thread: the same device, with the objects that `owner` has cached so far. What this thread caches
    // later is its own, so that no lock of the kit orders the threads, except the one that a queue needs.
    explicit Gpu(const Gpu* owner);
    Gpu(const Gpu&) = delete;
    Gpu& operator=(const Gpu&) = delete;
    ~Gpu();

    // The object stored under `key`. `make` creates it on first use, and it lives as long as the device.
    template <class Make>
    auto cached(const std::string& key, Make make) {
        if (!cache_.contains(key)) cache_[key] = make().owner;
        return static_cast<decltype(make().get())>(cache_[key].get());
    }

    VkInstance instance = VK_NULL_HANDLE;
    VkPhysicalDevice physicalDevice = VK_NULL_HANDLE;
    VkDevice device = VK_NULL_HANDLE;
    VkQueue queue = VK_NULL_HANDLE;
    VkPhysicalDeviceProperties properties{};
    VkPhysicalDeviceFeatures features{};
    VkPipelineCache pipelineCache = VK_NULL_HANDLE;  // The kit creates its pipelines with this.
    std::shared_ptr<std::mutex> queueMutex = std::make_shared<std::mutex>();

private:
    void createInstance(bool validation);
    void createDevice(const GpuOptions& options);

    VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
    std::map<std::string, std::shared_ptr<void>> cache_;
    Gpu* outer_ = nullptr;
};

// This thread's innermost Gpu, or else the main thread's; when there is none, one that all tests of the program share.
Gpu& gpu();

// The command of a device extension, which the loader does not export.
#define EXTENSION(command) reinterpret_cast<PFN_##command>(vkGetDeviceProcAddr(gpu().device, #command))

template <class Handle>
using Destroy = void (*)(VkDevice, Handle, const VkAllocationCallbacks*);

template <class Handle>
Owned<Handle> own(Handle handle, Destroy<Handle> destroy) {
    return {{handle, [device = gpu().device, destroy](Handle owned) { destroy(device, owned, nullptr); }}};
}

// For example: create(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}).
template <class Info, class Handle>
Owned<Handle> create(VkResult (*make)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                     Destroy<Handle> destroy, const std::type_identity_t<Info>& info,
                     const char* caller = __builtin_FUNCTION()) {
    Handle handle = VK_NULL_HANDLE;
    check(make(gpu().device, &info, nullptr, &handle), caller);
    return own(handle, destroy);
}

// Calls a vkEnumerate... or vkGet... function twice: for the count, then for the items.
template <class Item, class Function, class... Arguments>
std::vector<Item> enumerate(Function function, Arguments... arguments) {
    uint32_t count = 0;
    check(function(arguments..., &count, nullptr));
    std::vector<Item> items(count);
    check(function(arguments..., &count, items.data()));
    return items;
}

// Host-visible, coherent memory.
Owned<VkDeviceMemory> allocateMemory(const VkMemoryRequirements& requirements);

}  // namespace frisket::test
