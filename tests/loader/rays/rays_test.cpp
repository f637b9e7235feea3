// Ray queries and ray-tracing pipelines. Every ray runs along +z from (x, 0.25, 0), so its hits can be read off the
// scene: squares and boxes that stand across that way.
#include <span>

#include "loader/mesh_draw.h"
#include "support/ray_pipeline.h"

namespace frisket::test {
namespace {

constexpr uint32_t kRayCount = 20;  // More than a vector. Ray i has x = i + 0.5.

struct Memory {
    Owned<VkDeviceMemory> memory;
    Owned<VkBuffer> buffer;
    VkDeviceAddress address;
};

Memory makeMemory(size_t sizeBytes, VkBufferUsageFlags usage, const void* contents = nullptr) {
    Memory result;
    result.buffer = create(vkCreateBuffer, vkDestroyBuffer,
                           {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, sizeBytes,
                            usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(gpu().device, result.buffer, &requirements);
    result.memory = allocateMemory(requirements);
    check(vkBindBufferMemory(gpu().device, result.buffer, result.memory, 0));
    const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, result.buffer};
    result.address = vkGetBufferDeviceAddress(gpu().device, &info);
    void* mapped = nullptr;
    check(vkMapMemory(gpu().device, result.memory, 0, VK_WHOLE_SIZE, 0, &mapped));
    if (contents) std::memcpy(mapped, contents, sizeBytes);
    return result;
}

// Rays 0 to 11 meet an opaque square at z = 5, in instance 0. It is primitives 0 and 1, and the rays all hit the first.
// Rays 4 to 15 meet the same square at z = 2, in instance 1, which makes it not opaque.
// Rays 14 to 17 meet a box from z = 3 to 4, in instance 2.
// An instance's custom index is 100 more than its number, and its hit group is its number.
class Scene {
public:
    // The builds are only recorded, so whatever follows must wait for them.
    explicit Scene(Commands& commands) {
        const std::vector<float> corners{0, 0, 0, 12, 0, 0, 12, 1, 0, 0, 0, 0, 12, 1, 0, 0, 1, 0};
        VkAccelerationStructureGeometryDataKHR data{
            .triangles = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR,
                          .vertexFormat = VK_FORMAT_R32G32B32_SFLOAT,
                          .vertexData = input(corners),
                          .vertexStride = 3 * sizeof(float),
                          .maxVertex = 5,
                          .indexType = VK_INDEX_TYPE_NONE_KHR}};
        const VkDeviceAddress square = build(commands, VK_GEOMETRY_TYPE_TRIANGLES_KHR, data, 2);
        data.aabbs = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_AABBS_DATA_KHR, nullptr,
                      input(std::vector<float>{0, 0, 0, 4, 1, 1}), sizeof(VkAabbPositionsKHR)};
        const VkDeviceAddress box = build(commands, VK_GEOMETRY_TYPE_AABBS_KHR, data, 1);
        const auto at = [](float x, float z) {
            return VkTransformMatrixKHR{{{1, 0, 0, x}, {0, 1, 0, 0.24F}, {0, 0, 1, z}}};
        };
        const std::vector<VkAccelerationStructureInstanceKHR> instances{
            {at(0, 5), 100, 1, 0, 0, square},
            {at(4, 2), 101, 2, 1, VK_GEOMETRY_INSTANCE_FORCE_NO_OPAQUE_BIT_KHR, square},
            {at(14, 3), 102, 4, 2, VK_GEOMETRY_INSTANCE_FORCE_NO_OPAQUE_BIT_KHR, box}};
        data.instances = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR, nullptr, VK_FALSE,
                          input(instances)};
        address = build(commands, VK_GEOMETRY_TYPE_INSTANCES_KHR, data, 3);
        addressWords = {uint32_t(address), uint32_t(address >> 32)};
    }

    VkAccelerationStructureKHR top() const { return structures_.back(); }

    VkDeviceAddress address;
    std::vector<uint32_t> addressWords;

private:
    template <class T>
    VkDeviceOrHostAddressConstKHR input(const std::vector<T>& items) {
        constexpr VkBufferUsageFlags kUsage = VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR;
        return {memories_.emplace_back(makeMemory(items.size() * sizeof(T), kUsage, items.data())).address};
    }

