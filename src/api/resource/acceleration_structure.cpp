// Acceleration structures, and the commands that work on them on the host. A device address is a host address, so those
// differ from the device's only in how an instance names its structure.
#include "api/resource/acceleration_structure.h"

#include "api/core/device_limit.h"
#include "api/device/device.h"
#include "api/device/driver_uuid.h"
#include "api/entry_points.h"
#include "api/resource/buffer.h"
#include "exec/device_address.h"
#include "format/format_info.h"

namespace frisket::api {
namespace {

using BuildInfo = VkAccelerationStructureBuildGeometryInfoKHR;

const std::byte* bytesAt(VkDeviceOrHostAddressConstKHR address) {
    return static_cast<const std::byte*>(address.hostAddress);
}

const VkAccelerationStructureGeometryKHR& geometryOf(const BuildInfo& info, uint32_t index) {
    return info.pGeometries ? info.pGeometries[index] : *info.ppGeometries[index];
}

accel::ItemKind kindOf(const BuildInfo& info) {
    if (info.type == VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR) return accel::ItemKind::Instances;
    const bool hasBoxes = info.geometryCount != 0 && geometryOf(info, 0).geometryType == VK_GEOMETRY_TYPE_AABBS_KHR;
    return hasBoxes ? accel::ItemKind::Boxes : accel::ItemKind::Triangles;
}

const std::byte* locateHandle(uint64_t reference) {
    return storageOf(reinterpret_cast<VkAccelerationStructureKHR>(reference)).data();
}

// The specification has serialised data name structures by their addresses. Programs that build on the host put in
// handles, as they do in their instances. The first word tells the two apart.
const std::byte* locateHandleOrAddress(uint64_t reference) {
    const auto* target = reinterpret_cast<const std::byte*>(reference);
    return target && loadUnaligned<uintptr_t>(target) == ICD_LOADER_MAGIC ? locateHandle(reference) : target;
}

accel::Geometry readTriangles(const VkAccelerationStructureGeometryTrianglesDataKHR& triangles) {
    if (!(formatFeatures(triangles.vertexFormat).buffer &
          VK_FORMAT_FEATURE_2_ACCELERATION_STRUCTURE_VERTEX_BUFFER_BIT_KHR))
        fail(VK_ERROR_UNKNOWN, "an acceleration structure cannot have vertices of format %u", triangles.vertexFormat);
    const bool hasIndices = triangles.indexType != VK_INDEX_TYPE_NONE_KHR;
    return {.data = bytesAt(triangles.vertexData),
            .strideBytes = triangles.vertexStride,
            .vertexFormat = triangles.vertexFormat,
            .indexBytes = hasIndices ? (triangles.indexType == VK_INDEX_TYPE_UINT16 ? 2U : 4U) : 0U,
            .indices = bytesAt(triangles.indexData),
            .transform = bytesAt(triangles.transformData)};
}

accel::Geometry readGeometry(const VkAccelerationStructureGeometryKHR& source, accel::ItemKind kind, BuildPlace place) {
    const VkAccelerationStructureGeometryDataKHR& data = source.geometry;
    if (kind == accel::ItemKind::Triangles && source.geometryType == VK_GEOMETRY_TYPE_TRIANGLES_KHR)
        return readTriangles(data.triangles);
    if (kind == accel::ItemKind::Boxes && source.geometryType == VK_GEOMETRY_TYPE_AABBS_KHR)
        return {.data = bytesAt(data.aabbs.data), .strideBytes = data.aabbs.stride};
    if (kind != accel::ItemKind::Instances || source.geometryType != VK_GEOMETRY_TYPE_INSTANCES_KHR)
        fail(VK_ERROR_UNKNOWN, "a geometry of type %u does not belong in its acceleration structure",
             source.geometryType);
    const bool holdsPointers = data.instances.arrayOfPointers != VK_FALSE;
    return {.data = bytesAt(data.instances.data),
            .strideBytes = holdsPointers ? sizeof(void*) : sizeof(VkAccelerationStructureInstanceKHR),
            .holdsPointers = holdsPointers,
            .locate = place == BuildPlace::Host ? &locateHandle : nullptr};
}

// The work is shared among the device's own threads, so nothing is gained by deferring it.
VkResult resultOfHostCommand(VkDeferredOperationKHR operation) {
    return operation ? VK_OPERATION_NOT_DEFERRED_KHR : VK_SUCCESS;
}

}  // namespace

AccelerationStructure::AccelerationStructure(const VkAccelerationStructureCreateInfoKHR& info)
    : buffer_(Buffer::from(info.buffer)), offsetBytes_(info.offset), sizeBytes_(info.size) {
    if (offsetBytes_ > buffer_->sizeBytes() || sizeBytes_ > buffer_->sizeBytes() - offsetBytes_)
        fail(VK_ERROR_UNKNOWN, "an acceleration structure reaches beyond its buffer");
}

AccelerationStructure::AccelerationStructure(const VkAccelerationStructureCreateInfo2KHR& info)
    : offsetBytes_(info.addressRange.address), sizeBytes_(info.addressRange.size) {}

accel::Storage AccelerationStructure::storage() const {
    return {buffer_ ? buffer_->data(offsetBytes_) : frisket::bytesAt(offsetBytes_), sizeBytes_};
}

accel::Storage storageOf(VkAccelerationStructureKHR structure) {
    return structure ? AccelerationStructure::from(structure)->storage() : accel::Storage();
}

std::vector<accel::Geometry> readGeometries(const BuildInfo& info,
                                            const VkAccelerationStructureBuildRangeInfoKHR* ranges, BuildPlace place) {
    requireWithinLimit(info.geometryCount, accel::kMaxGeometries, "maxGeometryCount");
    if (kindOf(info) == accel::ItemKind::Instances && info.geometryCount > 1)
        fail(VK_ERROR_UNKNOWN, "a top-level acceleration structure has more than one geometry");
    std::vector<accel::Geometry> geometries;
    for (uint32_t i = 0; i < info.geometryCount; ++i) {
        accel::Geometry& geometry = geometries.emplace_back(readGeometry(geometryOf(info, i), kindOf(info), place));
        geometry.isOpaque = (geometryOf(info, i).flags & VK_GEOMETRY_OPAQUE_BIT_KHR) != 0;
        if (ranges) geometry.range = ranges[i];
    }
    return geometries;
}

// Every structure can be updated and compacted, and is built in the same way, so the flags change nothing.
accel::Build readBuild(const BuildInfo& info, std::span<const accel::Geometry> geometries) {
    const bool updates = info.mode == VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR;
    if (updates && !info.srcAccelerationStructure) fail(VK_ERROR_UNKNOWN, "an update has no source structure");
    return {.kind = kindOf(info),
            .geometries = geometries,
            .target = storageOf(info.dstAccelerationStructure),
            .source = updates ? storageOf(info.srcAccelerationStructure).data() : nullptr,
            .scratch = static_cast<std::byte*>(info.scratchData.hostAddress)};
}

accel::Version structureVersion() { return accel::Version::of(driverUuid()); }

VkResult createAccelerationStructureKHR(VkDevice device, const VkAccelerationStructureCreateInfoKHR* info,
                                        const VkAllocationCallbacks* allocator, VkAccelerationStructureKHR* structure) {
    return create<AccelerationStructure>(device, allocator, structure, *info);
}

VkResult createAccelerationStructure2KHR(VkDevice device, const VkAccelerationStructureCreateInfo2KHR* info,
                                         const VkAllocationCallbacks* allocator,
                                         VkAccelerationStructureKHR* structure) {
    return create<AccelerationStructure>(device, allocator, structure, *info);
}

void destroyAccelerationStructureKHR(VkDevice device, VkAccelerationStructureKHR structure,
                                     const VkAllocationCallbacks* allocator) {
    destroy<AccelerationStructure>(device, structure, allocator);
}

VkDeviceAddress getAccelerationStructureDeviceAddressKHR(VkDevice,
                                                         const VkAccelerationStructureDeviceAddressInfoKHR* info) {
    return reinterpret_cast<VkDeviceAddress>(storageOf(info->accelerationStructure).data());
}

// An update needs no scratch memory, but programs make a buffer of whatever size they are told, and none can be empty.
void getAccelerationStructureBuildSizesKHR(VkDevice, VkAccelerationStructureBuildTypeKHR, const BuildInfo* info,
                                           const uint32_t* maxCounts, VkAccelerationStructureBuildSizesInfoKHR* sizes) {
    uint64_t count = 0;
    for (const uint32_t geometryCount : std::span(maxCounts, info->geometryCount)) count += geometryCount;
    sizes->accelerationStructureSize = accel::maxStructureBytes(kindOf(*info), count);
    sizes->buildScratchSize = accel::scratchBytes(count);
    sizes->updateScratchSize = accel::scratchBytes(0);
}

void getDeviceAccelerationStructureCompatibilityKHR(VkDevice, const VkAccelerationStructureVersionInfoKHR* info,
                                                    VkAccelerationStructureCompatibilityKHR* compatibility) {
    *compatibility = loadUnaligned<accel::Version>(info->pVersionData) == structureVersion()
                         ? VK_ACCELERATION_STRUCTURE_COMPATIBILITY_COMPATIBLE_KHR
                         : VK_ACCELERATION_STRUCTURE_COMPATIBILITY_INCOMPATIBLE_KHR;
}

VkResult buildAccelerationStructuresKHR(VkDevice device, VkDeferredOperationKHR operation, uint32_t count,
                                        const BuildInfo* infos,
                                        const VkAccelerationStructureBuildRangeInfoKHR* const* ranges) {
    std::vector<std::vector<accel::Geometry>> geometries(count);
    std::vector<accel::Build> builds;
    for (uint32_t i = 0; i < count; ++i) {
        geometries[i] = readGeometries(infos[i], ranges[i], BuildPlace::Host);
        builds.push_back(readBuild(infos[i], geometries[i]));
    }
    deviceOf(device).noteHostWrite();
    accel::runBuilds(builds, deviceOf(device).threads());
    return resultOfHostCommand(operation);
}

VkResult copyAccelerationStructureKHR(VkDevice device, VkDeferredOperationKHR operation,
                                      const VkCopyAccelerationStructureInfoKHR* info) {
    deviceOf(device).noteHostWrite();
    accel::copyStructure(storageOf(info->src).data(), storageOf(info->dst));
    return resultOfHostCommand(operation);
}

VkResult copyAccelerationStructureToMemoryKHR(VkDevice, VkDeferredOperationKHR operation,
                                              const VkCopyAccelerationStructureToMemoryInfoKHR* info) {
    accel::serialize(storageOf(info->src).data(), structureVersion(), static_cast<std::byte*>(info->dst.hostAddress));
    return resultOfHostCommand(operation);
}

VkResult copyMemoryToAccelerationStructureKHR(VkDevice device, VkDeferredOperationKHR operation,
                                              const VkCopyMemoryToAccelerationStructureInfoKHR* info) {
    deviceOf(device).noteHostWrite();
    accel::deserialize(bytesAt(info->src), structureVersion(), &locateHandleOrAddress, storageOf(info->dst));
    return resultOfHostCommand(operation);
}

VkResult writeAccelerationStructuresPropertiesKHR(VkDevice, uint32_t count,
                                                  const VkAccelerationStructureKHR* structures, VkQueryType type,
                                                  size_t /*sizeBytes*/, void* data, size_t strideBytes) {
    for (uint32_t i = 0; i < count; ++i) {
        storeUnaligned(static_cast<std::byte*>(data) + i * strideBytes,
                       accel::queryStructure(storageOf(structures[i]).data(), type));
    }
    return VK_SUCCESS;
}

}  // namespace frisket::api
