// Launches of ray-tracing pipelines.
#include "api/command/command_buffer.h"
#include "api/entry_points.h"
#include "exec/ray_commands.h"

namespace frisket::api {
namespace {

using Region = VkStridedDeviceAddressRegionKHR;

const RayPipeline* boundPipeline(VkCommandBuffer buffer) {
    const RayPipeline* pipeline = CommandBuffer::from(buffer)->bindings().rayPipeline;
    if (!pipeline) fail(VK_ERROR_UNKNOWN, "rays were traced with no ray-tracing pipeline bound");
    return pipeline;
}

RayLaunch launchOf(const Region* generation, const Region* miss, const Region* hit, const Region* callable,
                   const std::array<uint32_t, 3>& size) {
    return {recordTable(*generation), recordTable(*miss), recordTable(*hit), recordTable(*callable), size};
}

}  // namespace

void cmdTraceRaysKHR(VkCommandBuffer buffer, const Region* generation, const Region* miss, const Region* hit,
                     const Region* callable, uint32_t width, uint32_t height, uint32_t depth) {
    commandsOf(buffer).add(
        TraceRaysCommand{boundPipeline(buffer), launchOf(generation, miss, hit, callable, {width, height, depth})});
}

void cmdTraceRaysIndirectKHR(VkCommandBuffer buffer, const Region* generation, const Region* miss, const Region* hit,
                             const Region* callable, VkDeviceAddress size) {
    commandsOf(buffer).add(TraceRaysCommand{boundPipeline(buffer), launchOf(generation, miss, hit, callable, {}),
                                            reinterpret_cast<const std::byte*>(size)});
}

void cmdTraceRaysIndirect2KHR(VkCommandBuffer buffer, VkDeviceAddress parameters) {
    commandsOf(buffer).add(
        IndirectTraceRaysCommand{boundPipeline(buffer), reinterpret_cast<const std::byte*>(parameters)});
}

// Shaders use the stacks of the driver's threads, which grow as they are needed (routine/rays/ray_calls.h).
void cmdSetRayTracingPipelineStackSizeKHR(VkCommandBuffer, uint32_t /*sizeBytes*/) {}

}  // namespace frisket::api
