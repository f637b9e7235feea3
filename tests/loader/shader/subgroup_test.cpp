// Subgroups: their size, how several share a vector, and which invocations take part in an operation.
#include <bit>

#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr uint32_t kInvocations = 44;  // The last subgroup is not full, whatever its size.

const std::string kExtensions = R"(
    #extension GL_KHR_shader_subgroup_arithmetic : require
    #extension GL_KHR_shader_subgroup_ballot : require
    #extension GL_KHR_shader_subgroup_clustered : require
    #extension GL_KHR_shader_subgroup_quad : require
    #extension GL_KHR_shader_subgroup_shuffle : require
    #extension GL_KHR_shader_subgroup_shuffle_relative : require
    #extension GL_KHR_shader_subgroup_vote : require
    #extension GL_EXT_spirv_intrinsics : require
    spirv_instruction(extensions = ["SPV_KHR_subgroup_rotate"], capabilities = [6026], id = 4431)
    uint rotate(uint scope, uint value, uint delta);
    spirv_instruction(id = 4431) uint rotate(uint scope, uint value, uint delta, uint clusterSize);
    spirv_instruction(extensions = ["SPV_KHR_quad_control"], capabilities = [5087], id = 5110) bool quadAll(bool a);
    spirv_instruction(id = 5111) bool quadAny(bool a);
    const uint kSubgroup = 3;
)";

// Runs once for every size that the device offers.
class Subgroup : public testing::Test {
protected:
    static std::vector<uint32_t> sizes() {
        VkPhysicalDeviceVulkan13Properties core{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES};
        VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &core};
        vkGetPhysicalDeviceProperties2(gpu().physicalDevice, &properties);
        std::vector<uint32_t> all{core.minSubgroupSize};
        while (all.back() < core.maxSubgroupSize) all.push_back(all.back() * 2);
        return all;
    }

    static uint32_t reportedSize(VkPipeline pipeline) {
        const VkPipelineInfoKHR info{VK_STRUCTURE_TYPE_PIPELINE_INFO_KHR, nullptr, pipeline};
        VkPipelineExecutablePropertiesKHR executable{VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_PROPERTIES_KHR};
        uint32_t count = 1;
        check(EXTENSION(vkGetPipelineExecutablePropertiesKHR)(gpu().device, &info, &count, &executable));
        return executable.subgroupSize;
    }

    // What `statements` leave in `result` for each invocation `i`, with subgroups of `size`.
    static std::vector<uint32_t> run(const std::string& statements, uint32_t size) {
        const Buffer results(kInvocations * sizeof(uint32_t));
        const Bindings bindings{storage(results)};
        const VkPipelineShaderStageRequiredSubgroupSizeCreateInfo required{
            VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO, nullptr, size};
        const std::string shader = kExtensions + "layout(local_size_x = " + std::to_string(kInvocations) + R"() in;
            layout(binding = 0) buffer B { uint results[]; };
            void main() { uint i = gl_LocalInvocationIndex; uint result = 0; )" +
                                   statements + "; results[i] = result; }";
        VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                         .stage = shaderStage(VK_SHADER_STAGE_COMPUTE_BIT, shader),
                                         .layout = pipelineLayout(bindings)};
        info.stage.pNext = &required;
        VkPipeline handle = VK_NULL_HANDLE;
        check(vkCreateComputePipelines(gpu().device, VK_NULL_HANDLE, 1, &info, nullptr, &handle));
        const auto pipeline = own(handle, vkDestroyPipeline);
        EXPECT_EQ(reportedSize(pipeline), size);
        submit([&](Commands& commands) {
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
            bindResources(commands, VK_PIPELINE_BIND_POINT_COMPUTE, bindings, {});
            vkCmdDispatch(commands, 1, 1, 1);
        });
        return results.read<uint32_t>();
    }

    // One invocation, as a model sees it.
    struct Invocation {
        uint32_t i;
        uint32_t size;

        uint32_t id() const { return i % size; }
        uint32_t first() const { return i - id(); }
        // A bit for each invocation of its subgroup of which `predicate` holds.
        uint32_t ballot(const std::function<bool(uint32_t)>& predicate) const {
            uint32_t bits = 0;
            for (uint32_t other = first(); other < std::min(first() + size, kInvocations); ++other) {
                bits |= uint32_t{predicate(other)} << other % size;
            }
            return bits;
        }
        uint32_t sum(const std::function<bool(uint32_t)>& predicate) const {
            uint32_t total = 0;
            for (uint32_t bits = ballot(predicate); bits != 0; bits &= bits - 1)
                total += first() + std::countr_zero(bits);
            return total;
        }
    };

    static void expect(const std::string& statements, const std::function<uint32_t(Invocation)>& model) {
        for (const uint32_t size : sizes()) {
            std::vector<uint32_t> expected;
            for (uint32_t i = 0; i < kInvocations; ++i) expected.push_back(model({i, size}));
            EXPECT_EQ(run(statements, size), expected) << statements << ", in subgroups of " << size;
        }
    }

    const Gpu device_{{.validation = false}};
};

