// The work of work.h for acceleration structures and ray shaders.
#include <cmath>

#include "features/work.h"
#include "support/ray_pipeline.h"
#include "support/shaders.h"

namespace frisket::test {
namespace {

using Geometry = VkAccelerationStructureGeometryKHR;
using Range = VkAccelerationStructureBuildRangeInfoKHR;

constexpr size_t kHandleBytes = 32;
constexpr VkBufferUsageFlags kInput = VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR;

// Their vertices have indices of 16 bits.
Geometry triangles(VkDeviceAddress vertices = 0, VkDeviceAddress indices = 0) {
    return {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
            .geometryType = VK_GEOMETRY_TYPE_TRIANGLES_KHR,
            .geometry = {.triangles = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR,
                                       nullptr,
                                       VK_FORMAT_R32G32_SFLOAT,
                                       {vertices},
                                       2 * sizeof(float),
                                       3,
                                       VK_INDEX_TYPE_UINT16,
                                       {indices}}},
            .flags = VK_GEOMETRY_OPAQUE_BIT_KHR};
}

Geometry boxes(VkDeviceAddress address) {
    return {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
            .geometryType = VK_GEOMETRY_TYPE_AABBS_KHR,
            .geometry = {.aabbs = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_AABBS_DATA_KHR,
                                   nullptr,
                                   {address},
                                   sizeof(VkAabbPositionsKHR)}}};
}

Geometry instances(VkDeviceAddress address = 0) {
    return {
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
        .geometryType = VK_GEOMETRY_TYPE_INSTANCES_KHR,
        .geometry = {
            .instances = {
                VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR, nullptr, VK_FALSE, {address}}}};
}

// Copies of one geometry, of which only the last has items.
class Build {
public:
    Build(const Geometry& geometry, uint32_t geometryCount, uint32_t itemCount)
        : geometries_(geometryCount, &geometry), itemCount_(itemCount) {
        info_.type = geometry.geometryType == VK_GEOMETRY_TYPE_INSTANCES_KHR
                         ? VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR
                         : VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR;
        info_.geometryCount = geometryCount;
        info_.ppGeometries = geometries_.data();
        std::vector<uint32_t> counts(geometryCount);
        counts.back() = itemCount;
        EXTENSION(vkGetAccelerationStructureBuildSizesKHR)(
            gpu().device, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, &info_, counts.data(), &sizes_);
    }

    VkDeviceSize structureBytes() const { return sizes_.accelerationStructureSize; }

    // Returns the structure's address.
    VkDeviceAddress record(Commands& commands) {
        const LazyBuffer& storage =
            commands.keep(LazyBuffer(structureBytes(), VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR));
        // The scratch memory is no better aligned than it has to be.
        const uint32_t alignmentBytes = deviceProperties<VkPhysicalDeviceAccelerationStructurePropertiesKHR>(
                                            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_PROPERTIES_KHR)
                                            .minAccelerationStructureScratchOffsetAlignment;
        const LazyBuffer& scratch =
            commands.keep(LazyBuffer(alignmentBytes + sizes_.buildScratchSize, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT));
        info_.scratchData = {scratch.address + alignmentBytes};
        info_.dstAccelerationStructure = commands.keep(
            create(EXTENSION(vkCreateAccelerationStructureKHR), EXTENSION(vkDestroyAccelerationStructureKHR),
                   {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
                    .buffer = storage.handle,
                    .size = structureBytes(),
                    .type = info_.type}));
        std::vector<Range> ranges(geometries_.size());
        ranges.back().primitiveCount = itemCount_;
        const Range* const ofEachBuild = ranges.data();
        EXTENSION(vkCmdBuildAccelerationStructuresKHR)(commands, 1, &info_, &ofEachBuild);
        commands.barrier();
        const VkAccelerationStructureDeviceAddressInfoKHR named{
            VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR, nullptr, info_.dstAccelerationStructure};
        return EXTENSION(vkGetAccelerationStructureDeviceAddressKHR)(gpu().device, &named);
    }

private:
    std::vector<const Geometry*> geometries_;
    uint32_t itemCount_;
    VkAccelerationStructureBuildGeometryInfoKHR info_{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR};
    VkAccelerationStructureBuildSizesInfoKHR sizes_{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR};
};

