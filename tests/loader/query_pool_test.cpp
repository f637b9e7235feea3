#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr uint32_t kUntouched = 0xabababab;

Owned<VkQueryPool> createPool(VkQueryType type, uint32_t count, VkQueryPipelineStatisticFlags statistics = 0) {
    Owned<VkQueryPool> pool = create(vkCreateQueryPool, vkDestroyQueryPool,
                                     {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, type, count, statistics});
    vkResetQueryPool(gpu().device, pool, 0, count);
    return pool;
}

TEST(QueryPool, AnUnavailableResultIsWrittenOnlyWhenAPartialOneIsAskedFor) {
    const Owned<VkQueryPool> pool = createPool(VK_QUERY_TYPE_OCCLUSION, 2);
    const Target target = clearedTarget();
    target.render([&](const Pass& pass) {
        vkCmdBeginQuery(pass, pool, 0, VK_QUERY_CONTROL_PRECISE_BIT);
        pass.drawFullScreen({});
        vkCmdEndQuery(pass, pool, 0);
    });
    const auto read = [&](VkQueryResultFlags flags) {
        std::vector<uint32_t> words(4, kUntouched);
        EXPECT_EQ(vkGetQueryPoolResults(gpu().device, pool, 0, 2, 16, words.data(), 8, flags), VK_NOT_READY);
        return words;
    };
    EXPECT_THAT(read(VK_QUERY_RESULT_WITH_AVAILABILITY_BIT), ElementsAre(target.sampleCount(), 1, kUntouched, 0));
    EXPECT_THAT(read(VK_QUERY_RESULT_PARTIAL_BIT), ElementsAre(target.sampleCount(), kUntouched, 0, kUntouched));
}

TEST(QueryPool, StatisticsComeInTheOrderOfTheirBits) {
    const Owned<VkQueryPool> pool = createPool(VK_QUERY_TYPE_PIPELINE_STATISTICS, 1,
                                               VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT |
                                                   VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT |
                                                   VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT);
    const Target target = clearedTarget();
    const Buffer results(3 * sizeof(uint64_t));
    submit([&](Commands& commands) {
        vkCmdBeginQuery(commands, pool, 0, 0);
        target.record(commands, {}, [](const Pass& pass) { pass.drawFullScreen({}); });
        bindCompute(commands, {.shader = "layout(local_size_x = 5) in; void main() {}"});
        vkCmdDispatch(commands, 2, 3, 1);
        vkCmdEndQuery(commands, pool, 0);
        vkCmdCopyQueryPoolResults(commands, pool, 0, 1, results, 0, 24,
                                  VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
    });
    EXPECT_THAT(results.read<uint64_t>(), ElementsAre(3, 1, 30));
}

TEST(QueryPool, TimestampsInAndAroundAPassNeverGoBack) {
    const Owned<VkQueryPool> pool = createPool(VK_QUERY_TYPE_TIMESTAMP, 3);
    const Target target = clearedTarget();
    submit([&](Commands& commands) {
        vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, pool, 0);
        target.record(commands, {}, [&](const Pass& pass) {
            pass.drawFullScreen({});
            vkCmdWriteTimestamp(pass, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, 1);
        });
        vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, 2);
    });
    std::array<uint64_t, 3> times{};
    check(vkGetQueryPoolResults(gpu().device, pool, 0, 3, sizeof(times), times.data(), 8, VK_QUERY_RESULT_64_BIT));
    EXPECT_LT(times[0], times[1]);
    EXPECT_LE(times[1], times[2]);
}

}  // namespace
}  // namespace frisket::test
