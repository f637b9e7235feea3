// Dependencies of acceleration structures, of ray queries and of ray shaders.
#include "features/work.h"
#include "threads/dependency.h"

namespace frisket::test {
namespace {

constexpr VkDeviceSize kStructureBytes = 64 << 10;
constexpr VkBufferUsageFlags kInput =
    VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR | VK_BUFFER_USAGE_TRANSFER_DST_BIT;

struct Structure {
    explicit Structure(VkAccelerationStructureTypeKHR level) : type(level) {}

    VkDeviceAddress address() const {
        const VkAccelerationStructureDeviceAddressInfoKHR info{
            VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR, nullptr, handle};
        return EXTENSION(vkGetAccelerationStructureDeviceAddressKHR)(gpu().device, &info);
    }

    void build(Commands& commands, const VkAccelerationStructureGeometryKHR& geometry, uint32_t count,
               bool isUpdate = false) const {
        const VkAccelerationStructureBuildGeometryInfoKHR info{
            .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
            .type = type,
            .flags = VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR,
            .mode = isUpdate ? VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR
                             : VK_BUILD_ACCELERATION_STRUCTURE_MODE_BUILD_KHR,
            .srcAccelerationStructure = handle,
            .dstAccelerationStructure = handle,
            .geometryCount = 1,
            .pGeometries = &geometry,
            .scratchData = {scratch.address()}};
        const VkAccelerationStructureBuildRangeInfoKHR range{count};
        const VkAccelerationStructureBuildRangeInfoKHR* const ranges = &range;
        EXTENSION(vkCmdBuildAccelerationStructuresKHR)(commands, 1, &info, &ranges);
        commands.barrier();
    }

    VkAccelerationStructureTypeKHR type;
    LazyBuffer storage{kStructureBytes, VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR};
    Buffer scratch{kStructureBytes};
    Owned<VkAccelerationStructureKHR> handle =
        create(EXTENSION(vkCreateAccelerationStructureKHR), EXTENSION(vkDestroyAccelerationStructureKHR),
               {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
                .buffer = storage.handle,
                .size = kStructureBytes,
                .type = type});
};

// A scene of one box. The number of a turn is the custom index of its instance.
class StructureDependency : public Dependency {
protected:
    StructureDependency() {
        const LazyBuffer box(sizeof(VkAabbPositionsKHR), kInput);
        submit([&](Commands& commands) {
            update(commands, box.handle, VkAabbPositionsKHR{-1, -1, 1, 1, 1, 2});
            bottom.build(commands,
                         {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
                          .geometryType = VK_GEOMETRY_TYPE_AABBS_KHR,
                          .geometry = {.aabbs = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_AABBS_DATA_KHR,
                                                 nullptr,
                                                 {box.address},
                                                 sizeof(VkAabbPositionsKHR)}}},
                         1);
        });
    }

    // All instances but the first are inactive.
    void buildScene(Commands& commands, uint32_t number, bool isUpdate = false, uint32_t instanceCount = 1) const {
        update(commands, instances.handle,
               VkAccelerationStructureInstanceKHR{
                   {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}}, number, 0xff, 0, 0, bottom.address()});
        const VkAccelerationStructureGeometryInstancesDataKHR list{
            VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR,
            nullptr,
            VK_FALSE,
            {instances.address}};
        top.build(commands,
                  {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
                   nullptr,
                   VK_GEOMETRY_TYPE_INSTANCES_KHR,
                   {.instances = list}},
                  instanceCount, isUpdate);
    }

    // A build reads all memory, so it is ordered with any job that writes. This vertex shader writes nothing.
    void passOnHit(Commands& commands, const Structure& scene, uint32_t turn) const {
        const VkDeviceAddress address = scene.address();
        const Draw draw{.vertexShader = R"(
                            #extension GL_EXT_ray_query : require
                            #extension GL_EXT_ray_tracing : require
                            layout(push_constant) uniform P { uint turn; uvec2 scene; };
                            layout(location = 0) in vec4 position;
                            layout(location = 0) flat out uint number;
                            void main() {
                                gl_Position = position;
                                rayQueryEXT q;
                                rayQueryInitializeEXT(q, accelerationStructureEXT(scene), 0, 0xff, vec3(0), 0,
                                                      vec3(0, 0, 1), 10);
                                number = 0;
                                if (rayQueryProceedEXT(q))
                                    number = rayQueryGetIntersectionInstanceCustomIndexEXT(q, false);
                            })",
                        .fragmentShader = kDeclarations +
                                          "layout(location = 0) flat in uint number;"
                                          "void main() { seen[turn] = number; }",
                        .bindings = {storage(seen), storage(untouched)},
                        .pushConstants = {turn, 0, uint32_t(address), uint32_t(address >> 32)}};
        target.record(commands, {}, [&](const Pass& pass) { pass.drawFullScreen(draw); });
    }

    const LazyBuffer instances{kTurns * sizeof(VkAccelerationStructureInstanceKHR), kInput};
    const Structure bottom{VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR};
    const Structure top{VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR}, copied{top.type};
};

TEST_F(StructureDependency, OfABuildAndOfAnUpdate) {
    for (const bool isUpdate : {false, true}) {
        SCOPED_TRACE(isUpdate ? "update" : "build");
        expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
            buildScene(commands, turn, isUpdate);
            passOnHit(commands, top, turn);
        });
    }
}

