// Copies of structures: clones, compacted ones, and the serialised form that a program may keep in a file.
#pragma once

#include <vulkan/vulkan_core.h>

#include "accel/geometry.h"
#include "base/hash.h"

namespace frisket::accel {

// Throws unless a structure of that size fits.
void requireRoom(Storage target, uint64_t sizeBytes);

// All of these throw if the source has not been built.

// A structure has no gaps, so a compacted copy differs from a clone only in the room that the program gives it.
void copyStructure(const std::byte* source, Storage target);

// The answer to a query of one of the VK_QUERY_TYPE_ACCELERATION_STRUCTURE types.
uint64_t queryStructure(const std::byte* source, VkQueryType type);

// Serialised data starts with these two UUIDs.
struct Version {
    Hash128 driver;
    Hash128 layout;

    static Version of(Hash128 driver);
    bool operator==(const Version&) const = default;
};

void serialize(const std::byte* source, const Version& version, std::byte* target);
// Throws, and leaves no structure in the target, unless the bytes are those of a sound structure of this version. The
// references to bottom-level structures are the program's to get right. `locate` may be null.
void deserialize(const std::byte* source, const Version& version, Locate* locate, Storage target);

}  // namespace frisket::accel
