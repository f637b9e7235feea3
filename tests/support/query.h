// One query with one result.
#pragma once

#include "support/gpu.h"

namespace frisket::test {

class Query {
public:
    // A precise occlusion query, or a query of one pipeline statistic.
    explicit Query(VkQueryPipelineStatisticFlags statistic = 0);

    void begin(VkCommandBuffer commands) const;
    void end(VkCommandBuffer commands) const;
    uint64_t result() const;

private:
    Owned<VkQueryPool> pool_;
    VkQueryControlFlags control_;
};

}  // namespace frisket::test
