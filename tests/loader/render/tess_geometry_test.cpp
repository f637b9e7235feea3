// Geometry and tessellation shaders, mostly seen through transform feedback.
#include <numeric>

#include "support/kit.h"

namespace frisket::test {
namespace {

#define DEVICE_FUNCTION(name) reinterpret_cast<PFN_##name>(vkGetDeviceProcAddr(gpu().device, #name))

using Words = std::vector<uint32_t>;

constexpr const char* kIndexShader = R"(
    layout(location = 0) out uint index;
    void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; index = gl_VertexIndex; })";

constexpr const char* kCapturedIndexShader = R"(
    layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out uint index;
    void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; index = gl_VertexIndex; })";

constexpr const char* kWhiteShader = "layout(location = 0) out vec4 color; void main() { color = vec4(1); }";

class StreamQuery {
public:
    StreamQuery(VkQueryType type, uint32_t stream)
        : pool_(create(vkCreateQueryPool, vkDestroyQueryPool,
                       {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, .queryType = type, .queryCount = 1})),
          stream_(stream),
          valueCount_(type == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT ? 2 : 1) {
        vkResetQueryPool(gpu().device, pool_, 0, 1);
    }

    void around(VkCommandBuffer commands, const std::function<void()>& contents) const {
        DEVICE_FUNCTION(vkCmdBeginQueryIndexedEXT)(commands, pool_, 0, 0, stream_);
        contents();
        DEVICE_FUNCTION(vkCmdEndQueryIndexedEXT)(commands, pool_, 0, stream_);
    }

    Words results() const {
        Words values(valueCount_);
        const size_t sizeBytes = valueCount_ * sizeof(uint32_t);
        check(vkGetQueryPoolResults(gpu().device, pool_, 0, 1, sizeBytes, values.data(), sizeBytes,
                                    VK_QUERY_RESULT_WAIT_BIT));
        return values;
    }

private:
    Owned<VkQueryPool> pool_;
    uint32_t stream_;
    size_t valueCount_;
};

struct Stages : testing::Test {
    Target target = clearedTarget();

    // Draws with transform feedback into `buffers`. The counter is that of the first.
    static void drawCapturing(const Pass& pass, const Draw& draw, uint32_t vertexCount,
                              const std::vector<VkBuffer>& buffers, VkBuffer counter = VK_NULL_HANDLE) {
        const std::vector<VkDeviceSize> offsets(buffers.size());
        pass.bind(draw, Vertices(vertexCount));
        DEVICE_FUNCTION(vkCmdBindTransformFeedbackBuffersEXT)
        (pass, 0, buffers.size(), buffers.data(), offsets.data(), nullptr);
        DEVICE_FUNCTION(vkCmdBeginTransformFeedbackEXT)(pass, 0, 1, &counter, offsets.data());
        vkCmdDraw(pass, vertexCount, 1, 0, 0);
        DEVICE_FUNCTION(vkCmdEndTransformFeedbackEXT)(pass, 0, 1, &counter, offsets.data());
    }

    Words capture(Draw draw, uint32_t vertexCount, size_t maxWords) const {
        draw.fragmentShader = kNoFragmentShader;
        const Buffer buffer(maxWords * sizeof(uint32_t));
        const Buffer counter(sizeof(uint32_t));
        target.render([&](const Pass& pass) { drawCapturing(pass, draw, vertexCount, {buffer}, counter); });
        Words words = buffer.read<uint32_t>();
        words.resize(counter.read<uint32_t>()[0] / sizeof(uint32_t));
        return words;
    }
};

TEST_F(Stages, FeedbackKeepsTheWindingAndTheProvokingVertex) {
    VkPipelineRasterizationProvokingVertexStateCreateInfoEXT mode{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT};
    const auto order = [&](VkPrimitiveTopology topology) {
        return capture({.vertexShader = kCapturedIndexShader, .topology = topology, .rasterizationChain = &mode}, 4, 9);
    };
    EXPECT_THAT(order(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP), ElementsAre(0, 1, 2, 1, 3, 2));
    EXPECT_THAT(order(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN), ElementsAre(1, 2, 0, 2, 3, 0));
    EXPECT_THAT(order(VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY), ElementsAre(1, 2));
    mode.provokingVertexMode = VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
    EXPECT_THAT(order(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP), ElementsAre(0, 1, 2, 2, 1, 3));
    EXPECT_THAT(order(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN), ElementsAre(0, 1, 2, 0, 2, 3));
}

