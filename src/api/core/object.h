// What all Vulkan objects share: handles, allocation callbacks, creation and destruction.
//
// An entry point is a plain function in frisket::api, named as in Vulkan less the "vk" (createQueryPool, cmdDraw,
// createSwapchainKHR; an alias goes to its core name) and declared by the generated api/entry_points.h. It reports a
// failure by throwing: api/guard.h turns that into a VkResult, or into the failure of the command buffer.
#pragma once

#include <vulkan/vk_icd.h>
#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

namespace frisket::api {

class Device;

// A handle is the address of this part of its object.
class ObjectBase {
public:
    struct PrivateDatum {
        uint64_t slotId;
        uint64_t value;
    };

    ObjectBase() = default;
    ObjectBase(const ObjectBase&) = delete;
    ObjectBase& operator=(const ObjectBase&) = delete;

    // The loader keeps its dispatch table in the first word of a dispatchable object.
    VK_LOADER_DATA loaderData{ICD_LOADER_MAGIC};
    std::unique_ptr<std::vector<PrivateDatum>> privateData;
};

// class Buffer : public Object<Buffer, VkBuffer> has Buffer::from(handle), null for a null handle, and handle().
template <class Derived, class HandleType>
class Object : public ObjectBase {
public:
    using Handle = HandleType;

    static Derived* from(Handle handle) { return static_cast<Derived*>(reinterpret_cast<ObjectBase*>(handle)); }
    Handle handle() { return reinterpret_cast<Handle>(static_cast<ObjectBase*>(this)); }
};

// The application's allocation callbacks, or the C++ heap when it gave none.
class HostAllocator {
public:
    HostAllocator() = default;

    // The callbacks given to a command, or else those of the parent object.
    HostAllocator orOverride(const VkAllocationCallbacks* callbacks) const;

    void* allocate(size_t sizeBytes, size_t alignmentBytes, VkSystemAllocationScope scope) const;
    void free(void* memory) const;

    template <class T, VkSystemAllocationScope kScope = VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, class... Args>
    T* make(Args&&... args) const {
        void* memory = allocate(sizeof(T), alignof(T), kScope);
        try {
            return new (memory) T(std::forward<Args>(args)...);
        } catch (...) {
            free(memory);
            throw;
        }
    }

    template <class T>
    void destroy(T* object) const {
        if (!object) return;
        object->~T();
        free(object);
    }

private:
    VkAllocationCallbacks callbacks_{};
};

// The device defines these two.
Device& deviceOf(VkDevice device);
HostAllocator allocatorFor(VkDevice device, const VkAllocationCallbacks* callbacks);

// Makes T(Device&, args...), or T(args...) when T has no use for its device.
template <class T, class... Args>
VkResult create(VkDevice device, const VkAllocationCallbacks* callbacks, typename T::Handle* handle, Args&&... args) {
    *handle = VK_NULL_HANDLE;
    const HostAllocator allocator = allocatorFor(device, callbacks);
    if constexpr (std::is_constructible_v<T, Device&, Args...>) {
        *handle = allocator.make<T>(deviceOf(device), std::forward<Args>(args)...)->handle();
    } else {
        *handle = allocator.make<T>(std::forward<Args>(args)...)->handle();
    }
    return VK_SUCCESS;
}

template <class T>
void destroy(VkDevice device, typename T::Handle handle, const VkAllocationCallbacks* callbacks) {
    allocatorFor(device, callbacks).destroy(T::from(handle));
}

}  // namespace frisket::api
