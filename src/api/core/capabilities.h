// The extensions, features and properties that the driver offers, over tables generated from capabilities/.
#pragma once

#include <bitset>
#include <cstddef>
#include <span>
#include <vector>

#include "api/capability_types.h"

namespace frisket::api {

using ExtensionSet = std::bitset<static_cast<size_t>(Extension::Count)>;

ExtensionSet bit(Extension extension);

struct ExtensionInfo {
    VkExtensionProperties properties;
    Extension id;
    bool isInstance;
};

// A member of a Vulkan structure, and its place in the flat Features or Properties.
struct StructureField {
    VkStructureType structure;
    const char* name;
    uint16_t offsetBytes;
    uint16_t flatOffsetBytes;
    uint16_t sizeBytes;
};

std::span<const ExtensionInfo> extensionInfos();
std::span<const StructureField> featureFields();
std::span<const StructureField> propertyFields();
Features supportedFeatures();
Properties supportedProperties();

enum class ExtensionKind { Instance, Device };

const std::vector<VkExtensionProperties>& supportedExtensions(ExtensionKind kind);

// These two throw when asked for something that the driver lacks.
ExtensionSet enableExtensions(ExtensionKind kind, std::span<const char* const> names);
Features enableFeatures(const VkDeviceCreateInfo& info);

// Fill in a structure and all that is chained to it.
void describe(const Features& features, VkPhysicalDeviceFeatures2& chain);
void describe(const Properties& properties, VkPhysicalDeviceProperties2& chain);

}  // namespace frisket::api