// A buffer of zeros that ends with `last`.
template <class Item>
VkDeviceAddress endingWith(Commands& commands, size_t count, const Item& last) {
    const LazyBuffer& buffer = commands.keep(LazyBuffer(count * sizeof last, kInput));
    std::memcpy(buffer.data + (count - 1) * sizeof last, &last, sizeof last);
    return buffer.address;
}

// Returns the address of the top level, as push constants. Zeros make an instance inactive.
std::vector<uint32_t> buildTopLevel(Commands& commands, VkDeviceAddress bottomLevel, uint32_t instanceCount) {
    const VkAccelerationStructureInstanceKHR instance{.transform = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 1}}},
                                                      .mask = 0xff,
                                                      .accelerationStructureReference = bottomLevel};
    const Geometry top = instances(endingWith(commands, instanceCount, instance));
    const VkDeviceAddress address = Build(top, 1, instanceCount).record(commands);
    return {uint32_t(address), uint32_t(address >> 32)};
}

// Zeros make a triangle inactive too, since vertex 0 is no number.
std::vector<uint32_t> buildScene(Commands& commands, uint32_t triangleCount, uint32_t geometryCount,
                                 uint32_t instanceCount) {
    const Geometry bottom = triangles(endingWith(commands, 1, std::array<float, 8>{NAN, NAN, -1, -1, 2, -1, -1, 2}),
                                      endingWith(commands, triangleCount, std::array<uint16_t, 3>{1, 2, 3}));
    return buildTopLevel(commands, Build(bottom, geometryCount, triangleCount).record(commands), instanceCount);
}

const std::string kPrelude = R"(
    #extension GL_EXT_ray_tracing : enable
    #extension GL_EXT_ray_query : enable
    layout(binding = 0) buffer Results { uvec3 result; };
    layout(push_constant) uniform Constants { uvec2 address; };
    #define SCENE accelerationStructureEXT(address)
    #define RAY vec3(0), 0, vec3(0, 0, 1), 10
)";

// A shader binding table. Group 0 is the ray generation shader, and the others are all miss shaders or all hit groups.
class Records {
public:
    Records(VkPipeline pipeline, uint32_t groupCount, VkDeviceSize strideBytes)
        : table_(kOthersOffsetBytes + (groupCount - 1) * strideBytes, VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR),
          others_{table_.address + kOthersOffsetBytes, strideBytes, (groupCount - 1) * strideBytes} {
        for (uint32_t group = 0; group < groupCount; ++group) {
            std::byte* record = table_.data + (group == 0 ? 0 : kOthersOffsetBytes + (group - 1) * strideBytes);
            check(EXTENSION(vkGetRayTracingShaderGroupHandlesKHR)(gpu().device, pipeline, group, 1, kHandleBytes,
                                                                  record));
        }
    }

    void trace(Commands& commands, Grid grid, bool areHitGroups) const {
        const VkStridedDeviceAddressRegionKHR generation{table_.address, kHandleBytes, kHandleBytes}, none{};
        EXTENSION(vkCmdTraceRaysKHR)(commands, &generation, areHitGroups ? &none : &others_,
                                     areHitGroups ? &others_ : &none, &none, grid[0], grid[1], grid[2]);
    }

private:
    static constexpr size_t kOthersOffsetBytes = 64;

    LazyBuffer table_;
    VkStridedDeviceAddressRegionKHR others_;
};

}  // namespace

VkDeviceSize structureBytes(Items items, uint32_t count) {
    const Geometry geometry = items == Items::Instances ? instances() : triangles();
    return (items == Items::Geometries ? Build(geometry, count, 1) : Build(geometry, 1, count)).structureBytes();
}

void traceLastItem(Items items, uint32_t count) {
    std::vector<uint32_t> counts(3, 1);
    counts[size_t(items)] = count;
    const Buffer result(3 * sizeof(uint32_t));
    submit([&](Commands& commands) {
        bindCompute(commands, {.shader = kPrelude + R"(void main() {
                                   rayQueryEXT q;
                                   rayQueryInitializeEXT(q, SCENE, 0, 0xff, RAY);
                                   rayQueryProceedEXT(q);
                                   if (rayQueryGetIntersectionTypeEXT(q, true) == 0) return;
                                   result = 1 + uvec3(rayQueryGetIntersectionPrimitiveIndexEXT(q, true),
                                                      rayQueryGetIntersectionGeometryIndexEXT(q, true),
                                                      rayQueryGetIntersectionInstanceIdEXT(q, true));
                               })",
                               .bindings = {storage(result)},
                               .pushConstants = buildScene(commands, counts[0], counts[1], counts[2])});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    expectWords(result, counts);
}

