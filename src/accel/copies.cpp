// The serialised form:
//
//     Preamble | a reference for each instance, in the order of the build | checksum | the structure's own bytes
#include "accel/copies.h"

#include <cinttypes>
#include <cstring>

#include "accel/soundness.h"
#include "base/error.h"

namespace frisket::accel {
namespace {

// As "Copying Acceleration Structures" lays it down.
struct Preamble {
    Version version;
    uint64_t serializedBytes;
    uint64_t structureBytes;
    uint64_t referenceCount;
};
static_assert(sizeof(Preamble) == 2 * VK_UUID_SIZE + 3 * sizeof(uint64_t));

constexpr uint64_t referenceOffsetBytes(uint64_t index) { return sizeof(Preamble) + index * sizeof(uint64_t); }
constexpr uint64_t structureOffsetBytes(uint64_t referenceCount) {
    return referenceOffsetBytes(referenceCount) + sizeof(Hash128);
}

Structure builtStructure(const std::byte* data) {
    const Structure structure(data);
    if (data == nullptr || !structure.header().isBuilt())
        fail(VK_ERROR_UNKNOWN, "an acceleration structure is copied or queried before it is built");
    return structure;
}

std::span<Instance> instancesOf(Structure structure) {
    return {structure.instances(), structure.kind() == ItemKind::Instances ? structure.header().itemCount : 0};
}

uint64_t referenceCount(Structure structure) {
    return structure.kind() == ItemKind::Instances ? structure.header().inputCount : 0;
}

uint64_t serializedBytes(Structure structure) {
    return structureOffsetBytes(referenceCount(structure)) + structure.sizeBytes();
}

// Null if the bytes are sound, and otherwise what is wrong with them.
const char* load(const std::byte* source, const Preamble& preamble, Storage target) {
    if (preamble.referenceCount > kMaxInstances || preamble.structureBytes < sizeof(Header) ||
        preamble.structureBytes > preamble.serializedBytes ||
        preamble.serializedBytes - preamble.structureBytes != structureOffsetBytes(preamble.referenceCount)) {
        return "its sizes do not add up";
    }
    if (preamble.structureBytes > target.size()) return "it is larger than its destination";
    const Storage bytes = target.first(preamble.structureBytes);
    std::memcpy(bytes.data(), source + structureOffsetBytes(preamble.referenceCount), bytes.size());
    const auto checksum = loadUnaligned<Hash128>(source + referenceOffsetBytes(preamble.referenceCount));
    if (checksum != hashBytes(bytes.data(), bytes.size())) return "its checksum is wrong";
    if (const char* fault = findFault(bytes)) return fault;
    return referenceCount(Structure(bytes.data())) == preamble.referenceCount ? nullptr : "it lacks references";
}

}  // namespace

void requireRoom(Storage target, uint64_t sizeBytes) {
    if (sizeBytes <= target.size()) return;
    fail(VK_ERROR_UNKNOWN, "an acceleration structure needs at least %" PRIu64 " bytes, but was created with %zu",
         sizeBytes, target.size());
}

void copyStructure(const std::byte* source, Storage target) {
    const uint64_t sizeBytes = builtStructure(source).sizeBytes();
    requireRoom(target, sizeBytes);
    std::memmove(target.data(), source, sizeBytes);
}

uint64_t queryStructure(const std::byte* source, VkQueryType type) {
    const Structure structure = builtStructure(source);
    switch (type) {
        case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR: return serializedBytes(structure);
        case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR:
            return referenceCount(structure);
        default: return structure.sizeBytes();
    }
}

Version Version::of(Hash128 driver) { return {driver, Hasher().add(Header::kMagic).finish()}; }

void serialize(const std::byte* source, const Version& version, std::byte* target) {
    const Structure structure = builtStructure(source);
    const uint64_t count = referenceCount(structure);
    storeUnaligned(target, Preamble{version, serializedBytes(structure), structure.sizeBytes(), count});
    // An inactive instance has a null reference.
    std::memset(target + referenceOffsetBytes(0), 0, count * sizeof(uint64_t));
    for (const Instance& instance : instancesOf(structure))
        storeUnaligned(target + referenceOffsetBytes(instance.instanceIndex), instance.reference);
    storeUnaligned(target + referenceOffsetBytes(count), hashBytes(source, structure.sizeBytes()));
    std::memcpy(target + structureOffsetBytes(count), source, structure.sizeBytes());
}

void deserialize(const std::byte* source, const Version& version, Locate* locate, Storage target) {
    requireRoom(target, sizeof(Header));
    const Structure structure(target.data());
    const auto preamble = loadUnaligned<Preamble>(source);
    const bool isOurs = preamble.version == version;
    if (const char* fault = isOurs ? load(source, preamble, target) : "it is from another driver or version") {
        structure.header() = {};
        fail(VK_ERROR_UNKNOWN, "cannot deserialize an acceleration structure: %s", fault);
    }
    for (Instance& instance : instancesOf(structure)) {
        instance.reference = loadUnaligned<uint64_t>(source + referenceOffsetBytes(instance.instanceIndex));
        instance.structure = locate ? locate(instance.reference) : reinterpret_cast<std::byte*>(instance.reference);
    }
}

}  // namespace frisket::accel