// Leaves out some invocations of each subgroup, and the whole second subgroup of 8.
const std::string kIfSome = "if (i % 3 != 0 && i / 8 != 1) ";
bool isSome(uint32_t i) { return i % 3 != 0 && i / 8 != 1; }

TEST_F(Subgroup, BuiltInsFollowTheRequiredSize) {
    expect("result = gl_SubgroupSize", [](Invocation own) { return own.size; });
    expect("result = gl_NumSubgroups", [](Invocation own) { return (kInvocations + own.size - 1) / own.size; });
    expect("result = gl_SubgroupID", [](Invocation own) { return own.i / own.size; });
    expect("result = gl_SubgroupInvocationID", [](Invocation own) { return own.id(); });
    expect("result = gl_SubgroupGeMask.x", [](Invocation own) { return (1U << own.size) - (1U << own.id()); });
}

TEST_F(Subgroup, VotesSeeTheActiveInvocationsOfTheirOwnSubgroup) {
    expect(kIfSome + "result = subgroupBallot(i % 2 == 0).x", [](Invocation own) {
        return isSome(own.i) ? own.ballot([](uint32_t i) { return isSome(i) && i % 2 == 0; }) : 0;
    });
    expect("result = uint(subgroupAny(i == 17))", [](Invocation own) { return own.i / own.size == 17 / own.size; });
    expect("result = uint(subgroupAll(i != 25))", [](Invocation own) { return own.i / own.size != 25 / own.size; });
    expect("result = uint(subgroupAllEqual(i < 26))", [](Invocation own) { return own.i / own.size != 26 / own.size; });
    expect(kIfSome + "result = uint(subgroupElect()) + 2 * subgroupBroadcastFirst(i)", [](Invocation own) {
        const uint32_t elected = own.first() + std::countr_zero(own.ballot(isSome));
        return isSome(own.i) ? (own.i == elected) + 2 * elected : 0;
    });
}

TEST_F(Subgroup, SumsAndScansStopAtItsEnds) {
    expect(kIfSome + "result = subgroupAdd(i)", [](Invocation own) { return isSome(own.i) ? own.sum(isSome) : 0; });
    expect("result = subgroupInclusiveAdd(i)",
           [](Invocation own) { return own.sum([&](uint32_t i) { return i <= own.i; }); });
    expect("result = subgroupExclusiveAdd(i)",
           [](Invocation own) { return own.sum([&](uint32_t i) { return i < own.i; }); });
    expect("result = subgroupClusteredAdd(i, 4)", [](Invocation own) { return own.i / 4 * 16 + 6; });
    expect("result = subgroupBallotExclusiveBitCount(subgroupBallot(true))", [](Invocation own) { return own.id(); });
}

TEST_F(Subgroup, ShufflesReadItsOwnInvocations) {
    expect("result = subgroupBroadcast(i, 2)", [](Invocation own) { return own.first() + 2; });
    expect("result = subgroupShuffle(i, i * 3 % 4)", [](Invocation own) { return own.first() + own.i * 3 % 4; });
    expect("result = uint(subgroupShuffleXor(double(i), 3))", [](Invocation own) { return own.i ^ 3; });
    expect("result = subgroupQuadBroadcast(i, 3)", [](Invocation own) { return own.i | 3; });
}

TEST_F(Subgroup, RotationWrapsAroundTheSubgroupOrTheCluster) {
    expect("if (i < 32) result = rotate(kSubgroup, i, 21)",
           [](Invocation own) { return own.i < 32 ? own.first() + (own.id() + 21) % own.size : 0; });
    expect("result = rotate(kSubgroup, i, gl_SubgroupID, 4)",
           [](Invocation own) { return own.i / 4 * 4 + (own.i + own.i / own.size) % 4; });
}

TEST_F(Subgroup, QuadVotesSeeTheActiveInvocationsOfTheirOwnQuad) {
    expect("result = uint(quadAny(i == 13))", [](Invocation own) { return own.i / 4 == 3; });
    expect("if (i != 5) result = uint(quadAll(i != 5 && i != 30))",
           [](Invocation own) { return own.i != 5 && own.i / 4 != 7; });
}

