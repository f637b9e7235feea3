#include "exec/query_results.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace frisket {
namespace {

uint64_t statistic(const QuerySlot& slot, VkQueryPipelineStatisticFlags bit) {
    switch (bit) {
        case VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT: return slot.draws.inputVertices;
        case VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT: return slot.draws.inputPrimitives;
        case VK_QUERY_PIPELINE_STATISTIC_VERTEX_SHADER_INVOCATIONS_BIT: return slot.draws.vertexInvocations;
        case VK_QUERY_PIPELINE_STATISTIC_TESSELLATION_CONTROL_SHADER_PATCHES_BIT: return slot.draws.controlPatches;
        case VK_QUERY_PIPELINE_STATISTIC_TESSELLATION_EVALUATION_SHADER_INVOCATIONS_BIT:
            return slot.draws.evaluationInvocations;
        case VK_QUERY_PIPELINE_STATISTIC_GEOMETRY_SHADER_INVOCATIONS_BIT: return slot.draws.geometryInvocations;
        case VK_QUERY_PIPELINE_STATISTIC_GEOMETRY_SHADER_PRIMITIVES_BIT: return slot.draws.geometryPrimitives;
        case VK_QUERY_PIPELINE_STATISTIC_CLIPPING_INVOCATIONS_BIT: return slot.draws.clippingInvocations;
        case VK_QUERY_PIPELINE_STATISTIC_CLIPPING_PRIMITIVES_BIT: return slot.draws.clippingPrimitives;
        case VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT: return slot.draws.fragmentInvocations;
        case VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT: return slot.computeInvocations;
        default: return 0;  // a stage that the device does not have
    }
}

}  // namespace

QueryResults::QueryResults(VkQueryType type, uint32_t count, VkQueryPipelineStatisticFlags statistics)
    : type_(type), statistics_(statistics), slots_(std::make_unique<QuerySlot[]>(count)) {}

void QueryResults::reset(QueryRange range) {
    for (uint32_t i = 0; i < range.count; ++i) {
        QuerySlot& slot = slots_[range.first + i];
        slot.available.reset();
        std::construct_at(&slot.draws);
        slot.computeInvocations.store(0, std::memory_order_relaxed);
        slot.timestampNs.store(0, std::memory_order_relaxed);
    }
}

bool QueryResults::areAvailable(QueryRange range) const {
    // The last one usually completes last, so a waiter that looks there first looks at one slot.
    for (uint32_t i = range.count; i > 0; --i) {
        if (!slots_[range.first + i - 1].available.isSet()) return false;
    }
    return true;
}

bool QueryResults::write(QueryRange range, const QueryDestination& destination) const {
    bool allAvailable = true;
    for (uint32_t i = 0; i < range.count; ++i) {
        std::byte* data = destination.data + i * destination.strideBytes;
        allAvailable &= writeOne(slots_[range.first + i], data, destination.flags);
    }
    return allAvailable;
}

bool QueryResults::writeOne(const QuerySlot& slot, std::byte* data, VkQueryResultFlags flags) const {
    const bool available = slot.available.isSet();
    const bool writesValues = available || (flags & VK_QUERY_RESULT_PARTIAL_BIT);
    const size_t valueBytes = (flags & VK_QUERY_RESULT_64_BIT) ? sizeof(uint64_t) : sizeof(uint32_t);
    // A 32-bit result wraps: it is the low half of a little-endian value.
    static_assert(std::endian::native == std::endian::little);
    const auto append = [&](uint64_t value, bool isWritten) {
        if (isWritten) std::memcpy(data, &value, valueBytes);
        data += valueBytes;
    };

    if (type_ == VK_QUERY_TYPE_PIPELINE_STATISTICS) {
        for (VkFlags left = statistics_; left; left &= left - 1) append(statistic(slot, left & -left), writesValues);
    } else if (type_ == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT) {
        append(slot.draws.capturedPrimitives, writesValues);
        append(slot.draws.generatedPrimitives, writesValues);
    } else if (type_ == VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT) {
        append(slot.draws.generatedPrimitives, writesValues);
    } else {
        append(type_ == VK_QUERY_TYPE_TIMESTAMP ? slot.timestampNs : slot.draws.samplesPassed, writesValues);
    }
    append(available, flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
    return available;
}

}  // namespace frisket
