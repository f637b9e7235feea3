// The limits that the device reports for the newer features, each at its edge.
#include <ranges>

#include "extremes/extremes.h"
#include "features/work.h"

namespace frisket::test {
namespace {

#define PROPERTIES(Type, NAME) deviceProperties<VkPhysicalDevice##Type>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_##NAME)

struct FeatureLimits : Extremes {
    const VkPhysicalDeviceMeshShaderPropertiesEXT mesh =
        PROPERTIES(MeshShaderPropertiesEXT, MESH_SHADER_PROPERTIES_EXT);
    const VkPhysicalDeviceAccelerationStructurePropertiesKHR structures =
        PROPERTIES(AccelerationStructurePropertiesKHR, ACCELERATION_STRUCTURE_PROPERTIES_KHR);
    const VkPhysicalDeviceRayTracingPipelinePropertiesKHR rays =
        PROPERTIES(RayTracingPipelinePropertiesKHR, RAY_TRACING_PIPELINE_PROPERTIES_KHR);
    const VkPhysicalDeviceDeviceGeneratedCommandsPropertiesEXT generated =
        PROPERTIES(DeviceGeneratedCommandsPropertiesEXT, DEVICE_GENERATED_COMMANDS_PROPERTIES_EXT);
    const VkPhysicalDeviceDescriptorBufferPropertiesEXT buffers =
        PROPERTIES(DescriptorBufferPropertiesEXT, DESCRIPTOR_BUFFER_PROPERTIES_EXT);
    const VkPhysicalDeviceDescriptorHeapPropertiesEXT heaps =
        PROPERTIES(DescriptorHeapPropertiesEXT, DESCRIPTOR_HEAP_PROPERTIES_EXT);
    const VkDeviceSize maxBufferBytes = PROPERTIES(Vulkan13Properties, VULKAN_1_3_PROPERTIES).maxBufferSize;