TEST_F(Subgroup, NeighboursLeaveALoopInDifferentIterations) {
    const auto lastOfSubgroup = [](Invocation own) { return std::min(own.first() + own.size, kInvocations) - 1; };
    expect("for (uint left = i; subgroupAny(left != 0); left -= min(left, 1)) ++result", lastOfSubgroup);
    // This loop diverges anyway, so subgroups share its vectors.
    expect("for (uint left = i; subgroupAny(left != 0) || left > 99; left -= min(left, 1)) ++result", lastOfSubgroup);
}

// The rules of maximal reconvergence.
TEST_F(Subgroup, InvocationsThatBreakInDifferentIterationsMeetOnlyBehindTheLoop) {
    const std::string loop = "for (uint n = 0;; ++n) if (n == i % 3) { result = subgroupBallot(true).x; break; } ";
    expect(loop, [](Invocation own) { return own.ballot([&](uint32_t i) { return i % 3 == own.i % 3; }); });
    expect(loop + "result = subgroupBallot(true).x",
           [](Invocation own) { return own.ballot([](uint32_t) { return true; }); });
}

TEST_F(Subgroup, InvocationsThatContinueMeetTheOthersInTheNextIteration) {
    expect(
        "for (uint n = 0; n < 2; ++n) { result = subgroupBallot(true).x; if (i % 2 == n) continue; result += i; }"
        "if (i % 2 == 0) result -= i",
        [](Invocation own) { return own.ballot([](uint32_t) { return true; }); });
}

TEST_F(Subgroup, EveryGraphicsStageHasTheRequiredSize) {
    // Each stage passes on whether all stages so far saw subgroups of the size in the push constant.
    const std::string header = kExtensions + R"(
        layout(push_constant) uniform P { uint size; };
        float isRight() {
            const uvec4 ballot = subgroupBallot(true);
            return float(gl_SubgroupSize == size && gl_SubgroupInvocationID < size && ballot.x >> size == 0 &&
                         subgroupInverseBallot(ballot) && subgroupAdd(1) == bitCount(ballot.x));
        })";
    for (const uint32_t size : sizes()) {
        const VkPipelineShaderStageRequiredSubgroupSizeCreateInfo required{
            VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO, nullptr, size};
        std::vector<VkPipelineShaderStageCreateInfo> stages;
        const Draw draw{
            .vertexShader = header + R"(layout(location = 0) in vec4 position; layout(location = 0) out float right;
                void main() { gl_Position = position; right = isRight(); })",
            .controlShader = header + R"(layout(vertices = 3) out;
                layout(location = 0) in float before[]; layout(location = 0) out float right[];
                void main() {
                    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
                    right[gl_InvocationID] = before[gl_InvocationID] * isRight();
                    gl_TessLevelOuter = float[](5, 5, 5, 5);
                    gl_TessLevelInner = float[](5, 5);
                })",
            .evaluationShader = header + R"(layout(triangles) in;
                layout(location = 0) in float before[]; layout(location = 0) out float right;
                void main() {
                    gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
                    right = before[0] * before[1] * before[2] * isRight();
                })",
            .geometryShader = header + R"(layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;
                layout(location = 0) in float before[]; layout(location = 0) out float right;
                void main() {
                    for (int i = 0; i < 3; ++i) {
                        gl_Position = gl_in[i].gl_Position;
                        right = before[i] * isRight();
                        EmitVertex();
                    }
                })",
            .fragmentShader = header + R"(layout(location = 0) in float before; layout(location = 0) out vec4 color;
                void main() { color = vec4(before * isRight()); })",
            .pushConstants = {size},
            .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
            .patchControlPoints = 3,
            .customize = [&](VkGraphicsPipelineCreateInfo& info) {
                stages.assign(info.pStages, info.pStages + info.stageCount);
                for (VkPipelineShaderStageCreateInfo& stage : stages) stage.pNext = &required;
                info.pStages = stages.data();
            }};
        // Twenty patches fill more than one vector of every stage.
        const Target target = clearedTarget({.width = 80, .height = 8});
        Vertices columns;
        for (int column = 0; column < 10; ++column) {
            const float left = float(column) * 8;
            for (const auto& [x, y] : {std::pair{0, 0}, {8, 0}, {0, 8}, {8, 0}, {8, 8}, {0, 8}}) {
                columns.push_back(target.at(left + float(x), float(y)));
            }
        }
        target.draw(draw, columns);
        EXPECT_THAT(target.color(), Each(kWhite)) << size;
    }
}

}  // namespace
}  // namespace frisket::test
