// Query pools: resetting, waiting, the layout of results, and what each counter counts.
#include <chrono>
#include <thread>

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

// Makes an occlusion query's result `samples`.
void countSamples(const Pass& pass, VkQueryPool pool, uint32_t query, uint32_t samples) {
    vkCmdBeginQuery(pass, pool, query, VK_QUERY_CONTROL_PRECISE_BIT);
    pass.drawFullScreen({.scissor = {{{0, 0}, {samples, 1}}}});
    vkCmdEndQuery(pass, pool, query);
}

// Pairs of a result and its availability.
std::vector<uint32_t> readPairs(VkQueryPool pool, uint32_t count, VkResult expected, VkQueryResultFlags flags = 0) {
    std::vector<uint32_t> words(size_t{2} * count, kUntouched);
    EXPECT_EQ(vkGetQueryPoolResults(gpu().device, pool, 0, count, words.size() * 4, words.data(), 8,
                                    flags | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT),
              expected);
    return words;
}

TEST(QueryPool, AResetMakesItsRangeAloneUnavailableAndStartsItFromZero) {
    const Target target = clearedTarget();
    for (const bool onHost : {true, false}) {
        const Owned<VkQueryPool> pool = createPool(VK_QUERY_TYPE_OCCLUSION, 4);
        target.render([&](const Pass& pass) {
            for (uint32_t query = 0; query < 4; ++query) countSamples(pass, pool, query, 10 + query);
        });
        if (onHost) vkResetQueryPool(gpu().device, pool, 1, 2);
        if (!onHost) submit([&](Commands& commands) { vkCmdResetQueryPool(commands, pool, 1, 2); });
        EXPECT_THAT(readPairs(pool, 4, VK_NOT_READY), ElementsAre(10, 1, kUntouched, 0, kUntouched, 0, 13, 1));
        target.render([&](const Pass& pass) {
            for (const uint32_t query : {1, 2}) countSamples(pass, pool, query, query);
        });
        EXPECT_THAT(readPairs(pool, 4, VK_SUCCESS), ElementsAre(10, 1, 1, 1, 2, 1, 13, 1));
    }
}

TEST(QueryPool, ResultsGoFromTheFirstQueryToTheOffsetAtTheStride) {
    constexpr uint64_t kFiller = ~uint64_t{0};
    const Owned<VkQueryPool> pool = createPool(VK_QUERY_TYPE_OCCLUSION, 3);
    const Target target = clearedTarget();
    const Buffer results(std::vector(7, kFiller));
    submit([&](Commands& commands) {
        target.record(commands, {}, [&](const Pass& pass) {
            for (uint32_t query = 0; query < 3; ++query) countSamples(pass, pool, query, 10 + query);
        });
        vkCmdCopyQueryPoolResults(
            commands, pool, 1, 2, results, 8, 24,
            VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
    });
    EXPECT_THAT(results.read<uint64_t>(), ElementsAre(kFiller, 11, 1, kFiller, 12, 1, kFiller));
}

// The second query is available already. The first is held back by a semaphore until the wait has surely begun.
TEST(QueryPool, AWaitLastsUntilEveryQueryIsAvailable) {
    const Gpu unvalidated({.validation = false});
    const Owned<VkQueryPool> pool = createPool(VK_QUERY_TYPE_OCCLUSION, 2);
    const Target target = clearedTarget();
    target.render([&](const Pass& pass) { countSamples(pass, pool, 1, 11); });
    Commands commands;
    target.record(commands, {}, [&](const Pass& pass) { countSamples(pass, pool, 0, 10); });

    const VkSemaphoreTypeCreateInfo timeline{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                             VK_SEMAPHORE_TYPE_TIMELINE};
    const auto gate =
        create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &timeline});
    const VkSemaphoreSubmitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, gate, 1,
                                     VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    const VkCommandBufferSubmitInfo buffer{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, commands.end()};
    const VkSubmitInfo2 submission{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &wait, 1, &buffer};
    check(vkQueueSubmit2(gpu().queue, 1, &submission, VK_NULL_HANDLE));
    std::thread opener([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
        const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, gate, 1};
        vkSignalSemaphore(gpu().device, &signal);
    });
    EXPECT_THAT(readPairs(pool, 2, VK_SUCCESS, VK_QUERY_RESULT_WAIT_BIT), ElementsAre(10, 1, 11, 1));
    opener.join();
    check(vkQueueWaitIdle(gpu().queue));
}