    // A structure lies in one buffer, which holds fewer items than the limit.
    uint32_t mostThatFit(Items items, uint64_t limit) const {
        const auto fits = [&](uint32_t count) { return structureBytes(items, count) <= maxBufferBytes; };
        EXPECT_GE(structureBytes(items, uint32_t(limit)), 64 * limit);
        return *std::ranges::partition_point(std::views::iota(1U, uint32_t(limit) + 2), fits) - 1;
    }
};
using SlowFeatureLimits = FeatureLimits;

TEST_F(FeatureLimits, MeshWorkgroupsAlongEachAxis) {
    for (size_t axis = 0; axis < 3; ++axis) {
        Grid grid{1, 1, 1};
        grid[axis] = mesh.maxMeshWorkGroupCount[axis];
        for (const bool isFromTask : {false, true}) launchMeshes(grid, isFromTask);
    }
    EXPECT_THROW(launchMeshes({mesh.maxMeshWorkGroupCount[0] + 1, 1, 1}, false), std::runtime_error);
    expectMemoryWithin(kWorkingBytes);
}

TEST_F(FeatureLimits, MeshWorkgroupsInAll) {
    for (const bool isFromTask : {false, true})
        launchMeshes({256, 256, mesh.maxMeshWorkGroupTotalCount / 256 / 256}, isFromTask);
    expectMemoryWithin(kWorkingBytes);
}

TEST_F(FeatureLimits, TaskWorkgroupsAlongEachAxis) {
    for (size_t axis = 0; axis < 3; ++axis) {
        Grid grid{1, 1, 1};
        grid[axis] = mesh.maxTaskWorkGroupCount[axis];
        launchTasks(grid);
        ++grid[axis];
        EXPECT_THROW(launchTasks(grid), std::runtime_error);
    }
    expectMemoryWithin(kWorkingBytes);
}

TEST_F(FeatureLimits, TaskWorkgroupsInAll) {
    launchTasks({256, 256, mesh.maxTaskWorkGroupTotalCount / 256 / 256});
    EXPECT_THROW(launchTasks({256, 256, mesh.maxTaskWorkGroupTotalCount / 256 / 256 + 1}), std::runtime_error);
    expectMemoryWithin(kWorkingBytes);
}

// A point has 48 bytes of its own besides.
TEST_F(FeatureLimits, MeshInvocationsMemoryAndOutputs) {
    EXPECT_THAT((std::array{mesh.maxMeshWorkGroupInvocations, mesh.maxTaskPayloadSize, mesh.maxMeshSharedMemorySize}),
                ElementsAre(1024, 4096 * 4, 8192 * 4));
    drawLargestMesh(mesh.maxMeshOutputVertices, (mesh.maxMeshOutputMemorySize / mesh.maxMeshOutputVertices - 48) / 16);
    drawLargestMesh(mesh.maxMeshOutputMemorySize / (4 * mesh.maxMeshOutputComponents + 48),
                    mesh.maxMeshOutputComponents / 4);
    expectMemoryWithin(kWorkingBytes);
}

TEST_F(FeatureLimits, MeshLayersAndViews) {
    drawMeshToLastLayer(mesh.maxMeshOutputLayers, /*asViews=*/false);
    drawMeshToLastLayer(mesh.maxMeshMultiviewViewCount, /*asViews=*/true);
    expectMemoryWithin(kWorkingBytes);
}

// The inputs, the scratch memory and the structure stay nearly untouched, so that only the driver's own memory counts.
TEST_F(SlowFeatureLimits, TrianglesOfAStructure) {
    traceLastItem(Items::Triangles, mostThatFit(Items::Triangles, structures.maxPrimitiveCount));
    expectMemoryWithin(kWorkingBytes);
}

TEST_F(FeatureLimits, InstancesOfAStructure) {
    traceLastItem(Items::Instances, mostThatFit(Items::Instances, structures.maxInstanceCount));
    expectMemoryWithin(kWorkingBytes);
}

// The command buffer has to keep what it is told of each.
TEST_F(SlowFeatureLimits, GeometriesOfAStructure) {
    traceLastItem(Items::Geometries, uint32_t(structures.maxGeometryCount));
    expectMemoryWithin(kWorkingBytes + structures.maxGeometryCount * 2 * sizeof(VkAccelerationStructureGeometryKHR));
}

TEST_F(FeatureLimits, RaysAlongEachAxisAndTheStrideOfTheirRecords) {
    for (size_t axis = 0; axis < 3; ++axis) {
        Grid grid{1, 1, 1};
        grid[axis] = 1 << 18;
        launchRays(grid, rays.maxShaderGroupStride);
    }
    EXPECT_THROW(launchRays({1024, 1024, rays.maxRayDispatchInvocationCount / 1024 / 1024 + 1}, 32),
                 std::runtime_error);
    expectMemoryWithin(kWorkingBytes);
}

TEST_F(FeatureLimits, TheLeastAlignmentOfRecords) {
    launchRays({1, 1, 1}, rays.shaderGroupHandleSize + rays.shaderGroupHandleAlignment);
}

TEST_F(FeatureLimits, HitAttributesOfEachWidth) {
    for (const uint32_t bits : {8, 16, 32, 64}) passHitAttributes(rays.maxRayHitAttributeSize * 8 / bits, bits);
    EXPECT_THROW(passHitAttributes(rays.maxRayHitAttributeSize + 1, 8), std::runtime_error);
}

TEST_F(SlowFeatureLimits, RaysInAll) {
    launchRays({1024, 1024, rays.maxRayDispatchInvocationCount / 1024 / 1024}, 32);
    expectMemoryWithin(kWorkingBytes);
}

TEST_F(FeatureLimits, SparseBuffersThatFillTheirAddressSpace) {
    const auto count = uint32_t(device.properties.limits.sparseAddressSpaceSize / maxBufferBytes);
    writeSparseBuffers(count, maxBufferBytes);
    expectMemoryWithin(kWorkingBytes + size_t{count} * 65536);
}

TEST_F(FeatureLimits, TheLargestSparseImage) {
    VkImageFormatProperties limits;
    check(vkGetPhysicalDeviceImageFormatProperties(
        device.physicalDevice, VK_FORMAT_R32_UINT, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL,
        VK_IMAGE_USAGE_STORAGE_BIT, VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT,
        &limits));
    const uint32_t side = limits.maxExtent.width;
    const auto layers = uint32_t(limits.maxResourceSize / side / side / sizeof(uint32_t));
    for (const uint32_t samples : {1, 2}) {
        writeSparseImage(side, layers / samples, samples);
        EXPECT_THROW(writeSparseImage(side, layers / samples + 1, samples), std::runtime_error);
    }
    expectMemoryWithin(kWorkingBytes);
}

TEST_F(FeatureLimits, DescriptorBuffers) {
    readDescriptorBuffers(buffers.maxDescriptorBufferBindings, 4096);
    readDescriptorBuffers(1, buffers.maxResourceDescriptorBufferRange);
    expectMemoryWithin(kWorkingBytes);
}

TEST_F(FeatureLimits, DescriptorHeaps) {
    EXPECT_EQ(heaps.maxPushDataSize, 256U);
    readDescriptorHeap(heaps.maxResourceHeapSize);
    readSamplerHeap(heaps.maxSamplerHeapSize);
    EXPECT_THROW(readSamplerHeap(heaps.maxSamplerHeapSize + heaps.samplerHeapAlignment), std::runtime_error);
    expectMemoryWithin(kWorkingBytes);
}

// These two bounds include what the test itself keeps of each sampler.
TEST_F(FeatureLimits, SamplersEmbeddedInMappings) {
    embedSamplersInMappings(heaps.maxDescriptorHeapEmbeddedSamplers);
    expectMemoryWithin(kWorkingBytes + size_t{heaps.maxDescriptorHeapEmbeddedSamplers} * 640);
}

TEST_F(FeatureLimits, SamplersEmbeddedInASet) {
    embedSamplersInASet(buffers.maxEmbeddedImmutableSamplers);
    expectMemoryWithin(kWorkingBytes + size_t{buffers.maxEmbeddedImmutableSamplers} * 640);
}

// So many tokens must push some words twice, which Vulkan forbids: a valid layout has at most 99.
TEST_F(FeatureLimits, TokensStrideAndPipelinesOfGeneratedCommands) {
    runGeneratedCommands({.pipelines = generated.maxIndirectPipelineCount,
                          .pushTokens = generated.maxIndirectCommandsTokenCount - 2,
                          .strideBytes = generated.maxIndirectCommandsIndirectStride});
    EXPECT_THROW(runGeneratedCommands({.pipelines = generated.maxIndirectPipelineCount + 1}), std::runtime_error);
    expectMemoryWithin(kWorkingBytes);
}

TEST_F(FeatureLimits, SequencesOfGeneratedCommands) {
    runGeneratedCommands({.sequences = generated.maxIndirectSequenceCount});
    expectMemoryWithin(kWorkingBytes);
}

TEST_F(FeatureLimits, MatricesInTheLargestWorkgroup) {
    multiplyMatrices(device.properties.limits.maxComputeWorkGroupInvocations, 16);
    EXPECT_THROW(multiplyMatrices(16, 64), std::runtime_error);
    expectMemoryWithin(kWorkingBytes);
}

}  // namespace
}  // namespace frisket::test
