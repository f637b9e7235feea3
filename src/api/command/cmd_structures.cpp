// Builds and copies of acceleration structures.
#include "api/command/command_buffer.h"
#include "api/entry_points.h"
#include "api/resource/acceleration_structure.h"
#include "exec/structure_commands.h"

namespace frisket::api {
namespace {

accel::Build keepBuild(VkCommandBuffer buffer, const VkAccelerationStructureBuildGeometryInfoKHR& info,
                       const VkAccelerationStructureBuildRangeInfoKHR* ranges) {
    const std::vector<accel::Geometry> geometries = readGeometries(info, ranges, BuildPlace::Device);
    return readBuild(info, commandsOf(buffer).keepAll(std::span(geometries)));
}

void addBuilds(VkCommandBuffer buffer, std::span<const accel::Build> builds) {
    commandsOf(buffer).add(BuildStructuresCommand{commandsOf(buffer).keepAll(builds)});
}

}  // namespace

void cmdBuildAccelerationStructuresKHR(VkCommandBuffer buffer, uint32_t count,
                                       const VkAccelerationStructureBuildGeometryInfoKHR* infos,
                                       const VkAccelerationStructureBuildRangeInfoKHR* const* ranges) {
    std::vector<accel::Build> builds;
    for (uint32_t i = 0; i < count; ++i) builds.push_back(keepBuild(buffer, infos[i], ranges[i]));
    addBuilds(buffer, builds);
}

void cmdBuildAccelerationStructuresIndirectKHR(VkCommandBuffer buffer, uint32_t count,
                                               const VkAccelerationStructureBuildGeometryInfoKHR* infos,
                                               const VkDeviceAddress* ranges, const uint32_t* stridesBytes,
                                               const uint32_t* const* /*maxCounts*/) {
    std::vector<accel::Build> builds;
    for (uint32_t i = 0; i < count; ++i) {
        accel::Build& build = builds.emplace_back(keepBuild(buffer, infos[i], nullptr));
        build.indirectRanges = reinterpret_cast<const std::byte*>(ranges[i]);
        build.indirectStrideBytes = stridesBytes[i];
    }
    addBuilds(buffer, builds);
}

void cmdCopyAccelerationStructureKHR(VkCommandBuffer buffer, const VkCopyAccelerationStructureInfoKHR* info) {
    commandsOf(buffer).add(CopyStructureCommand{storageOf(info->src), storageOf(info->dst)});
}

void cmdCopyAccelerationStructureToMemoryKHR(VkCommandBuffer buffer,
                                             const VkCopyAccelerationStructureToMemoryInfoKHR* info) {
    auto* target = reinterpret_cast<std::byte*>(info->dst.deviceAddress);
    commandsOf(buffer).add(SerializeStructureCommand{storageOf(info->src), structureVersion(), target});
}

void cmdCopyMemoryToAccelerationStructureKHR(VkCommandBuffer buffer,
                                             const VkCopyMemoryToAccelerationStructureInfoKHR* info) {
    const auto* source = reinterpret_cast<const std::byte*>(info->src.deviceAddress);
    commandsOf(buffer).add(DeserializeStructureCommand{source, structureVersion(), storageOf(info->dst)});
}

}  // namespace frisket::api
