#include "api/core/capabilities.h"

#include <algorithm>
#include <cstring>
#include <string_view>

#include "base/error.h"

namespace frisket::api {
namespace {

// Calls visit(field, address) for each member, in a chain of structures, that the table knows.
template <class Visit>
void forEachField(std::span<const StructureField> fields, const void* chain, Visit visit) {
    for (auto* link = static_cast<VkBaseOutStructure*>(const_cast<void*>(chain)); link; link = link->pNext) {
        for (const StructureField& field : fields) {
            if (field.structure == link->sType) visit(field, reinterpret_cast<std::byte*>(link) + field.offsetBytes);
        }
    }
}

void fillChain(std::span<const StructureField> fields, const void* flat, void* chain) {
    forEachField(fields, chain, [&](const StructureField& field, std::byte* member) {
        std::memcpy(member, static_cast<const std::byte*>(flat) + field.flatOffsetBytes, field.sizeBytes);
    });
}

VkBool32& flagOf(Features& features, const StructureField& field) {
    return *reinterpret_cast<VkBool32*>(reinterpret_cast<std::byte*>(&features) + field.flatOffsetBytes);
}

bool isOfKind(const ExtensionInfo& info, ExtensionKind kind) {
    return info.isInstance == (kind == ExtensionKind::Instance);
}

}  // namespace

ExtensionSet bit(Extension extension) { return ExtensionSet().set(static_cast<size_t>(extension)); }

// Listed once, so that a query for the count and the next for the items cannot fail apart. Mesa's device-select layer
// crashes if they do.
const std::vector<VkExtensionProperties>& supportedExtensions(ExtensionKind kind) {
    const auto list = [](ExtensionKind listed) {
        std::vector<VkExtensionProperties> extensions;
        for (const ExtensionInfo& info : extensionInfos()) {
            if (isOfKind(info, listed)) extensions.push_back(info.properties);
        }
        return extensions;
    };
    static const std::vector<VkExtensionProperties> kOfInstance = list(ExtensionKind::Instance);
    static const std::vector<VkExtensionProperties> kOfDevice = list(ExtensionKind::Device);
    return kind == ExtensionKind::Instance ? kOfInstance : kOfDevice;
}

ExtensionSet enableExtensions(ExtensionKind kind, std::span<const char* const> names) {
    const std::span<const ExtensionInfo> infos = extensionInfos();
    ExtensionSet enabled;
    for (const char* name : names) {
        const auto found = std::ranges::find_if(infos, [&](const ExtensionInfo& info) {
            return isOfKind(info, kind) && std::string_view(name) == info.properties.extensionName;
        });
        if (found == infos.end()) fail(VK_ERROR_EXTENSION_NOT_PRESENT, "the extension %s is not supported", name);
        enabled |= bit(found->id);
    }
    return enabled;
}

Features enableFeatures(const VkDeviceCreateInfo& info) {
    VkPhysicalDeviceFeatures2 chain{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, const_cast<void*>(info.pNext)};
    if (info.pEnabledFeatures) chain.features = *info.pEnabledFeatures;

    Features supported = supportedFeatures();
    Features enabled;
    forEachField(featureFields(), &chain, [&](const StructureField& field, const std::byte* member) {
        if (*reinterpret_cast<const VkBool32*>(member) == VK_FALSE) return;
        if (!flagOf(supported, field))
            fail(VK_ERROR_FEATURE_NOT_PRESENT, "the feature %s is not supported", field.name);
        flagOf(enabled, field) = VK_TRUE;
    });
    return enabled;
}

void describe(const Features& features, VkPhysicalDeviceFeatures2& chain) {
    fillChain(featureFields(), &features, &chain);
}

void describe(const Properties& properties, VkPhysicalDeviceProperties2& chain) {
    fillChain(propertyFields(), &properties, &chain);
}

}  // namespace frisket::api
