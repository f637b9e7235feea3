// The table of entry points that vkGetInstanceProcAddr and vkGetDeviceProcAddr search.
#pragma once

#include <span>
#include <string_view>

#include "api/core/capabilities.h"

namespace frisket::api {

// What a command's first parameter is, or belongs to.
enum class CommandLevel : uint8_t { Global, Instance, PhysicalDevice, Device };

struct EntryPoint {
    std::string_view name;
    PFN_vkVoidFunction function;
    CommandLevel level;
    uint32_t coreVersion;     // the first version of Vulkan that has it, or zero
    ExtensionSet extensions;  // any one of them provides it
};

// Ordered by name.
std::span<const EntryPoint> entryPoints();

// The loader's way to commands that it does not know: null unless the command takes a physical device.
PFN_vkVoidFunction getPhysicalDeviceProcAddr(VkInstance instance, const char* name);

}  // namespace frisket::api