TEST_F(StructureDependency, OfACopyOfACopy) {
    const Structure between(top.type);
    const auto clone = [](Commands& commands, const Structure& from, const Structure& to) {
        const VkCopyAccelerationStructureInfoKHR info{VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_INFO_KHR, nullptr,
                                                      from.handle, to.handle};
        EXTENSION(vkCmdCopyAccelerationStructureKHR)(commands, &info);
        commands.barrier();
    };
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        buildScene(commands, turn);
        clone(commands, top, between);
        clone(commands, between, copied);
        passOnHit(commands, copied, turn);
    });
}

// The serialised bytes move from one half of `filled` to the other in between.
TEST_F(StructureDependency, OfSerialisingAndDeserialising) {
    const VkCopyAccelerationStructureToMemoryInfoKHR out{
        VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_TO_MEMORY_INFO_KHR,
        nullptr,
        top.handle,
        {filled.address()},
        VK_COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR};
    const VkCopyMemoryToAccelerationStructureInfoKHR in{
        VK_STRUCTURE_TYPE_COPY_MEMORY_TO_ACCELERATION_STRUCTURE_INFO_KHR,
        nullptr,
        {filled.address() + kBytes},
        copied.handle,
        VK_COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR};
    const VkBufferCopy half{0, kBytes, kBytes};
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        buildScene(commands, turn);
        EXTENSION(vkCmdCopyAccelerationStructureToMemoryKHR)(commands, &out);
        commands.barrier();
        vkCmdCopyBuffer(commands, filled, filled, 1, &half);
        commands.barrier();
        EXTENSION(vkCmdCopyMemoryToAccelerationStructureKHR)(commands, &in);
        commands.barrier();
        passOnHit(commands, copied, turn);
    });
}

TEST_F(StructureDependency, OfAQueryOfItsInstances) {
    constexpr VkQueryType kType = VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR;
    const auto pool =
        create(vkCreateQueryPool, vkDestroyQueryPool, {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, kType, 1});
    const VkAccelerationStructureKHR scene = top.handle;
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        vkCmdResetQueryPool(commands, pool, 0, 1);
        buildScene(commands, 0, /*isUpdate=*/false, /*instanceCount=*/turn);
        EXTENSION(vkCmdWriteAccelerationStructuresPropertiesKHR)(commands, 1, &scene, kType, pool, 0);
        vkCmdCopyQueryPoolResults(commands, pool, 0, 1, seen, turn * kWordBytes, kWordBytes, VK_QUERY_RESULT_WAIT_BIT);
    });
}

// The first ray passes on the first word of `filled` times the width of its launch. Tests keep one of the two at 1.
class RayDependency : public Dependency {
protected:
    static constexpr VkDeviceSize kRecordBytes = 32;

    RayDependency() {
        const VkPipelineShaderStageCreateInfo stage =
            shaderStage(VK_SHADER_STAGE_RAYGEN_BIT_KHR,
                        "#extension GL_EXT_ray_tracing : require\n" + kDeclarations +
                            "void main() { if (gl_LaunchIDEXT.x == 0) seen[turn] = source[0] * gl_LaunchSizeEXT.x; }");
        const VkRayTracingShaderGroupCreateInfoKHR group{
            .sType = VK_STRUCTURE_TYPE_RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR,
            .closestHitShader = VK_SHADER_UNUSED_KHR,
            .anyHitShader = VK_SHADER_UNUSED_KHR,
            .intersectionShader = VK_SHADER_UNUSED_KHR};
        const VkRayTracingPipelineCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_CREATE_INFO_KHR,
                                                     .stageCount = 1,
                                                     .pStages = &stage,
                                                     .groupCount = 1,
                                                     .pGroups = &group,
                                                     .layout = pipelineLayout(bindings)};
        VkPipeline handle = VK_NULL_HANDLE;
        check(EXTENSION(vkCreateRayTracingPipelinesKHR)(device.device, VK_NULL_HANDLE, VK_NULL_HANDLE, 1, &info,
                                                        nullptr, &handle));
        pipeline = own(handle, vkDestroyPipeline);
        check(EXTENSION(vkGetRayTracingShaderGroupHandlesKHR)(device.device, handle, 0, 1, kRecordBytes, table.data));
        submit([&](Commands& commands) { fill(commands, 1); });
    }

    void bind(Commands& commands, uint32_t turn) const {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, pipeline);
        bindResources(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, bindings, {turn});
    }

    const Bindings bindings{storage(seen), storage(filled)};
    const LazyBuffer table{kRecordBytes, VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR};
    const VkStridedDeviceAddressRegionKHR generation{table.address, kRecordBytes, kRecordBytes}, none{};
    const Buffer parameters{sizeof(VkTraceRaysIndirectCommand2KHR)};
    Owned<VkPipeline> pipeline;
};

TEST_F(RayDependency, OnWhatItsShadersRead) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        fill(commands, turn);
        bind(commands, turn);
        EXTENSION(vkCmdTraceRaysKHR)(commands, &generation, &none, &none, &none, 1, 1, 1);
    });
}

TEST_F(RayDependency, OnAnIndirectSize) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        update(commands, parameters, VkTraceRaysIndirectCommandKHR{turn, 1, 1});
        bind(commands, turn);
        EXTENSION(vkCmdTraceRaysIndirectKHR)(commands, &generation, &none, &none, &none, parameters.address());
    });
}

TEST_F(RayDependency, OnAWhollyIndirectLaunch) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        update(commands, parameters,
               VkTraceRaysIndirectCommand2KHR{table.address, kRecordBytes, 0, 0, 0, 0, 0, 0, 0, 0, 0, turn, 1, 1});
        bind(commands, turn);
        EXTENSION(vkCmdTraceRaysIndirect2KHR)(commands, parameters.address());
    });
}

}  // namespace
}  // namespace frisket::test
