#include "support/query.h"

namespace frisket::test {

Query::Query(VkQueryPipelineStatisticFlags statistic)
    : pool_(create(vkCreateQueryPool, vkDestroyQueryPool,
                   {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                    .queryType = statistic != 0 ? VK_QUERY_TYPE_PIPELINE_STATISTICS : VK_QUERY_TYPE_OCCLUSION,
                    .queryCount = 1,
                    .pipelineStatistics = statistic})),
      control_(statistic != 0 ? 0 : VK_QUERY_CONTROL_PRECISE_BIT) {
    vkResetQueryPool(gpu().device, pool_, 0, 1);
}

void Query::begin(VkCommandBuffer commands) const { vkCmdBeginQuery(commands, pool_, 0, control_); }

void Query::end(VkCommandBuffer commands) const { vkCmdEndQuery(commands, pool_, 0); }

uint64_t Query::result() const {
    uint64_t value = 0;
    check(vkGetQueryPoolResults(gpu().device, pool_, 0, 1, sizeof value, &value, sizeof value,
                                VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT));
    return value;
}

}  // namespace frisket::test
