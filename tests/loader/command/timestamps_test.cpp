// Timestamps inside a render pass.
#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr uint32_t kCount = 4;

// Timestamps around and between three stretches of a pass: draws, nothing, and draws again.
std::array<uint64_t, kCount> timestampsOfPass(const Draw& draw, bool flushesMidway) {
    const Target target = clearedTarget();
    const auto pool = create(vkCreateQueryPool, vkDestroyQueryPool,
                             {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                              .flags = VK_QUERY_POOL_CREATE_RESET_BIT_KHR,
                              .queryType = VK_QUERY_TYPE_TIMESTAMP,
                              .queryCount = kCount});
    target.render([&](const Pass& pass) {
        const auto stamp = [&](uint32_t query) {
            vkCmdWriteTimestamp(pass, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, query);
        };
        stamp(0);
        pass.drawFullScreen(draw);
        stamp(1);
        if (flushesMidway) pass.commands.barrier();
        stamp(2);
        pass.drawFullScreen(draw);
        stamp(3);
    });
    std::array<uint64_t, kCount> times{};
    check(vkGetQueryPoolResults(gpu().device, pool, 0, kCount, sizeof times, times.data(), sizeof times[0],
                                VK_QUERY_RESULT_64_BIT));
    return times;
}

uint64_t deviceTimeNs() {
    const VkCalibratedTimestampInfoKHR clock{VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_KHR, nullptr,
                                             VK_TIME_DOMAIN_DEVICE_KHR};
    uint64_t timeNs = 0;
    uint64_t deviationNs = 0;
    check(EXTENSION(vkGetCalibratedTimestampsKHR)(gpu().device, 1, &clock, &timeNs, &deviationNs));
    return timeNs;
}

TEST(Timestamps, RiseAcrossEachDrawAndStayWithinTheSubmission) {
    const Gpu device({.validation = false});
    for (const bool flushesMidway : {false, true}) {
        const uint64_t beforeNs = deviceTimeNs();
        const auto times = timestampsOfPass({}, flushesMidway);
        EXPECT_LE(beforeNs, times[0]);
        EXPECT_LT(times[0], times[1]);
        EXPECT_LE(times[1], times[2]);
        EXPECT_LT(times[2], times[3]);
        EXPECT_LE(times[3], deviceTimeNs());
    }
}

TEST(Timestamps, AStretchWithoutDrawsGetsNoneOfTheTime) {
    const Gpu device({.validation = false});
    const auto times = timestampsOfPass({}, /*flushesMidway=*/false);
    EXPECT_EQ(times[1], times[2]);
}

}  // namespace
}  // namespace frisket::test