    VkDeviceAddress build(Commands& commands, VkGeometryTypeKHR type,
                          const VkAccelerationStructureGeometryDataKHR& data, uint32_t count) {
        const VkAccelerationStructureGeometryKHR geometry{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
                                                          nullptr, type, data, VK_GEOMETRY_OPAQUE_BIT_KHR};
        VkAccelerationStructureBuildGeometryInfoKHR info{
            .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
            .type = type == VK_GEOMETRY_TYPE_INSTANCES_KHR ? VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR
                                                           : VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR,
            .geometryCount = 1,
            .pGeometries = &geometry};
        VkAccelerationStructureBuildSizesInfoKHR sizes{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR};
        EXTENSION(vkGetAccelerationStructureBuildSizesKHR)(
            gpu().device, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, &info, &count, &sizes);
        memories_.push_back(makeMemory(sizes.buildScratchSize, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT));
        info.scratchData = {memories_.back().address};
        memories_.push_back(
            makeMemory(sizes.accelerationStructureSize, VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR));
        info.dstAccelerationStructure = structures_.emplace_back(
            create(EXTENSION(vkCreateAccelerationStructureKHR), EXTENSION(vkDestroyAccelerationStructureKHR),
                   {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
                    .buffer = memories_.back().buffer,
                    .size = sizes.accelerationStructureSize,
                    .type = info.type}));
        const VkAccelerationStructureBuildRangeInfoKHR range{count}, *ranges = &range;
        EXTENSION(vkCmdBuildAccelerationStructuresKHR)(commands, 1, &info, &ranges);
        commands.barrier();
        const VkAccelerationStructureDeviceAddressInfoKHR named{
            VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR, nullptr, info.dstAccelerationStructure};
        const VkDeviceAddress built = EXTENSION(vkGetAccelerationStructureDeviceAddressKHR)(gpu().device, &named);
        EXPECT_EQ(built % 256, 0U);
        return built;
    }

    std::vector<Memory> memories_;
    std::vector<Owned<VkAccelerationStructureKHR>> structures_;
};

// One value for each ray, from runs of {the first ray after the run, value}.
std::vector<float> runs(std::initializer_list<std::pair<size_t, float>> ends) {
    std::vector<float> values;
    for (const auto& [end, value] : ends) values.resize(end, value);
    return values;
}

const std::string kCommon = R"(
    #extension GL_EXT_ray_tracing : enable
    layout(binding = 0) buffer Results { float results[]; };
    layout(push_constant) uniform Constants { uvec2 address; };
    #define SCENE accelerationStructureEXT(address)
    #define RAY(i) vec3(i + 0.5, 0.25, 0), 0, vec3(0, 0, 1), 10
)";

const std::string kQuery = "#extension GL_EXT_ray_query : require\n" + kCommon + R"(
    layout(local_size_x = 20) in;
    #define I gl_LocalInvocationIndex
    // The t of the nearest square, or 0.
    #define FIRST_T(q, scene, i) (rayQueryInitializeEXT(q, scene, gl_RayFlagsOpaqueEXT, 3, RAY(i)), \
        rayQueryProceedEXT(q), rayQueryGetIntersectionTypeEXT(q, true) * rayQueryGetIntersectionTEXT(q, true))
)";

struct Layouts {
    Layouts(std::span<const VkDescriptorSetLayoutBinding> slots, VkDescriptorSetLayoutCreateFlags flags)
        : set(create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                     {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, flags, uint32_t(slots.size()),
                      slots.data()})) {
        const VkDescriptorSetLayout handle = set;
        pipeline = create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                          {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &handle});
    }

    Owned<VkDescriptorSetLayout> set;
    Owned<VkPipelineLayout> pipeline;
};

