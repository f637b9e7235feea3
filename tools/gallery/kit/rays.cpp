#include "gallery/kit/rays.h"

#include <algorithm>

// The command of an extension, which the loader does not export.
#define EXTENSION(device, command) reinterpret_cast<PFN_##command>(vkGetDeviceProcAddr(device, #command))

namespace gallery {
namespace {

constexpr VkBufferUsageFlags kAddressed = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
constexpr VkBufferUsageFlags kInput = kAddressed | VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR;
// No driver may ask more of a scratch buffer or a shader binding table.
constexpr size_t kAlignmentBytes = 256;

VkDeviceAddress addressOf(Device& device, const Buffer& buffer) {
    const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer.handle};
    return EXTENSION(device, vkGetBufferDeviceAddressKHR)(device, &info);
}

VkDeviceAddress aligned(VkDeviceAddress address) { return (address + kAlignmentBytes - 1) & ~(kAlignmentBytes - 1); }

Buffer createInput(Device& device, size_t sizeBytes) {
    device.require(device.hasRays(), "ray queries and ray-tracing pipelines");
    return createBuffer(device, sizeBytes, kInput);
}

VkDeviceOrHostAddressConstKHR copyAsInput(Device& device, const Buffer& source) {
    const Buffer copy = createInput(device, source.sizeBytes);
    std::memcpy(copy.mapped, source.mapped, source.sizeBytes);
    return {addressOf(device, copy)};
}

// Makes the structure and the scratch buffer for a build of `count` items.
VkAccelerationStructureBuildGeometryInfoKHR prepareBuild(Device& device,
                                                         const VkAccelerationStructureGeometryKHR& geometry,
                                                         uint32_t count) {
    const bool isTop = geometry.geometryType == VK_GEOMETRY_TYPE_INSTANCES_KHR;
    VkAccelerationStructureBuildGeometryInfoKHR build{
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
        .type = isTop ? VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR : VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR,
        .flags = VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR,
        .geometryCount = 1,
        .pGeometries = &geometry};
    VkAccelerationStructureBuildSizesInfoKHR sizes{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR};
    const auto measure = EXTENSION(device, vkGetAccelerationStructureBuildSizesKHR);
    measure(device, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, &build, &count, &sizes);

    const Buffer storage = createBuffer(device, sizes.accelerationStructureSize,
                                        kAddressed | VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR);
    const VkAccelerationStructureCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
                                                    .buffer = storage.handle,
                                                    .size = storage.sizeBytes,
                                                    .type = build.type};
    build.dstAccelerationStructure =
        device.create(EXTENSION(device, vkCreateAccelerationStructureKHR),
                      EXTENSION(device, vkDestroyAccelerationStructureKHR), info, "vkCreateAccelerationStructureKHR");
    const Buffer scratch =
        createBuffer(device, sizes.buildScratchSize + kAlignmentBytes, kAddressed | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    build.scratchData.deviceAddress = aligned(addressOf(device, scratch));
    return build;
}

void finishWrites(VkCommandBuffer commands) {
    const VkMemoryBarrier barrier{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_MEMORY_WRITE_BIT,
                                  VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 1,
                         &barrier, 0, nullptr, 0, nullptr);
}

void recordBuild(Device& device, VkCommandBuffer commands, const VkAccelerationStructureBuildGeometryInfoKHR& build,
                 uint32_t count) {
    const VkAccelerationStructureBuildRangeInfoKHR range{count}, *ranges = &range;
    EXTENSION(device, vkCmdBuildAccelerationStructuresKHR)(commands, 1, &build, &ranges);
    finishWrites(commands);
}

// Each shader is a group of its own.
VkPipeline createRayPipeline(Device& device, VkPipelineLayout layout, const RayProgram::Shaders& shaders) {
    std::vector<VkPipelineShaderStageCreateInfo> stages;
    std::vector<VkRayTracingShaderGroupCreateInfoKHR> groups;
    const auto add = [&](VkShaderStageFlagBits stage, Spirv code) {
        const VkShaderModuleCreateInfo module{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0,
                                              code.size_bytes(), code.data()};
        const auto index = static_cast<uint32_t>(stages.size());
        stages.push_back({VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0, stage,
                          device.create(vkCreateShaderModule, vkDestroyShaderModule, module, "vkCreateShaderModule"),
                          "main"});
        const bool isHit = stage == VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR;
        groups.push_back({.sType = VK_STRUCTURE_TYPE_RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR,
                          .type = isHit ? VK_RAY_TRACING_SHADER_GROUP_TYPE_TRIANGLES_HIT_GROUP_KHR
                                        : VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR,
                          .generalShader = isHit ? VK_SHADER_UNUSED_KHR : index,
                          .closestHitShader = isHit ? index : VK_SHADER_UNUSED_KHR,
                          .anyHitShader = VK_SHADER_UNUSED_KHR,
                          .intersectionShader = VK_SHADER_UNUSED_KHR});
    };
    add(VK_SHADER_STAGE_RAYGEN_BIT_KHR, shaders.generation);
    for (const Spirv code : shaders.misses) add(VK_SHADER_STAGE_MISS_BIT_KHR, code);
    for (const Spirv code : shaders.closestHits) add(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, code);
    const VkRayTracingPipelineCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_CREATE_INFO_KHR,
                                                 .stageCount = static_cast<uint32_t>(stages.size()),
                                                 .pStages = stages.data(),
                                                 .groupCount = static_cast<uint32_t>(groups.size()),
                                                 .pGroups = groups.data(),
                                                 .maxPipelineRayRecursionDepth = shaders.recursionDepth,
                                                 .layout = layout};
    VkPipeline pipeline = VK_NULL_HANDLE;
    const auto create = EXTENSION(device, vkCreateRayTracingPipelinesKHR);
    check(create(device, VK_NULL_HANDLE, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline),
          "vkCreateRayTracingPipelinesKHR");
    return device.own(pipeline, vkDestroyPipeline);
}

}  // namespace