TEST_F(Stages, FeedbackStopsAtTheLastPrimitiveThatFits) {
    const Buffer buffer(10001 * sizeof(uint32_t));
    const StreamQuery query(VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT, 0);
    const Draw draw{.vertexShader = kCapturedIndexShader, .fragmentShader = kNoFragmentShader};
    target.render([&](const Pass& pass) { query.around(pass, [&] { drawCapturing(pass, draw, 15000, {buffer}); }); });
    Words expected(10001);
    std::iota(expected.begin(), expected.begin() + 9999, 0);
    EXPECT_EQ(buffer.read<uint32_t>(), expected);
    EXPECT_THAT(query.results(), ElementsAre(3333, 5000));
}

TEST_F(Stages, ACounterResumesFeedbackAndCountsTheVerticesOfADraw) {
    const Buffer buffer(6 * sizeof(uint32_t));
    const Buffer counter(sizeof(uint32_t));
    const Draw draw{.vertexShader = kCapturedIndexShader,
                    .fragmentShader = kNoFragmentShader,
                    .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
    for (const uint32_t count : {2, 3}) {
        target.render([&](const Pass& pass) { drawCapturing(pass, draw, count, {buffer}, counter); });
    }
    EXPECT_THAT(buffer.read<uint32_t>(), ElementsAre(0, 1, 0, 1, 2, 0));

    const StreamQuery query(VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT, 0);
    target.render([&](const Pass& pass) {
        pass.bind({.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST}, Vertices(5));
        query.around(pass, [&] { DEVICE_FUNCTION(vkCmdDrawIndirectByteCountEXT)(pass, 3, 0, counter, 0, 4, 4); });
    });
    EXPECT_THAT(query.results(), ElementsAre(3 * 4));
}

TEST_F(Stages, ALaterDrawOfThePassSeesWhatWasCaptured) {
    const Buffer buffer(3 * sizeof(uint32_t));
    target.render([&](const Pass& pass) {
        drawCapturing(pass, {.vertexShader = kCapturedIndexShader, .fragmentShader = kNoFragmentShader}, 3, {buffer});
        pass.drawFullScreen({.vertexShader = R"(
            layout(binding = 0) uniform Captured { uvec3 indices; };
            layout(location = 0) in vec4 position;
            layout(location = 0) out vec4 color;
            void main() { gl_Position = position; color = vec4(indices / 255.0, 1); })",
                             .bindings = {uniform(buffer)}});
    });
    EXPECT_THAT(target.color(), Each(Rgba8{0, 1, 2, 255}));
}

TEST_F(Stages, FeedbackAlignsDoublesAndLeavesGapsAlone) {
    const Buffer buffer(Words(8, 7));
    const Draw draw{.vertexShader = R"(
        struct Pair { uint narrow; double wide; };
        layout(location = 0, xfb_buffer = 0, xfb_offset = 8, xfb_stride = 32) out Pair pair;
        void main() { gl_PointSize = 1; pair = Pair(1, packDouble2x32(uvec2(2, 3 << 28))); })",
                    .fragmentShader = kNoFragmentShader,
                    .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
    target.render([&](const Pass& pass) { drawCapturing(pass, draw, 1, {buffer}); });
    EXPECT_THAT(buffer.read<uint32_t>(), ElementsAre(7, 7, 1, 7, 2, 3 << 28, 7, 7));
}

TEST_F(Stages, AGeometryShaderSeesTheNeighboursOfALongStrip) {
    constexpr uint32_t kTriangles = 1202;
    Words expected;
    for (uint32_t i = 0; i < kTriangles; ++i) {
        const uint32_t v = 2 * i;
        const uint32_t behind = i == 0 ? 1 : v - 2;
        const uint32_t ahead = i + 1 == kTriangles ? v + 5 : v + 6;
        const Words listed =
            i % 2 == 0 ? Words{v, behind, v + 2, ahead, v + 4, v + 3} : Words{v, v + 3, v + 4, ahead, v + 2, behind};
        expected.insert(expected.end(), listed.begin(), listed.end());
    }
    const Draw draw{.vertexShader = kIndexShader,
                    .geometryShader = R"(
        layout(triangles_adjacency) in;
        layout(points, max_vertices = 6) out;
        layout(location = 0) in uint indices[];
        layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out uint index;
        void main() { for (int i = 0; i < 6; ++i) { gl_PointSize = 1; index = indices[i]; EmitVertex(); } })",
                    .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY};
    EXPECT_EQ(capture(draw, 2 * kTriangles + 5, expected.size() + 6), expected);
}