std::vector<float> query(const std::string& shader) {
    const Buffer results(kRayCount * sizeof(float));
    submit([&](Commands& commands) {
        const Scene& scene = commands.keep(Scene(commands));
        bindCompute(commands,
                    {.shader = kQuery + shader, .bindings = {storage(results)}, .pushConstants = scene.addressWords});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    return results.read<float>();
}

TEST(RayQueries, CommitTheClosestOfOpaqueConfirmedAndGeneratedHits) {
    EXPECT_EQ(query(R"(void main() {
        rayQueryEXT q;
        rayQueryInitializeEXT(q, SCENE, 0, 0xff, RAY(I));
        while (rayQueryProceedEXT(q)) {
            if (rayQueryGetIntersectionTypeEXT(q, false) == gl_RayQueryCandidateIntersectionAABBEXT) {
                rayQueryGenerateIntersectionEXT(q, 3.5);
            } else if (I >= 8 && I < 15) {
                rayQueryConfirmIntersectionEXT(q);
            }
        }
        results[I] = rayQueryGetIntersectionTypeEXT(q, true) == 0 ? -1 :
            rayQueryGetIntersectionInstanceCustomIndexEXT(q, true) * 10 + rayQueryGetIntersectionTEXT(q, true);
    })"),
              runs({{8, 1005}, {15, 1012}, {18, 1023.5F}, {20, -1}}));
}

TEST(RayQueries, InAnArrayOutlastABarrierAndKeepTheirOwnMasks) {
    EXPECT_EQ(query(R"(void main() {
        rayQueryEXT queries[3];
        for (uint k = 0; k < 3; ++k) rayQueryInitializeEXT(queries[(k + I) % 3], SCENE, gl_RayFlagsNoOpaqueEXT, 1 << k, RAY(I));
        bool found[3];
        for (uint k = 0; k < 3; ++k) found[k] = rayQueryProceedEXT(queries[k]);
        barrier();
        for (uint k = 0; k < 3; ++k) {
            if (found[k]) results[I] += -rayQueryGetIntersectionObjectRayOriginEXT(queries[k], false).z;
            if (rayQueryProceedEXT(queries[k])) results[I] = -1;
        }
    })"),
              runs({{4, 5}, {12, 5 + 2}, {14, 2}, {16, 2 + 3}, {18, 3}, {20, 0}}));
}