void launchRays(Grid grid, uint32_t strideBytes) {
    const Buffer result(3 * sizeof(uint32_t));
    const Bindings bindings{storage(result)};
    const std::string generation = kPrelude + R"(
        layout(location = 0) rayPayloadEXT uvec3 payload;
        void main() {
            if (gl_LaunchIDEXT + 1 != gl_LaunchSizeEXT) return;
            traceRayEXT(SCENE, 0, 0, 0, 0, 1, RAY, 0);
            result += payload;
        })";
    const std::string miss = kPrelude + "layout(location = 0) rayPayloadInEXT uvec3 payload; void main() {";
    const Owned<VkPipeline> pipeline =
        createRayPipeline({shaderStage(VK_SHADER_STAGE_RAYGEN_BIT_KHR, generation),
                           shaderStage(VK_SHADER_STAGE_MISS_BIT_KHR, miss + "payload = uvec3(0); }"),
                           shaderStage(VK_SHADER_STAGE_MISS_BIT_KHR, miss + "payload = gl_LaunchIDEXT + 1; }")},
                          {generalGroup(0), generalGroup(1), generalGroup(2)}, pipelineLayout(bindings));
    const Records records(pipeline, 3, strideBytes);
    submit([&](Commands& commands) {
        bindResources(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, bindings, buildScene(commands, 1, 1, 1));
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, pipeline);
        records.trace(commands, grid, /*areHitGroups=*/false);
    });
    expectWords(result, {grid.begin(), grid.end()});
}

// Of three hits the second is the nearest, and the third is too far to count. Attribute i is i + 10 * t.
void passHitAttributes(uint32_t count, uint32_t bits) {
    const Buffer result(3 * sizeof(uint32_t));
    const Bindings bindings{storage(result)};
    const std::string generation = kPrelude + R"(
        layout(location = 0) rayPayloadEXT uint payload;
        void main() { traceRayEXT(SCENE, 0, 0xff, 0, 0, 0, RAY, 0); })";
    const std::string hit = "#extension GL_EXT_shader_explicit_arithmetic_types : require\n#define Number uint" +
                            std::to_string(bits) + "_t\n" + kPrelude + "hitAttributeEXT Number numbers[" +
                            std::to_string(count) + "];";
    const std::string intersection = hit + R"(
        void report(uint t) {
            for (uint i = 0; i < numbers.length(); ++i) numbers[i] = Number(i + 10 * t);
            reportIntersectionEXT(t, 0);
        }
        void main() { report(2); report(1); report(3); })";
    const auto countingInto = [&](const std::string& sum) {
        return hit + "void main() { for (uint i = 0; i < numbers.length(); ++i)" + sum +
               " += uint(uint(numbers[i]) == i + 10 * uint(gl_HitTEXT)); result.z = uint(gl_HitTEXT); }";
    };
    const Owned<VkPipeline> pipeline =
        createRayPipeline({shaderStage(VK_SHADER_STAGE_RAYGEN_BIT_KHR, generation),
                           shaderStage(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, countingInto("result.x")),
                           shaderStage(VK_SHADER_STAGE_ANY_HIT_BIT_KHR, countingInto("result.y")),
                           shaderStage(VK_SHADER_STAGE_INTERSECTION_BIT_KHR, intersection)},
                          {generalGroup(0), hitGroup(1, 2, 3)}, pipelineLayout(bindings));
    const Records records(pipeline, 2, kHandleBytes);
    submit([&](Commands& commands) {
        const Geometry box = boxes(endingWith(commands, 1, VkAabbPositionsKHR{-1, -1, -1, 1, 1, 3}));
        bindResources(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, bindings,
                      buildTopLevel(commands, Build(box, 1, 1).record(commands), 1));
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, pipeline);
        records.trace(commands, {1, 1, 1}, /*areHitGroups=*/true);
    });
    expectWords(result, {count, 2 * count, 1});
}

}  // namespace frisket::test
