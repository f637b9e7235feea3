// Query pools, the commands that use them, and the calibration of timestamps.
#include <array>

#include "api/command/command_buffer.h"
#include "api/core/structures.h"
#include "api/device/device.h"
#include "api/entry_points.h"
#include "api/resource/acceleration_structure.h"
#include "api/resource/buffer.h"
#include "base/clock.h"
#include "exec/device_address.h"
#include "exec/query_commands.h"
#include "exec/structure_commands.h"

namespace frisket::api {
namespace {

class QueryPool : public Object<QueryPool, VkQueryPool> {
public:
    explicit QueryPool(const VkQueryPoolCreateInfo& info)
        : results_(info.queryType, info.queryCount, info.pipelineStatistics) {}

    QueryResults& results() { return results_; }

private:
    QueryResults results_;
};

QueryResults& resultsOf(VkQueryPool pool) { return QueryPool::from(pool)->results(); }

}  // namespace

VkResult createQueryPool(VkDevice device, const VkQueryPoolCreateInfo* info, const VkAllocationCallbacks* allocator,
                         VkQueryPool* pool) {
    return create<QueryPool>(device, allocator, pool, *info);
}

void destroyQueryPool(VkDevice device, VkQueryPool pool, const VkAllocationCallbacks* allocator) {
    destroy<QueryPool>(device, pool, allocator);
}

void resetQueryPool(VkDevice /*device*/, VkQueryPool pool, uint32_t first, uint32_t count) {
    resultsOf(pool).reset({first, count});
}

VkResult getQueryPoolResults(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, size_t /*sizeBytes*/,
                             void* data, VkDeviceSize strideBytes, VkQueryResultFlags flags) {
    const QueryResults& results = resultsOf(pool);
    const uint64_t timeoutNs = (flags & VK_QUERY_RESULT_WAIT_BIT) ? kWaitForever : 0;
    const VkResult waited =
        deviceOf(device).monitor().wait(timeoutNs, [&] { return results.areAvailable({first, count}); });
    if (waited == VK_ERROR_DEVICE_LOST) return waited;
    const bool allAvailable = results.write({first, count}, {static_cast<std::byte*>(data), strideBytes, flags});
    return allAvailable ? VK_SUCCESS : VK_NOT_READY;
}

void cmdResetQueryPool(VkCommandBuffer buffer, VkQueryPool pool, uint32_t first, uint32_t count) {
    commandsOf(buffer).add(ResetQueriesCommand{&resultsOf(pool), {first, count}});
}

// Every occlusion query is precise.
void cmdBeginQuery(VkCommandBuffer buffer, VkQueryPool pool, uint32_t query, VkQueryControlFlags /*flags*/) {
    commandsOf(buffer).add(BeginQueryCommand{&resultsOf(pool), query});
}

void cmdEndQuery(VkCommandBuffer buffer, VkQueryPool pool, uint32_t query) {
    commandsOf(buffer).add(EndQueryCommand{&resultsOf(pool), query});
}

void cmdBeginQueryIndexedEXT(VkCommandBuffer buffer, VkQueryPool pool, uint32_t query, VkQueryControlFlags /*flags*/,
                             uint32_t stream) {
    requireWithinLimit(uint64_t{stream} + 1, kMaxVertexStreams, "maxTransformFeedbackStreams");
    commandsOf(buffer).add(BeginQueryCommand{&resultsOf(pool), query, stream});
}

void cmdEndQueryIndexedEXT(VkCommandBuffer buffer, VkQueryPool pool, uint32_t query, uint32_t stream) {
    requireWithinLimit(uint64_t{stream} + 1, kMaxVertexStreams, "maxTransformFeedbackStreams");
    commandsOf(buffer).add(EndQueryCommand{&resultsOf(pool), query, stream});
}

// A timestamp may be taken at any later stage than the one named, and is taken after all of them.
void cmdWriteTimestamp(VkCommandBuffer buffer, VkPipelineStageFlagBits /*stage*/, VkQueryPool pool, uint32_t query) {
    cmdEndQuery(buffer, pool, query);
}

void cmdWriteTimestamp2(VkCommandBuffer buffer, VkPipelineStageFlags2 /*stage*/, VkQueryPool pool, uint32_t query) {
    cmdEndQuery(buffer, pool, query);
}

void cmdWriteAccelerationStructuresPropertiesKHR(VkCommandBuffer buffer, uint32_t count,
                                                 const VkAccelerationStructureKHR* structures, VkQueryType /*type*/,
                                                 VkQueryPool pool, uint32_t firstQuery) {
    for (uint32_t i = 0; i < count; ++i)
        commandsOf(buffer).add(
            QueryStructureCommand{storageOf(structures[i]).data(), &resultsOf(pool), firstQuery + i});
}

void cmdCopyQueryPoolResults(VkCommandBuffer buffer, VkQueryPool pool, uint32_t first, uint32_t count,
                             VkBuffer destination, VkDeviceSize offsetBytes, VkDeviceSize strideBytes,
                             VkQueryResultFlags flags) {
    const QueryDestination target{Buffer::from(destination)->data(offsetBytes), strideBytes, flags};
    commandsOf(buffer).add(CopyQueriesCommand{&resultsOf(pool), {first, count}, target});
}

void cmdCopyQueryPoolResultsToMemoryKHR(VkCommandBuffer buffer, VkQueryPool pool, uint32_t first, uint32_t count,
                                        const VkStridedDeviceAddressRangeKHR* destination,
                                        VkAddressCommandFlagsKHR /*addressFlags*/, VkQueryResultFlags flags) {
    const QueryDestination target{bytesAt(destination->address), destination->stride, flags};
    commandsOf(buffer).add(CopyQueriesCommand{&resultsOf(pool), {first, count}, target});
}

VkResult getPhysicalDeviceCalibrateableTimeDomainsKHR(VkPhysicalDevice /*device*/, uint32_t* count,
                                                      VkTimeDomainEXT* domains) {
    constexpr std::array kDomains = {VK_TIME_DOMAIN_DEVICE_EXT, VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT,
                                     VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_EXT};
    return enumerate(kDomains, count, domains);
}

// The device's clock is CLOCK_MONOTONIC, so one reading serves both. They deviate only from the raw clock.
VkResult getCalibratedTimestampsKHR(VkDevice /*device*/, uint32_t count, const VkCalibratedTimestampInfoEXT* infos,
                                    uint64_t* timestamps, uint64_t* maxDeviationNs) {
    const uint64_t deviceNs = deviceTimeNs();
    for (uint32_t i = 0; i < count; ++i) {
        const bool isRaw = infos[i].timeDomain == VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_EXT;
        timestamps[i] = isRaw ? readClockNs(CLOCK_MONOTONIC_RAW) : deviceNs;
    }
    *maxDeviationNs = deviceTimeNs() - deviceNs + 1;
    return VK_SUCCESS;
}

}  // namespace frisket::api