TEST(RayQueries, TakeTheirStructuresFromDescriptorsThatMayBeNull) {
    const Gpu device({.robustAccess = true});
    const Buffer results(kRayCount * sizeof(float));
    const std::array slots{
        VkDescriptorSetLayoutBinding{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL},
        VkDescriptorSetLayoutBinding{1, VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, 2, VK_SHADER_STAGE_ALL}};
    const Layouts layouts(slots, VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR);
    const VkPipelineLayout layout = layouts.pipeline;
    const auto pipeline = createComputePipeline("#extension GL_EXT_nonuniform_qualifier : require\n" + kQuery + R"(
        layout(binding = 1) uniform accelerationStructureEXT scenes[2];
        void main() {
            rayQueryEXT q;
            rayQueryInitializeEXT(q, scenes[nonuniformEXT(I / 2 % 2)], gl_RayFlagsCullNoOpaqueEXT, 0xff, RAY(I));
            rayQueryProceedEXT(q);
            results[I] = rayQueryGetIntersectionTypeEXT(q, true);
        })",
                                                layout);
    submit([&](Commands& commands) {
        const std::array<VkAccelerationStructureKHR, 2> structures{VK_NULL_HANDLE,
                                                                   commands.keep(Scene(commands)).top()};
        const VkWriteDescriptorSetAccelerationStructureKHR named{
            VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR, nullptr, 2, structures.data()};
        const Binding buffer = storage(results);
        const std::array<VkWriteDescriptorSet, 2> writes{
            {{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, VK_NULL_HANDLE, 0, 0, 1, buffer.type, nullptr,
              &buffer.buffer},
             {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, &named, VK_NULL_HANDLE, 1, 0, 2, slots[1].descriptorType}}};
        EXTENSION(vkCmdPushDescriptorSetKHR)(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 2, writes.data());
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    EXPECT_EQ(results.read<float>(), runs({{2, 0}, {4, 1}, {6, 0}, {8, 1}, {10, 0}, {12, 1}, {20, 0}}));
}

TEST(RayQueries, TakeTheirStructureFromADescriptorBuffer) {
    const Gpu device({.validation = false});
    const Buffer results(kRayCount * sizeof(float));
    const std::array slots{
        VkDescriptorSetLayoutBinding{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL},
        VkDescriptorSetLayoutBinding{1, VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, 1, VK_SHADER_STAGE_ALL}};
    const Layouts layouts(slots, VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT);
    const auto pipeline =
        createComputePipeline(kQuery + R"(
        layout(binding = 1) uniform accelerationStructureEXT scene;
        void main() { rayQueryEXT q; results[I] = FIRST_T(q, scene, I); })",
                              layouts.pipeline, nullptr, VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT);
    submit([&](Commands& commands) {
        std::array<std::byte, 256> set{};
        const auto describe = [&](uint32_t binding, size_t sizeBytes, VkDescriptorDataEXT data) {
            VkDeviceSize offsetBytes = 0;
            EXTENSION(vkGetDescriptorSetLayoutBindingOffsetEXT)(gpu().device, layouts.set, binding, &offsetBytes);
            const VkDescriptorGetInfoEXT info{VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, nullptr,
                                              slots[binding].descriptorType, data};
            EXTENSION(vkGetDescriptorEXT)(gpu().device, &info, sizeBytes, &set.at(offsetBytes));
        };
        const VkDescriptorAddressInfoEXT range{VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT, nullptr,
                                               results.address(), kRayCount * sizeof(float)};
        describe(0, 16, {.pStorageBuffer = &range});
        describe(1, 8, {.accelerationStructure = commands.keep(Scene(commands)).address});
        constexpr VkBufferUsageFlags kUsage = VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT;
        const VkDescriptorBufferBindingInfoEXT buffer{VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT, nullptr,
                                                      commands.keep(makeMemory(set.size(), kUsage, set.data())).address,
                                                      kUsage};
        EXTENSION(vkCmdBindDescriptorBuffersEXT)(commands, 1, &buffer);
        const uint32_t index = 0;
        const VkDeviceSize offsetBytes = 0;
        const auto setOffsets = EXTENSION(vkCmdSetDescriptorBufferOffsetsEXT);
        setOffsets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layouts.pipeline, 0, 1, &index, &offsetBytes);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    EXPECT_EQ(results.read<float>(), runs({{4, 5}, {16, 2}, {20, 0}}));
}

// Each of the two stages adds its own hit, and the mesh shader draws nothing.
TEST(RayQueries, RunInTaskAndMeshShaders) {
    const Buffer results(kRayCount * sizeof(float));
    std::optional<Scene> scene;
    submit([&](Commands& commands) { scene.emplace(commands); });
    const MeshDraw draw{
        .task = "void main() { rayQueryEXT q; found.t[I] = FIRST_T(q, SCENE, I); EmitMeshTasksEXT(1, 1, 1); }",
        .mesh = R"(
            layout(points, max_vertices = 1, max_primitives = 1) out;
            void main() {
                rayQueryEXT q;
                SetMeshOutputsEXT(0, 0);
                results[I] = 10 * found.t[I] + FIRST_T(q, SCENE, 19 - I);
            })",
        .fragment = "",
        .state = {.bindings = {storage(results)}, .pushConstants = scene->addressWords}};
    clearedTarget({}).render([&](const Pass& pass) {
        bindMeshDraw(pass, draw, kQuery + "struct Found { float t[20]; }; taskPayloadSharedEXT Found found;");
        EXTENSION(vkCmdDrawMeshTasksEXT)(pass, 1, 1, 1);
    });
    EXPECT_EQ(results.read<float>(), runs({{4, 50}, {16, 22}, {20, 5}}));
}

