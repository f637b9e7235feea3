// Task and mesh shaders.
#include "loader/mesh_draw.h"

namespace frisket::test {
namespace {

using Words = std::vector<uint32_t>;

// For a target of 64x48 pixels.
constexpr const char* kPrelude = R"(
    #extension GL_EXT_shader_explicit_arithmetic_types : require
    vec4 at(vec2 pixels) { return vec4(pixels / vec2(32, 24) - 1, 0.5, 1); }
    uint flatten(uvec3 id, uvec3 size) { return (id.z * size.y + id.y) * size.x + id.x; }
)";

struct MeshShaders : testing::Test {
    Target target = clearedTarget({.width = 64, .height = 48, .colorFormats = {VK_FORMAT_R32_UINT}});

    static void bind(const Pass& pass, const MeshDraw& draw) { bindMeshDraw(pass, draw, kPrelude); }

    void drawTasks(const MeshDraw& draw, uint32_t x = 1, uint32_t y = 1, uint32_t z = 1) const {
        target.render([&](const Pass& pass) {
            bind(pass, draw);
            EXTENSION(vkCmdDrawMeshTasksEXT)(pass, x, y, z);
        });
    }

    template <class Function>
    testing::AssertionResult shows(Function value) const {
        return sameSamples(target, target.color<uint32_t>(),
                           tabulate<uint32_t>(target, [&](uint32_t x, uint32_t y, uint32_t) { return value(x, y); }));
    }
};

// One point, which is given by the GLSL expressions `pixel` and `number`.
std::string onePoint(const std::string& declarations, const std::string& pixel, const std::string& number) {
    return declarations + R"(
        layout(local_size_x = 1) in;
        layout(points, max_vertices = 1, max_primitives = 1) out;
        layout(location = 0) flat out uint number[];
        void main() {
            uint group = flatten(gl_WorkGroupID, gl_NumWorkGroups), pixel = )" +
           pixel + R"(;
            SetMeshOutputsEXT(1, 1);
            gl_MeshVerticesEXT[0].gl_Position = at(vec2(pixel % 64, pixel / 64) + 0.5);
            gl_MeshVerticesEXT[0].gl_PointSize = 1;
            gl_PrimitivePointIndicesEXT[0] = 0;
            number[0] = )" +
           number + "; }";
}

TEST_F(MeshShaders, WorkgroupsRunOnceEachAndDrawInOrder) {
    drawTasks({.mesh = onePoint("", "group % 3072", "group"), .state = {.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP}},
              48, 16, 12);
    EXPECT_THAT(target.stencil(), Each(3));
    EXPECT_TRUE(shows([](uint32_t x, uint32_t y) { return 2 * 3072 + y * 64 + x; }));
}

// Task t emits t % 4 rows of 100 meshes, which all draw into the first 300 pixels.
TEST_F(MeshShaders, TasksPassTheirPayloadsAndKeepTheirOrder) {
    constexpr const char* kPayload = "struct P { uint8_t parts[40]; double whole; }; taskPayloadSharedEXT P payload;";
    const std::string task = std::string(kPayload) + R"(
        layout(local_size_x = 40) in;
        void main() {
            uint task = flatten(gl_WorkGroupID, gl_NumWorkGroups), i = gl_LocalInvocationIndex;
            payload.parts[39 - i] = uint8_t(task + i);
            if (i == 39) payload.whole = task;
            EmitMeshTasksEXT(100, 1, task % 4);
        })";
    drawTasks({.task = task,
               .mesh = onePoint(kPayload, "group", "uint(payload.whole) * 1000 + payload.parts[group % 40]"),
               .state = {.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP}},
              15, 5, 2);
    Words numbers(target.pixelCount());
    std::vector<uint8_t> counts(target.pixelCount());
    for (uint32_t t = 0; t < 150; ++t) {
        for (uint32_t pixel = 0; pixel < t % 4 * 100; ++pixel) {
            numbers[pixel] = t * 1000 + t + 39 - pixel % 40;
            ++counts[pixel];
        }
    }
    EXPECT_TRUE(sameSamples(target, target.color<uint32_t>(), numbers));
    EXPECT_TRUE(sameSamples(target, target.stencil(), counts));
}

