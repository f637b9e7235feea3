// An acceleration structure: a stretch of a buffer, which holds all of it (accel/structure.h).
#pragma once

#include <vector>

#include "accel/build.h"
#include "accel/copies.h"
#include "api/core/object.h"

namespace frisket::api {

class Buffer;

// Of a structure's device address, and so of the buffers that may hold one.
constexpr VkDeviceSize kStructureAlignmentBytes = 256;

class AccelerationStructure : public Object<AccelerationStructure, VkAccelerationStructureKHR> {
public:
    explicit AccelerationStructure(const VkAccelerationStructureCreateInfoKHR& info);
    explicit AccelerationStructure(const VkAccelerationStructureCreateInfo2KHR& info);

    accel::Storage storage() const;

private:
    const Buffer* buffer_ = nullptr;  // It may get its memory after the structure is created.
    VkDeviceSize offsetBytes_;        // Without a buffer, a device address.
    VkDeviceSize sizeBytes_;
};

// Empty and null for a null handle.
accel::Storage storageOf(VkAccelerationStructureKHR structure);

enum class BuildPlace : uint8_t { Device, Host };

// A build points at its geometries, which the caller keeps. `ranges` is null for an indirect build.
std::vector<accel::Geometry> readGeometries(const VkAccelerationStructureBuildGeometryInfoKHR& info,
                                            const VkAccelerationStructureBuildRangeInfoKHR* ranges, BuildPlace place);
accel::Build readBuild(const VkAccelerationStructureBuildGeometryInfoKHR& info,
                       std::span<const accel::Geometry> geometries);

accel::Version structureVersion();

}  // namespace frisket::api
