// One piece of work for each of the newer features, in any size. tests/extremes runs them at the device's limits, and
// guest_probe runs small ones in a process that is short of memory or has forked.
//
// Each needs a device without the validation layer. It throws a runtime_error if a command fails, as the kit does, and
// a logic_error if the result is wrong. What it checks depends on the very last item of the work.
#pragma once

#include <array>

#include "support/compute.h"
#include "support/properties.h"

namespace frisket::test {

using Grid = std::array<uint32_t, 3>;

// Each mesh workgroup draws nothing, and the last says that it has run. The grid is the draw's, or else that of a task.
void launchMeshes(Grid grid, bool isFromTask);
// Only the last task emits a mesh, which says which task that was.
void launchTasks(Grid grid);
// A task and a mesh workgroup of the most invocations, payload and shared memory. Each point has `vectors` outputs.
void drawLargestMesh(uint32_t points, uint32_t vectors);
void drawMeshToLastLayer(uint32_t layers, bool asViews);

// All items but the last are inactive, and a ray must find that one's number.
enum class Items { Triangles, Geometries, Instances };
void traceLastItem(Items items, uint32_t count);
VkDeviceSize structureBytes(Items items, uint32_t count);
// The last ray runs the second of two miss shaders, whose records are `strideBytes` apart.
void launchRays(Grid grid, uint32_t strideBytes);
// An intersection shader passes `count` integers of `bits` each to an any-hit and a closest-hit shader.
void passHitAttributes(uint32_t count, uint32_t bits);

// Only the last block of each is bound.
void writeSparseBuffers(uint32_t count, VkDeviceSize sizeBytes);
void writeSparseImage(uint32_t side, uint32_t layers, uint32_t samples = 1);  // One or two samples, of 4 bytes each.

// Each set lies at the end of a descriptor buffer of its own.
void readDescriptorBuffers(uint32_t count, VkDeviceSize sizeBytes);
// The last word of the push data names the last descriptor of the heap.
void readDescriptorHeap(VkDeviceSize sizeBytes);
// In each of these a shader uses the last of many samplers, which alone has a white border.
void readSamplerHeap(VkDeviceSize sizeBytes);
void embedSamplersInMappings(uint32_t count);
void embedSamplersInASet(uint32_t count);

// Each sequence binds a pipeline, pushes words with a token for each, and ends with a dispatch. Once all push constants
// have had a token, further tokens overwrite them from the first on.
struct Stream {
    uint32_t sequences = 2;
    uint32_t pipelines = 2;
    uint32_t pushTokens = 1;
    uint32_t strideBytes = 20;
};
void runGeneratedCommands(const Stream& stream);
void runShaderBinary();

// Each subgroup squares a matrix of floats.
void multiplyMatrices(uint32_t invocations, uint32_t side);

// A small piece of each, by the feature's name.
const std::map<std::string, std::function<void()>>& smallWork();

// What these files share.

void expectWords(const Buffer& buffer, const std::vector<uint32_t>& expected);
std::vector<uint32_t> fromOneTo(uint32_t count);

// A buffer for any one use. Its pages are not touched, so it takes memory only where it is written.
struct LazyBuffer {
    LazyBuffer(VkDeviceSize sizeBytes, VkBufferUsageFlags usage);

    Owned<VkDeviceMemory> memory;
    Owned<VkBuffer> handle;
    VkDeviceAddress address;
    std::byte* data;
};

}  // namespace frisket::test
