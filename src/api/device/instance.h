// The instance, which owns the physical device and the debug messengers.
#pragma once

#include "api/core/capabilities.h"
#include "api/core/object.h"
#include "api/device/debug_utils.h"
#include "api/device/physical_device.h"
#include "api/device/workarounds.h"

namespace frisket::api {

class Instance : public Object<Instance, VkInstance> {
public:
    Instance(const VkInstanceCreateInfo& info, const HostAllocator& allocator);
    ~Instance();

    static bool isAnyAlive();

    const HostAllocator& allocator() const { return allocator_; }
    const ExtensionSet& extensions() const { return extensions_; }
    // The version of Vulkan that the application asked for.
    uint32_t apiVersion() const { return apiVersion_; }
    const Workarounds& workarounds() const { return workarounds_; }
    PhysicalDevice& physicalDevice() { return physicalDevice_; }
    Messengers& messengers() { return messengers_; }

private:
    HostAllocator allocator_;
    ExtensionSet extensions_;
    uint32_t apiVersion_ = VK_API_VERSION_1_0;
    Workarounds workarounds_;
    PhysicalDevice physicalDevice_{*this};
    Messengers messengers_;
};

}  // namespace frisket::api