// 16 by 8 cells of 4x6 pixels, from shared vertices. The two triangles of a cell have the same per-primitive values.
constexpr const char* kCellsShader = R"(
    layout(local_size_x = 7, local_size_y = 5) in;
    layout(triangles, max_vertices = 153, max_primitives = 256) out;
    layout(location = 0) out vec2 place[];
    layout(location = 1) perprimitiveEXT out int16_t negative[];
    layout(location = 2) perprimitiveEXT out double large[];
    shared uint firstCorners[128];
    void main() {
        SetMeshOutputsEXT(153, 256);
        for (uint i = gl_LocalInvocationIndex; i < 128; i += 35) firstCorners[127 - i] = (127 - i) / 16 * 17 + (127 - i) % 16;
        for (uint i = gl_LocalInvocationIndex; i < 153; i += 35) {
            place[i] = vec2(i % 17 * 4, i / 17 * 6);
            gl_MeshVerticesEXT[i].gl_Position = at(vec2(i % 17 * 4, i / 17 * 6));
        }
        barrier();
        for (uint i = gl_LocalInvocationIndex; i < 256; i += 35) {
            uint cell = i / 2;
            gl_PrimitiveTriangleIndicesEXT[i] = firstCorners[cell] + (i % 2 == 0 ? uvec3(0, 1, 18) : uvec3(0, 18, 17));
            gl_MeshPrimitivesEXT[i].gl_PrimitiveID = int(cell + 5);
            gl_MeshPrimitivesEXT[i].gl_CullPrimitiveEXT = cell % 3 == 0;
            negative[i] = int16_t(-int(cell));
            large[i] = 1e12lf + cell;
        }
    })";

constexpr const char* kCellsFragmentShader = R"(
    layout(location = 0) in vec2 place;
    layout(location = 1) perprimitiveEXT flat in int16_t negative;
    layout(location = 2) perprimitiveEXT flat in double large;
    layout(location = 0) out uint result;
    void main() {
        bool isInPlace = distance(place, gl_FragCoord.xy) < 0.01;
        result = uint(isInPlace) << 24 | gl_PrimitiveID << 16 | -int(negative) << 8 | uint(large - 1e12lf);
    })";

TEST_F(MeshShaders, PrimitivesThatShareVerticesKeepTheirOwnOutputs) {
    drawTasks({.mesh = kCellsShader, .fragment = kCellsFragmentShader});
    EXPECT_TRUE(shows([](uint32_t x, uint32_t y) {
        const uint32_t cell = y / 6 * 16 + x / 4;
        return cell % 3 == 0 ? 0 : 1U << 24 | (cell + 5) << 16 | cell << 8 | cell;
    }));
}

TEST_F(MeshShaders, QueriesCountInvocationsAndThePrimitivesThatAreNotCulled) {
    const Query tasks(VK_QUERY_PIPELINE_STATISTIC_TASK_SHADER_INVOCATIONS_BIT_EXT);
    const Query meshes(VK_QUERY_PIPELINE_STATISTIC_MESH_SHADER_INVOCATIONS_BIT_EXT);
    const Query samples;
    const auto primitives =
        create(vkCreateQueryPool, vkDestroyQueryPool,
               {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT, 1});
    vkResetQueryPool(gpu().device, primitives, 0, 1);
    target.render([&](const Pass& pass) {
        bind(pass, {"layout(local_size_x = 3) in; void main() { EmitMeshTasksEXT(1, 2, 1); }", kCellsShader,
                    kCellsFragmentShader});
        vkCmdBeginQuery(pass, primitives, 0, 0);
        for (const Query* query : {&tasks, &meshes, &samples}) {
            query->begin(pass);
            EXTENSION(vkCmdDrawMeshTasksEXT)(pass, 5, 1, 1);
            query->end(pass);
        }
        vkCmdEndQuery(pass, primitives, 0);
    });
    constexpr uint32_t kKeptCells = 128 - 43;
    EXPECT_EQ(tasks.result(), 5 * 3);
    EXPECT_EQ(meshes.result(), 10 * 35);
    EXPECT_EQ(samples.result(), 10 * kKeptCells * 24);
    uint32_t count = 0;
    check(vkGetQueryPoolResults(gpu().device, primitives, 0, 1, sizeof count, &count, sizeof count,
                                VK_QUERY_RESULT_WAIT_BIT));
    EXPECT_EQ(count, 3 * 10 * kKeptCells * 2);
}

// The stencil test passes in a window of whole quads.
TEST_F(MeshShaders, StencilRejectedFragmentsRunNoShader) {
    const Query invocations(VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT);
    target.render([&](const Pass& pass) {
        pass.clear(VK_IMAGE_ASPECT_STENCIL_BIT, {.stencil = 1}, {{10, 6}, {22, 14}});
        bind(pass, {.state = {.failOp = VK_STENCIL_OP_INVERT, .compareOp = VK_COMPARE_OP_EQUAL, .reference = 1}});
        invocations.begin(pass);
        EXTENSION(vkCmdDrawMeshTasksEXT)(pass, 1, 1, 1);
        invocations.end(pass);
    });
    EXPECT_EQ(invocations.result(), 22 * 14);
    EXPECT_TRUE(shows([](uint32_t x, uint32_t y) { return x >= 10 && x < 32 && y >= 6 && y < 20; }));
    EXPECT_EQ(std::ranges::count(target.stencil(), 0xff), target.pixelCount() - size_t{22} * 14);
}