TEST(QueryPool, UnderMultiviewAQueryTakesASlotForEachView) {
    constexpr uint32_t kViews = 0b101;
    const Owned<VkQueryPool> pool = createPool(VK_QUERY_TYPE_OCCLUSION, 3);
    const PassLayout layout{.extent = {5, 3}};
    const VkRenderingInfo rendering{
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea = {{0, 0}, layout.extent}, .viewMask = kViews};
    const VkPipelineRenderingCreateInfo views{VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, nullptr, kViews};
    submit([&](Commands& commands) {
        vkCmdBeginRendering(commands, &rendering);
        vkCmdBeginQuery(commands, pool, 0, VK_QUERY_CONTROL_PRECISE_BIT);
        Pass{commands, layout}.drawFullScreen(
            {.fragmentShader = kNoFragmentShader,
             .customize = [&](VkGraphicsPipelineCreateInfo& info) { info.pNext = &views; }});
        vkCmdEndQuery(commands, pool, 0);
        vkCmdEndRendering(commands);
    });
    EXPECT_THAT(readPairs(pool, 3, VK_NOT_READY), ElementsAre(2 * 5 * 3, 1, 0, 1, kUntouched, 0));
}

TEST(QueryPool, AQueryOfAStreamCountsNothingAfterItsEnd) {
    const Owned<VkQueryPool> pool = createPool(VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT, 1);
    clearedTarget().render([&](const Pass& pass) {
        EXTENSION(vkCmdBeginQueryIndexedEXT)(pass, pool, 0, 0, 1);
        pass.drawFullScreen({.geometryShader = R"(
            layout(triangles) in;
            layout(points, max_vertices = 1) out;
            layout(location = 0) in vec4 colors[];
            layout(location = 0, stream = 1) out vec4 color;
            void main() { gl_PointSize = 1; color = colors[0]; EmitStreamVertex(1); })",
                             .fragmentShader = kNoFragmentShader});
        EXTENSION(vkCmdEndQueryIndexedEXT)(pass, pool, 0, 1);
        vkCmdDraw(pass, 3, 1, 0, 0);
    });
    EXPECT_THAT(readPairs(pool, 1, VK_SUCCESS), ElementsAre(1, 1));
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

// Two patches of two triangles each. Two invocations for each triangle emit three points of 2x2 pixels.
TEST(QueryPool, EveryStatisticCountsItsOwnStageAndStartsAgainAfterAReset) {
    const Owned<VkQueryPool> pool = createPool(VK_QUERY_TYPE_PIPELINE_STATISTICS, 1, 0x7ff);
    const Target target = clearedTarget({.width = 8, .height = 8});
    const Draw draw{.vertexShader = "void main() {}",
                    .controlShader = R"(
        layout(vertices = 1) out;
        void main() { gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner = float[](1, 1); })",
                    .evaluationShader = "layout(quads) in; void main() {}",
                    .geometryShader = R"(
        layout(triangles, invocations = 2) in;
        layout(points, max_vertices = 3) out;
        void main() {
            for (int i = 0; i < 3; ++i) { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 2; EmitVertex(); }
        })",
                    .fragmentShader = "layout(location = 0) out vec4 result; void main() { result = vec4(1); }",
                    .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                    .patchControlPoints = 5};
    for (int use = 0; use < 2; ++use) {
        submit([&](Commands& commands) {
            vkCmdResetQueryPool(commands, pool, 0, 1);
            vkCmdBeginQuery(commands, pool, 0, 0);
            target.record(commands, {}, [&](const Pass& pass) { pass.draw(draw, Vertices(10)); });
            bindCompute(commands, {.shader = "layout(local_size_x = 5) in; void main() {}"});
            vkCmdDispatch(commands, 7, 1, 1);
            vkCmdEndQuery(commands, pool, 0);
        });
        std::array<uint32_t, 11> counts{};
        check(vkGetQueryPoolResults(gpu().device, pool, 0, 1, sizeof counts, counts.data(), sizeof counts, 0));
        EXPECT_THAT(counts, ElementsAre(10, 2, 10, 8, 24, 24, 24, 96, 2, 8, 35));
    }
}

// Vulkan forbids two at once, but Zink begins one for each OpenGL statistic.
TEST(QueryPool, StatisticsThatOverlapCountEachPassAndDispatchOnce) {
    const Gpu unvalidated({.validation = false});
    const Target target = clearedTarget();
    const Query vertices(VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT);
    const Query invocations(VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT);
    submit([&](Commands& commands) {
        vertices.begin(commands);
        invocations.begin(commands);
        for (int i = 0; i < 2; ++i) target.record(commands, {}, [](const Pass& pass) { pass.drawFullScreen({}); });
        bindCompute(commands, {.shader = "layout(local_size_x = 5) in; void main() {}"});
        vkCmdDispatch(commands, 1, 1, 1);
        invocations.end(commands);
        vertices.end(commands);
    });
    EXPECT_EQ(vertices.result(), 6U);
    EXPECT_EQ(invocations.result(), 5U);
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
        vkCmdWriteTimestamp2(commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, pool, 2);
    });
    std::array<uint64_t, 3> times{};
    check(vkGetQueryPoolResults(gpu().device, pool, 0, 3, sizeof(times), times.data(), 8, VK_QUERY_RESULT_64_BIT));
    EXPECT_LT(times[0], times[1]);
    EXPECT_LE(times[1], times[2]);
}

}  // namespace
}  // namespace frisket::test