VkDeviceAddress createStructure(Device& device, const Mesh& mesh) {
    const VkAccelerationStructureGeometryKHR geometry{
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
        .geometryType = VK_GEOMETRY_TYPE_TRIANGLES_KHR,
        .geometry = {.triangles = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR,
                                   .vertexFormat = VK_FORMAT_R32G32B32_SFLOAT,
                                   .vertexData = copyAsInput(device, mesh.vertices),
                                   .vertexStride = sizeof(Vertex),
                                   .maxVertex = static_cast<uint32_t>(mesh.vertices.as<Vertex>().size() - 1),
                                   .indexType = VK_INDEX_TYPE_UINT32,
                                   .indexData = copyAsInput(device, mesh.indices)}},
        .flags = VK_GEOMETRY_OPAQUE_BIT_KHR};
    const uint32_t count = mesh.indexCount() / 3;
    const VkAccelerationStructureBuildGeometryInfoKHR build = prepareBuild(device, geometry, count);
    device.run([&](VkCommandBuffer commands) { recordBuild(device, commands, build, count); });
    const VkAccelerationStructureDeviceAddressInfoKHR info{
        VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR, nullptr, build.dstAccelerationStructure};
    return EXTENSION(device, vkGetAccelerationStructureDeviceAddressKHR)(device, &info);
}

RayWorld::RayWorld(Device& device, uint32_t instanceCount)
    : device_(device),
      instances_(createInput(device, instanceCount * sizeof(VkAccelerationStructureInstanceKHR))),
      geometry_{
          .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
          .geometryType = VK_GEOMETRY_TYPE_INSTANCES_KHR,
          .geometry = {.instances = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR,
                                     .data = {addressOf(device, instances_)}}}},
      build_(prepareBuild(device, geometry_, instanceCount)) {}

Descriptor RayWorld::descriptor() const {
    return {.type = VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, .structure = build_.dstAccelerationStructure};
}

void RayWorld::build(Commands& commands, std::span<const RayInstance> instances) const {
    std::ranges::transform(
        instances, instances_.as<VkAccelerationStructureInstanceKHR>().begin(), [](const RayInstance& source) {
            VkAccelerationStructureInstanceKHR instance{.mask = 0xff,
                                                        .instanceShaderBindingTableRecordOffset = source.hitGroup,
                                                        .accelerationStructureReference = source.structure};
            const mat4 rows = glm::transpose(source.model);
            std::memcpy(&instance.transform, &rows, sizeof instance.transform);
            return instance;
        });
    recordBuild(device_, commands, build_, static_cast<uint32_t>(instances.size()));
}

RayProgram::RayProgram(Device& device, const Bindings& bindings, const Shaders& shaders)
    : device_(device), bindings_(bindings), pipeline_(createRayPipeline(device, bindings.layout, shaders)) {
    constexpr size_t kHandleBytes = 32;
    const size_t groupCount = 1 + shaders.misses.size() + shaders.closestHits.size();
    const Buffer table = createBuffer(device, (groupCount + 1) * kAlignmentBytes,
                                      kAddressed | VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR);
    const VkDeviceAddress start = aligned(addressOf(device, table));
    const std::span records = table.as<std::byte>().subspan(start - addressOf(device, table));
    const auto getHandles = EXTENSION(device, vkGetRayTracingShaderGroupHandlesKHR);
    for (uint32_t group = 0; group < groupCount; ++group) {
        check(getHandles(device, pipeline_, group, 1, kHandleBytes, &records[group * kAlignmentBytes]),
              "vkGetRayTracingShaderGroupHandlesKHR");
    }
    generation_ = {start, kAlignmentBytes, kAlignmentBytes};
    misses_ = {start + generation_.size, kAlignmentBytes, shaders.misses.size() * kAlignmentBytes};
    hitGroups_ = {misses_.deviceAddress + misses_.size, kAlignmentBytes, shaders.closestHits.size() * kAlignmentBytes};
}

void RayProgram::trace(Commands& commands, const Object& object, VkExtent2D size) const {
    constexpr VkPipelineBindPoint kBindPoint = VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR;
    vkCmdBindPipeline(commands, kBindPoint, pipeline_);
    vkCmdBindDescriptorSets(commands, kBindPoint, bindings_.layout, 0, 1, &bindings_.set, 0, nullptr);
    vkCmdPushConstants(commands, bindings_.layout, kRayStages, 0, sizeof object, &object);
    const VkStridedDeviceAddressRegionKHR noCallables{};
    const auto traceRays = EXTENSION(device_, vkCmdTraceRaysKHR);
    traceRays(commands, &generation_, &misses_, &hitGroups_, &noCallables, size.width, size.height, 1);
    finishWrites(commands);
}

}  // namespace gallery