TEST_F(MeshShaders, PrimitivesThatShareVerticesMayHaveDifferentViewports) {
    constexpr const char* kMesh = R"(
        layout(local_size_x = 3) in;
        layout(triangles, max_vertices = 3, max_primitives = 3) out;
        layout(location = 0) flat out uint number[];
        void main() {
            uint i = gl_LocalInvocationIndex;
            SetMeshOutputsEXT(3, 3);
            gl_MeshVerticesEXT[i].gl_Position = vec4(i == 1 ? 3 : -1, i == 2 ? 3 : -1, 0, 1);
            number[i] = 10 + i;
            gl_PrimitiveTriangleIndicesEXT[i] = (uvec3(0, 1, 2) + i) % 3;
            gl_MeshPrimitivesEXT[i].gl_ViewportIndex = int(2 - i);
        })";
    const VkViewport viewports[] = {{0, 0, 64, 16, 0, 1}, {0, 16, 64, 16, 0, 1}, {0, 32, 64, 16, 0, 1}};
    const std::vector scissors(3, VkRect2D{{0, 0}, {64, 48}});
    const VkPipelineViewportStateCreateInfo three{
        VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, nullptr, 0, 3, nullptr, 3};
    target.render([&](const Pass& pass) {
        bind(pass, {.mesh = kMesh, .state = {.customize = [&](auto& info) { info.pViewportState = &three; }}});
        vkCmdSetViewport(pass, 0, 3, viewports);
        vkCmdSetScissor(pass, 0, 3, scissors.data());
        EXTENSION(vkCmdDrawMeshTasksEXT)(pass, 1, 1, 1);
    });
    EXPECT_TRUE(shows([](uint32_t, uint32_t y) { return 12 - y / 16; }));
}

TEST_F(MeshShaders, IndirectDrawsAreNumberedAndStopAtTheirCount) {
    const Buffer parameters(Words{3, 1, 1, 99, 0, 1, 1, 99, 1, 2, 3, 99, 9, 9, 9, 99});
    const Buffer count(Words{3});
    target.render([&](const Pass& pass) {
        bind(pass, {.mesh = onePoint("", "gl_DrawID * 64 + group", "1")});
        EXTENSION(vkCmdDrawMeshTasksIndirectCountEXT)(pass, parameters, 0, count, 0, 4, 16);
    });
    EXPECT_TRUE(shows([](uint32_t x, uint32_t y) { return (y == 0 && x < 3) || (y == 2 && x < 6); }));
}

// The specification leaves all of this undefined. Frisket drops it, and draws the rest.
TEST_F(MeshShaders, CountsAndIndicesBeyondTheLimitsDoNoHarm) {
    constexpr const char* kTask = R"(
        layout(local_size_x = 1) in;
        void main() { EmitMeshTasksEXT(gl_WorkGroupID.x == 0 ? 0xffffffffu : 1, 1, 1); })";
    constexpr const char* kMesh = R"(
        layout(local_size_x = 4) in;
        layout(triangles, max_vertices = 3, max_primitives = 2) out;
        layout(location = 0) flat out uint number[];
        void main() {
            uint i = gl_LocalInvocationIndex, huge = 0x40000000u * gl_NumWorkGroups.x;
            SetMeshOutputsEXT(huge, huge);
            gl_MeshVerticesEXT[i].gl_Position = vec4(i == 1 ? 3 : -1, i == 2 ? 3 : -1, 0, 1);
            number[i] = 7;
            number[i + huge] = 8;
            gl_PrimitiveTriangleIndicesEXT[i] = uvec3(0, 1, i == 0 ? huge : 2);
        })";
    drawTasks({.task = kTask, .mesh = kMesh, .state = {.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP}}, 2);
    EXPECT_THAT(target.stencil(), Each(1));
    EXPECT_THAT(target.color<uint32_t>(), Each(7));
}

// Far more primitives than the bins hold, so the tiles run several times in the middle of one task.
TEST_F(MeshShaders, OneTaskMayOutgrowTheBinsAndEachMeshStillRunsOnce) {
    constexpr const char* kMesh = R"(
        layout(local_size_x = 64) in;
        layout(points, max_vertices = 64, max_primitives = 64) out;
        layout(location = 0) flat out uint number[];
        layout(binding = 0) buffer Runs { uint runs[]; };
        void main() {
            uint i = gl_LocalInvocationIndex, group = flatten(gl_WorkGroupID, gl_NumWorkGroups);
            SetMeshOutputsEXT(64, 64);
            gl_MeshVerticesEXT[i].gl_Position = at(vec2(i, gl_WorkGroupID.x) + 0.5);
            gl_MeshVerticesEXT[i].gl_PointSize = 1;
            gl_PrimitivePointIndicesEXT[i] = i;
            number[i] = gl_WorkGroupID.y;
            if (i == 0) atomicAdd(runs[group], 1);
        })";
    const Buffer runs(Words(size_t{48} * 100));
    drawTasks({.task = "layout(local_size_x = 1) in; void main() { EmitMeshTasksEXT(48, 100, 1); }",
               .mesh = kMesh,
               .state = {.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .bindings = {storage(runs)}}});
    EXPECT_THAT(runs.read<uint32_t>(), Each(1));
    EXPECT_THAT(target.stencil(), Each(100));
    EXPECT_THAT(target.color<uint32_t>(), Each(99));
}

}  // namespace
}  // namespace frisket::test
