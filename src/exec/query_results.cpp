#include "exec/query_results.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace frisket {
namespace {

// In the order of VkQueryPipelineStatisticFlagBits, without the bit of compute invocations.
constexpr std::array kDrawStatistics{
    &DrawCounters::inputVertices,         &DrawCounters::inputPrimitives,     &DrawCounters::vertexInvocations,
    &DrawCounters::geometryInvocations,   &DrawCounters::geometryPrimitives,  &DrawCounters::clippingInvocations,
    &DrawCounters::clippingPrimitives,    &DrawCounters::fragmentInvocations, &DrawCounters::controlPatches,
    &DrawCounters::evaluationInvocations, &DrawCounters::taskInvocations,     &DrawCounters::meshInvocations};

uint64_t statistic(const QuerySlot& slot, VkQueryPipelineStatisticFlags bit) {
    constexpr VkQueryPipelineStatisticFlags kCompute = VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT;
    if (bit == kCompute) return slot.computeInvocations;
    const size_t index = std::countr_zero(bit) - (bit > kCompute ? 1 : 0);
    return index < kDrawStatistics.size() ? (slot.draws.*kDrawStatistics[index]).load() : 0;
}

bool asksAboutStructures(VkQueryType type) {
    return type == VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR ||
           type == VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR ||
           type == VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR ||
           type == VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SIZE_KHR;
}

}  // namespace

void ActiveStatistics::begin(QuerySlot& slot) { active_.push_back(&slot); }

void ActiveStatistics::end(QuerySlot& slot) { std::erase(active_, &slot); }

DrawCounters* ActiveStatistics::countersOfActive() {
    if (active_.size() == 1) return &active_[0]->draws;
    if (shared_.empty() || shared_.back().slots != active_) shared_.emplace_back().slots = active_;
    return &shared_.back().counters;
}

void ActiveStatistics::countComputeInvocations(uint64_t count) {
    for (QuerySlot* slot : active_) slot->computeInvocations += count;
}

void ActiveStatistics::afterFlush() {
    for (const Shared& shared : shared_) {
        for (QuerySlot* slot : shared.slots) {
            for (const auto counter : kDrawStatistics) slot->draws.*counter += shared.counters.*counter;
        }
    }
    shared_.clear();
}

QueryResults::QueryResults(VkQueryType type, uint32_t count, VkQueryPipelineStatisticFlags statistics)
    : type_(type), statistics_(statistics), slots_(std::make_unique<QuerySlot[]>(count)) {}

void QueryResults::reset(QueryRange range) {
    for (uint32_t i = 0; i < range.count; ++i) {
        QuerySlot& slot = slots_[range.first + i];
        slot.available.reset();
        std::construct_at(&slot.draws);
        slot.computeInvocations.store(0, std::memory_order_relaxed);
        slot.timestampNs.store(0, std::memory_order_relaxed);
        slot.structureProperty.store(0, std::memory_order_relaxed);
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
    } else if (type_ == VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT ||
               type_ == VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT) {
        append(slot.draws.generatedPrimitives, writesValues);
    } else if (asksAboutStructures(type_)) {
        append(slot.structureProperty, writesValues);
    } else {
        append(type_ == VK_QUERY_TYPE_TIMESTAMP ? slot.timestampNs : slot.draws.samplesPassed, writesValues);
    }
    append(available, flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
    return available;
}

}  // namespace frisket