TEST_F(Stages, DivergentInvocationsEmitInPrimitiveOrderToTheirStreams) {
    constexpr uint32_t kPoints = 700;
    std::array<Words, 2> expected;
    for (uint32_t id = 0; id < 3 * kPoints; ++id) {
        for (uint32_t i = 1; i < id % 7; ++i) {
            if (i != 3) expected[id % 2].insert(expected[id % 2].end(), {id * 8 + i - 1, id * 8 + i});
        }
    }
    const Draw draw{.vertexShader = kIndexShader,
                    .geometryShader = R"(
        layout(points, invocations = 3) in;
        layout(line_strip, max_vertices = 6) out;
        layout(location = 0, stream = 0, xfb_buffer = 0, xfb_offset = 0) out uint even;
        layout(location = 1, stream = 2, xfb_buffer = 1, xfb_offset = 0) out uint odd;
        void main() {
            uint id = gl_PrimitiveIDIn * 3 + gl_InvocationID;
            for (uint i = 0; i < id % 7; ++i) {
                if (id % 2 == 0) { even = id * 8 + i; EmitStreamVertex(0); } else { odd = id * 8 + i; EmitStreamVertex(2); }
                if (i == 2) { EndStreamPrimitive(0); EndStreamPrimitive(2); }
            }
        })",
                    .fragmentShader = kNoFragmentShader,
                    .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
    const Buffer even(expected[0].size() * sizeof(uint32_t));
    const Buffer odd(expected[1].size() * sizeof(uint32_t));
    const StreamQuery query(VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT, 2);
    target.render(
        [&](const Pass& pass) { query.around(pass, [&] { drawCapturing(pass, draw, kPoints, {even, odd}); }); });
    EXPECT_EQ(even.read<uint32_t>(), expected[0]);
    EXPECT_EQ(odd.read<uint32_t>(), expected[1]);
    EXPECT_THAT(query.results(), ElementsAre(expected[1].size() / 2));
}

TEST_F(Stages, ControlInvocationsSeeEachOthersOutputsAfterABarrier) {
    constexpr uint32_t kPatches = 301;
    Words expected;
    for (uint32_t patch = 0; patch < kPatches; ++patch) {
        const uint32_t sum = 10 * (5 * patch) + 10 * (5 * patch + 1) + 10 * (5 * patch + 2);
        if (patch % 4 != 0) expected.insert(expected.end(), {sum, 10 * (5 * patch + (patch + 1) % 3) + 5});
    }
    const Draw draw{.vertexShader = kIndexShader,
                    .controlShader = R"(
        layout(vertices = 3) out;
        layout(location = 0) in uint indices[];
        layout(location = 0) out uint own[];
        layout(location = 1) out uint next[];
        layout(location = 2) patch out uint sum;
        void main() {
            own[gl_InvocationID] = 10 * indices[gl_InvocationID];
            barrier();
            next[gl_InvocationID] = own[(gl_InvocationID + 1) % 3] + gl_PatchVerticesIn;
            if (gl_InvocationID == 1) sum = own[0] + own[1] + own[2];
            gl_TessLevelOuter[0] = 1;
            gl_TessLevelOuter[1] = gl_PrimitiveID % 4 == 0 ? 0 : 1;
        })",
                    .evaluationShader = R"(
        layout(isolines) in;
        layout(location = 1) in uint next[];
        layout(location = 2) patch in uint sum;
        layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out uint result;
        void main() { result = gl_TessCoord.x == 0 ? sum : next[gl_PrimitiveID % 3]; })",
                    .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                    .patchControlPoints = 5};
    EXPECT_EQ(capture(draw, 5 * kPatches + 4, 2 * size_t{kPatches}), expected);
}

constexpr const char* kLevelsShader = R"(
    layout(vertices = 1) out;
    layout(push_constant) uniform Constants { uint tenths; };
    void main() {
        for (int i = 0; i < 4; ++i) gl_TessLevelOuter[i] = tenths * 0.1 + i;
        for (int i = 0; i < 2; ++i) gl_TessLevelInner[i] = tenths * 0.1;
    })";

constexpr const char* kViewportQuadShader = R"(
    layout(quads, fractional_odd_spacing, ccw) in;
    void main() { gl_Position = vec4(gl_TessCoord.xy * 2 - 1, 0.5, 1); })";