// One shader of each stage, or none. The three hit groups have the same shaders.
struct RayShaders {
    std::string generation = R"(
        layout(location = 0) rayPayloadEXT float payload;
        void main() {
            payload = 0;
            traceRayEXT(SCENE, 0, 0xff, 0, 0, 0, RAY(gl_LaunchIDEXT.x), 0);
            results[gl_LaunchIDEXT.x] = payload;
        })";
    std::string miss;
    std::string callable;
    std::string closestHit;
    std::string anyHit;
    std::string intersection;
    bool damagesHandles = false;
    std::vector<VkDescriptorSetAndBindingMappingEXT> mappings;  // If there are any, the pipeline uses heaps.
};

Owned<VkPipeline> pipelineOf(const RayShaders& shaders, VkPipelineLayout layout) {
    std::vector<VkPipelineShaderStageCreateInfo> stages;
    const bool usesHeaps = !shaders.mappings.empty();
    const VkShaderDescriptorSetAndBindingMappingInfoEXT mapped{
        VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT, nullptr,
        uint32_t(shaders.mappings.size()), shaders.mappings.data()};
    const VkPipelineCreateFlags2CreateInfo heapFlag{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr,
                                                    VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT};
    const auto add = [&](VkShaderStageFlagBits stage, const std::string& source, const char* absent = nullptr) {
        if (source.empty() && !absent) return VK_SHADER_UNUSED_KHR;
        stages.push_back(shaderStage(stage, kCommon + (source.empty() ? absent : source)));
        if (usesHeaps) stages.back().pNext = &mapped;
        return uint32_t(stages.size() - 1);
    };
    constexpr const char* kEmpty = "void main() {}";
    std::vector<RayGroup> groups{generalGroup(add(VK_SHADER_STAGE_RAYGEN_BIT_KHR, shaders.generation)),
                                 generalGroup(add(VK_SHADER_STAGE_MISS_BIT_KHR, shaders.miss, kEmpty)),
                                 generalGroup(add(VK_SHADER_STAGE_CALLABLE_BIT_KHR, shaders.callable, kEmpty))};
    const uint32_t closestHit = add(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, shaders.closestHit);
    const uint32_t anyHit = add(VK_SHADER_STAGE_ANY_HIT_BIT_KHR, shaders.anyHit);
    groups.resize(5, hitGroup(closestHit, anyHit));
    groups.push_back(
        hitGroup(closestHit, anyHit, add(VK_SHADER_STAGE_INTERSECTION_BIT_KHR, shaders.intersection, kEmpty)));
    return createRayPipeline(stages, groups, layout, /*maxRecursionDepth=*/31, usesHeaps ? &heapFlag : nullptr);
}

// The records of the six groups.
class BindingTable {
public:
    struct Record {
        std::array<uint8_t, 32> handle;
        std::array<uint64_t, 4> data;
    };

    BindingTable(VkPipeline pipeline, const std::function<void(uint32_t group, Record&)>& fill) {
        std::array<Record, 6> records{};
        for (uint32_t i = 0; i < records.size(); ++i) {
            check(
                EXTENSION(vkGetRayTracingShaderGroupHandlesKHR)(gpu().device, pipeline, i, 1, 32, &records[i].handle));
            fill(i, records[i]);
        }
        memory_ = makeMemory(sizeof records, VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR, records.data());
    }

    void trace(Commands& commands) const {
        const auto region = [&](size_t first, size_t count) {
            return VkStridedDeviceAddressRegionKHR{memory_.address + first * sizeof(Record), sizeof(Record),
                                                   count * sizeof(Record)};
        };
        const auto generation = region(0, 1), miss = region(1, 1), callable = region(2, 1), hit = region(3, 3);
        EXTENSION(vkCmdTraceRaysKHR)(commands, &generation, &miss, &hit, &callable, kRayCount, 1, 1);
    }

private:
    Memory memory_;
};

// The three hit groups have 10, 20 and 30 in their records.
std::vector<float> launch(const RayShaders& shaders) {
    const Buffer results(kRayCount * sizeof(float));
    const Bindings bindings{storage(results)};
    const Owned<VkPipeline> pipeline = pipelineOf(shaders, pipelineLayout(bindings));
    const BindingTable table(pipeline, [&](uint32_t group, BindingTable::Record& record) {
        record.data[0] = std::bit_cast<uint32_t>(10 * (float(group) - 2));
        if (shaders.damagesHandles && group != 0) record.handle[3] ^= 1;
    });
    submit([&](Commands& commands) {
        const Scene& scene = commands.keep(Scene(commands));
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, pipeline);
        bindResources(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, bindings, scene.addressWords);
        table.trace(commands);
    });
    return results.read<float>();
}

