#include "api/entry_point_lookup.h"

#include <algorithm>

#include "api/device/device.h"
#include "api/device/instance.h"
#include "api/entry_points.h"

namespace frisket::api {
namespace {

const EntryPoint* findEntryPoint(const char* name) {
    if (!name) return nullptr;
    const std::span<const EntryPoint> table = entryPoints();
    const auto found = std::ranges::lower_bound(table, std::string_view(name), {}, &EntryPoint::name);
    return found != table.end() && found->name == name ? &*found : nullptr;
}

PFN_vkVoidFunction functionIfProvided(const EntryPoint& entry, const ExtensionSet& extensions,
                                      uint32_t version = kApiVersion) {
    const bool isCore = entry.coreVersion != 0 && entry.coreVersion <= version;
    return isCore || (entry.extensions & extensions).any() ? entry.function : nullptr;
}

ExtensionSet allDeviceExtensions() {
    ExtensionSet extensions;
    for (const ExtensionInfo& info : extensionInfos()) {
        if (!info.isInstance) extensions |= bit(info.id);
    }
    return extensions;
}

// An instance gives out the commands of every device extension, since any device may come to enable it.
ExtensionSet availableExtensions(const Instance& instance) {
    static const ExtensionSet kOfDevices = allDeviceExtensions();
    return instance.extensions() | kOfDevices;
}

}  // namespace

PFN_vkVoidFunction getInstanceProcAddr(VkInstance instance, const char* name) {
    const EntryPoint* entry = findEntryPoint(name);
    if (!entry) return nullptr;
    if (entry->level == CommandLevel::Global || entry->name == "vkGetInstanceProcAddr") return entry->function;
    return instance ? functionIfProvided(*entry, availableExtensions(*Instance::from(instance))) : nullptr;
}

PFN_vkVoidFunction getPhysicalDeviceProcAddr(VkInstance instance, const char* name) {
    const EntryPoint* entry = findEntryPoint(name);
    return entry && entry->level == CommandLevel::PhysicalDevice ? getInstanceProcAddr(instance, name) : nullptr;
}

PFN_vkVoidFunction getDeviceProcAddr(VkDevice handle, const char* name) {
    const EntryPoint* entry = findEntryPoint(name);
    if (!entry || entry->level != CommandLevel::Device) return nullptr;
    const Device& device = deviceOf(handle);
    // Only maintenance5 forbids handing out the commands of a later version than the application asked for.
    const uint32_t version = device.features().maintenance5 ? device.instance().apiVersion() : kApiVersion;
    return functionIfProvided(*entry, device.extensions() | device.instance().extensions(), version);
}

}  // namespace frisket::api