TEST_F(Stages, TheDomainOriginDecidesWhichWayAPatchFaces) {
    const VkPipelineTessellationDomainOriginStateCreateInfo origin{
        VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO, nullptr,
        VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT};
    const VkPipelineTessellationStateCreateInfo lowerLeft{VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
                                                          &origin, 0, 1};
    Draw draw{.controlShader = kLevelsShader,
              .evaluationShader = kViewportQuadShader,
              .fragmentShader = kWhiteShader,
              .pushConstants = {123},
              .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
              .cullMode = VK_CULL_MODE_BACK_BIT};
    EXPECT_EQ(target.count(draw), 3 * target.pixelCount());
    EXPECT_EQ(target.count(draw, VK_QUERY_PIPELINE_STATISTIC_TESSELLATION_CONTROL_SHADER_PATCHES_BIT), 3U);
    draw.customize = [&](VkGraphicsPipelineCreateInfo& info) { info.pTessellationState = &lowerLeft; };
    EXPECT_EQ(target.count(draw), 0U);
}

// Each copy of a triangle is nearer than the one before, so one that came out of order would fail the depth test.
TEST_F(Stages, OnePatchMayMakeMoreThanTheBinsHold) {
    const Draw draw{.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP,
                    .depthTest = true,
                    .depthWrite = true,
                    .depthCompareOp = VK_COMPARE_OP_LESS,
                    .controlShader = kLevelsShader,
                    .evaluationShader = kViewportQuadShader,
                    .geometryShader = R"(
        layout(triangles, invocations = 32) in;
        layout(triangle_strip, max_vertices = 6) out;
        void main() {
            for (int i = 0; i < 6; ++i) {
                gl_Position = vec4(gl_in[i % 3].gl_Position.xy, 0.9 - (gl_InvocationID * 2 + i / 3) * 0.01, 1);
                EmitVertex();
                if (i == 2) EndPrimitive();
            }
        })",
                    .fragmentShader = kWhiteShader,
                    .pushConstants = {640},
                    .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST};
    const Query query(VK_QUERY_PIPELINE_STATISTIC_GEOMETRY_SHADER_PRIMITIVES_BIT);
    target.render([&](const Pass& pass) {
        query.begin(pass);
        pass.draw(draw, Vertices(1));
        query.end(pass);
    });
    EXPECT_THAT(target.stencil(), Each(64));
    EXPECT_EQ(query.result(), 2U * 63 * 63 * 64);
}

TEST(Pipelines, BindingOneThatFailedFailsTheCommandBuffer) {
    const Gpu unchecked({.validation = false});
    const Commands commands;
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, VK_NULL_HANDLE);
    EXPECT_EQ(vkEndCommandBuffer(commands), VK_ERROR_UNKNOWN);
}

TEST(Statistics, QueriesThatOverlapAllCount) {
    const Gpu unchecked({.validation = false});
    const Target target = clearedTarget();
    const Query vertices(VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT);
    const Query primitives(VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT);
    target.render([&](const Pass& pass) {
        vertices.begin(pass);
        pass.draw({}, Vertices(3));
        primitives.begin(pass);
        pass.draw({}, Vertices(30));
        vertices.end(pass);
        pass.draw({}, Vertices(300));
        primitives.end(pass);
    });
    EXPECT_EQ(vertices.result(), 33U);
    EXPECT_EQ(primitives.result(), 110U);
}

TEST_F(Stages, AGeometryShaderGivesThePrimitiveIdAndVaryingsAndOneLayerTakesAll) {
    target.drawFullScreen({.color = {0, 1, 0, 1},
                           .geometryShader = R"(
        layout(triangles) in;
        layout(triangle_strip, max_vertices = 3) out;
        layout(location = 0) in vec4 colors[];
        layout(location = 3) out vec4 color;
        void main() {
            for (int i = 0; i < 3; ++i) {
                gl_Position = gl_in[i].gl_Position;
                gl_PrimitiveID = 40 + i;
                gl_Layer = 5;
                color = colors[i];
                EmitVertex();
            }
        })",
                           .fragmentShader = R"(
        layout(location = 3) in vec4 color;
        layout(location = 0) out vec4 result;
        void main() { result = vec4(gl_PrimitiveID / 255.0, color.gba); })"});
    EXPECT_THAT(target.color(), Each(Rgba8{40, 255, 0, 255}));
}

}  // namespace
}  // namespace frisket::test
