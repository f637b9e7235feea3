// The slots of a query pool, and how their results are laid out for the application.
#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <list>
#include <memory>
#include <vector>

#include "exec/sync.h"
#include "render/description/draw.h"

namespace frisket {

struct QuerySlot {
    DrawCounters draws;
    std::atomic<uint64_t> computeInvocations = 0;
    std::atomic<uint64_t> timestampNs = 0;
    std::atomic<uint64_t> structureProperty = 0;  // such as the size of an acceleration structure
    Flag available;
};

// Vulkan allows one active query of a type, but Zink begins one for each OpenGL statistic. Draws under several add to
// counters of their own, which are shared out when the draws have run.
class ActiveStatistics {
public:
    void begin(QuerySlot& slot);
    void end(QuerySlot& slot);

    // For the next draw. Null if no query is active.
    DrawCounters* counters() { return active_.empty() ? nullptr : countersOfActive(); }
    void countComputeInvocations(uint64_t count);
    bool hasSharedCounters() const { return !shared_.empty(); }
    // The draws must have run.
    void afterFlush();

private:
    struct Shared {
        std::vector<QuerySlot*> slots;
        DrawCounters counters;
    };

    DrawCounters* countersOfActive();

    std::vector<QuerySlot*> active_;
    std::list<Shared> shared_;
};

struct QueryRange {
    uint32_t first = 0;
    uint32_t count = 0;
};

struct QueryDestination {
    std::byte* data = nullptr;
    uint64_t strideBytes = 0;
    VkQueryResultFlags flags = 0;
};

class QueryResults {
public:
    QueryResults(VkQueryType type, uint32_t count, VkQueryPipelineStatisticFlags statistics);

    VkQueryType type() const { return type_; }
    QuerySlot& operator[](uint32_t index) { return slots_[index]; }

    void reset(QueryRange range);
    bool areAvailable(QueryRange range) const;
    // Never waits. Returns whether every result was available.
    bool write(QueryRange range, const QueryDestination& destination) const;

private:
    bool writeOne(const QuerySlot& slot, std::byte* data, VkQueryResultFlags flags) const;

    VkQueryType type_;
    VkQueryPipelineStatisticFlags statistics_;
    std::unique_ptr<QuerySlot[]> slots_;
};

}  // namespace frisket