const std::string kPayload = "layout(location = 0) rayPayloadInEXT float payload;\n";

TEST(RayPipelines, RunTheShadersThatTheHitsChoose) {
    EXPECT_EQ(launch({.miss = kPayload + "void main() { payload = -gl_RayTmaxEXT; }",
                      .callable = "layout(location = 1) callableDataInEXT float x; void main() { x *= 100; }",
                      .closestHit = kPayload + R"(
                          layout(shaderRecordEXT) buffer Record { float number; };
                          layout(location = 1) callableDataEXT float x;
                          void main() { x = number; executeCallableEXT(0, 1); payload = x + gl_HitTEXT; })",
                      .anyHit = "void main() { if (gl_LaunchIDEXT.x < 8) ignoreIntersectionEXT; }"}),
              runs({{8, 1005}, {16, 2002}, {20, -10}}));
}

// The second report is too far, and the third is ignored. The fourth ends the ray, and the shader with it.
TEST(RayPipelines, KeepTheAttributesOfTheLastReportThatWasAccepted) {
    const std::string attributes = "hitAttributeEXT vec4 attributes;\n";
    EXPECT_EQ(launch({.closestHit = kPayload + attributes +
                                    "void main() { if (gl_InstanceID == 2) payload += attributes.w + gl_HitKindEXT; }",
                      .anyHit = kPayload + attributes + R"(void main() {
                          if (gl_InstanceID == 1 || attributes.z == 3) ignoreIntersectionEXT;
                          payload += 1000;
                          if (gl_HitKindEXT == 4 && gl_LaunchIDEXT.x < 16) terminateRayEXT;
                      })",
                      .intersection = attributes + R"(void main() {
                          for (int i = 1; i <= 5; ++i) {
                              attributes = vec4(0, 0, i, gl_RayTmaxEXT * 40);
                              reportIntersectionEXT(i == 2 ? 3.9 : 4 - i / 8.0, i);
                          }
                      })"}),
              runs({{14, 0}, {16, 2000 + 155 + 4}, {18, 3000 + 140 + 5}, {20, 0}}));
}

// Lanes that run one shader together have different records. That of group g leads to g in each of three ways.
TEST(RayPipelines, WithHeapsFindTheirBindingsThroughEachLanesRecord) {
    const Gpu device({.validation = false});
    constexpr uint32_t kSlotBytes = 64, kSceneSlot = 6;
    const auto map = [](uint32_t binding, VkDescriptorMappingSourceEXT source, VkDescriptorMappingSourceDataEXT data) {
        return VkDescriptorSetAndBindingMappingEXT{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT,
                                                   nullptr,
                                                   0,
                                                   binding,
                                                   1,
                                                   VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
                                                   source,
                                                   data};
    };
    const Owned<VkPipeline> pipeline = pipelineOf(
        {.generation =
             "layout(binding = 1) uniform accelerationStructureEXT scene;\n#undef SCENE\n#define SCENE scene\n" +
             RayShaders().generation,
         .closestHit = kPayload + R"(
             layout(binding = 2) uniform A { uint n; } inRecord;
             layout(binding = 3) buffer B { uint n; } atAddress;
             layout(binding = 4) buffer C { uint n; } inHeap;
             void main() { payload = 100 * inRecord.n + 10 * atAddress.n + inHeap.n; })",
         .mappings = {map(0, VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT, {.pushAddressOffset = 0}),
                      map(1, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT,
                          {.constantOffset = {kSceneSlot * kSlotBytes}}),
                      map(2, VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_DATA_EXT, {.shaderRecordDataOffset = 8}),
                      map(3, VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_ADDRESS_EXT, {.shaderRecordAddressOffset = 16}),
                      map(4, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_SHADER_RECORD_INDEX_EXT,
                          {.shaderRecordIndex = {.shaderRecordOffset = 8, .heapIndexStride = kSlotBytes}})}},
        VK_NULL_HANDLE);
    std::array<std::array<std::byte, kSlotBytes>, kSceneSlot + 1> slots{};
    const auto write = [&](uint32_t slot, VkDescriptorType type, VkDeviceAddressRangeEXT range) {
        const VkResourceDescriptorInfoEXT info{
            VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT, nullptr, type, {.pAddressRange = &range}};
        const VkHostAddressRangeEXT place{&slots[slot], kSlotBytes};
        check(EXTENSION(vkWriteResourceDescriptorsEXT)(gpu().device, 1, &info, &place));
    };
    std::vector<Buffer> numbers;
    const BindingTable table(pipeline, [&](uint32_t group, BindingTable::Record& record) {
        const VkDeviceAddress number = numbers.emplace_back(std::vector{group}).address();
        record.data = {0, group, number};
        write(group, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, {number, sizeof group});
    });
    const Buffer results(kRayCount * sizeof(float));
    submit([&](Commands& commands) {
        write(kSceneSlot, VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, {commands.keep(Scene(commands)).address, 0});
        const Memory& heap = commands.keep(makeMemory(sizeof slots, VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT, &slots));
        const VkBindHeapInfoEXT bound{VK_STRUCTURE_TYPE_BIND_HEAP_INFO_EXT, nullptr, {heap.address, sizeof slots}};
        EXTENSION(vkCmdBindResourceHeapEXT)(commands, &bound);
        const VkDeviceAddress address = results.address();
        const VkPushDataInfoEXT push{VK_STRUCTURE_TYPE_PUSH_DATA_INFO_EXT, nullptr, 0, {&address, sizeof address}};
        EXTENSION(vkCmdPushDataEXT)(commands, &push);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, pipeline);
        table.trace(commands);
    });
    EXPECT_EQ(results.read<float>(), runs({{4, 333}, {16, 444}, {20, 0}}));
}

// With 16 lanes each level has nearly a megabyte on the stack, and as much again on the heap.
TEST(RayPipelines, RecurseToTheLimitWithLargeVariables) {
    const std::string recursing = kPayload + R"(void main() {
        float first[15000], second[15000];
        const int depth = int(++payload);
        first[depth * 400] = second[gl_LaunchIDEXT.x] = depth;
        if (depth < 31) traceRayEXT(SCENE, 0, 0, 0, 0, 0, RAY(0), 0);
        if (first[depth * 400] != depth || second[gl_LaunchIDEXT.x] != depth) payload = -1000;
    })";
    EXPECT_THAT(launch({.miss = recursing, .closestHit = recursing}), Each(31));
}

TEST(RayPipelines, ALargerIncomingPayloadReachesNothingOfTheCallers) {
    const std::string writing = R"(layout(location = 0) rayPayloadInEXT float payload[4096];
        void main() { for (int i = 0; i < 4096; ++i) payload[i] = 7; })";
    EXPECT_THAT(launch({.miss = writing, .closestHit = writing}), Each(7));
}

TEST(RayPipelines, AHandleOfNoShaderLosesTheDevice) {
    const Gpu device({.validation = false});
    EXPECT_ANY_THROW(launch({.damagesHandles = true}));
    EXPECT_EQ(vkDeviceWaitIdle(gpu().device), VK_ERROR_DEVICE_LOST);
}

TEST(RayPipelines, RecursionWithoutEndLosesTheDevice) {
    const Gpu device({.validation = false});
    EXPECT_ANY_THROW(launch({.miss = kPayload + R"(void main() {
        float large[8000];
        large[gl_LaunchIDEXT.x] = 1;
        traceRayEXT(SCENE, 0, 0, 0, 0, 0, RAY(0), 0);
        payload = large[int(payload)];
    })"}));
    EXPECT_EQ(vkDeviceWaitIdle(gpu().device), VK_ERROR_DEVICE_LOST);
}

}  // namespace
}  // namespace frisket::test
