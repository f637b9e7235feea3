// What tables, large structures and large arrays cost. A needless copy gives a right result slowly, so only these tests
// see it.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "shader/ir/array_lifetimes.h"
#include "shader/program/program.h"
#include "shader/shapes.h"
#include "support/shaders.h"

namespace frisket::ir {
namespace {

struct Cost {
    size_t size = 0;  // Inputs and results of all nodes.
    size_t tables = 0;
    std::vector<Lifetime> arrays;
};

Cost costOf(const std::string& source) {
    const std::vector<uint32_t> spirv = test::compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT, source);
    const ShaderProgram program({VK_SHADER_STAGE_COMPUTE_BIT, spirv});
    Cost cost{.arrays = findLifetimes(program.body())};
    for (const Block& block : program.body().blocks) {
        for (const Node& node : block.nodes) {
            cost.size += node.inputs.size() + node.resultCount;
            cost.tables += node.op == Op::Table ? 1 : 0;
        }
    }
    return cost;
}

// %table is declared by `global` or by `local`, and `statements` run before it is indexed. The helper is called twice.
std::string tableShader(uint32_t length, const std::string& global, const std::string& local,
                        const std::string& statements) {
    return "OpCapability Shader\nOpMemoryModel Logical GLSL450\nOpEntryPoint GLCompute %main \"main\" %buffer" +
           std::string(global.empty() ? "" : " %table") + R"(
        OpExecutionMode %main LocalSize 1024 1 1
        OpDecorate %block Block
        OpMemberDecorate %block 0 Offset 0
        OpDecorate %buffer DescriptorSet 0
        OpDecorate %buffer Binding 0
        %void = OpTypeVoid
        %signature = OpTypeFunction %void
        %uint = OpTypeInt 32 0
        %zero = OpConstant %uint 0
        %length = OpConstant %uint )" +
           std::to_string(length) + R"(
        %array = OpTypeArray %uint %length
        %null = OpConstantNull %array
        %constant = OpConstantComposite %array %zero)" +
           test::repeat(int(length) - 1, " %length") + R"(
        %block = OpTypeStruct %uint
        %toBlock = OpTypePointer StorageBuffer %block
        %toWord = OpTypePointer StorageBuffer %uint
        %toLocal = OpTypePointer Function %array
        %toGlobal = OpTypePointer Private %array
        %toElement = OpTypePointer )" +
           (global.empty() ? "Function" : "Private") + R"( %uint
        %buffer = OpVariable %toBlock StorageBuffer
        )" +
           global + R"(
        %helper = OpFunction %void None %signature
        %inside = OpLabel
        )" +
           local + R"(
        %word = OpAccessChain %toWord %buffer %zero
        %index = OpLoad %uint %word
        %element = OpAccessChain %toElement %table %index
        )" +
           statements + R"(
        %value = OpLoad %uint %element
        OpStore %word %value
        OpReturn
        OpFunctionEnd
        %main = OpFunction %void None %signature
        %entry = OpLabel
        %first = OpFunctionCall %void %helper
        %second = OpFunctionCall %void %helper
        OpReturn
        OpFunctionEnd)";
}

TEST(LargeValues, AConstantIsOneTableHoweverItGetsIntoItsVariable) {
    const std::string store = "OpStore %table %constant\n";
    for (const bool isGlobal : {false, true}) {
        const std::string variable =
            isGlobal ? "%table = OpVariable %toGlobal Private" : "%table = OpVariable %toLocal Function";
        for (const auto& [initializer, stores] : std::vector<std::pair<std::string, std::string>>{
                 {" %constant", ""}, {" %constant", store}, {"", store}, {"", store + store}, {" %null", store}}) {
            const std::string declaration = variable + initializer;
            const Cost cost =
                costOf(tableShader(2048, isGlobal ? declaration : "", isGlobal ? "" : declaration, stores));
            EXPECT_EQ(cost.tables, 1U) << declaration << stores;
            EXPECT_THAT(cost.arrays, testing::IsEmpty()) << declaration << stores;
        }
    }
}

TEST(LargeValues, InitialisingAnArrayCostsTheSameAtAnyLength) {
    for (const char* statements : {"", "OpStore %table %null", "OpStore %table %constant",
                                   "%whole = OpLoad %array %table\nOpStore %element %zero\nOpStore %table %whole"}) {
        const auto size = [&](uint32_t length) {
            return costOf(tableShader(length, "", "%table = OpVariable %toLocal Function %null",
                                      statements + std::string("\nOpStore %element %index")))
                .size;
        };
        EXPECT_EQ(size(400), size(4000)) << statements;
    }
}

constexpr const char* kWritable = "layout(binding = 0) buffer";

std::string sceneShader(uint32_t lights, const std::string& storage, const std::string& body) {
    return "struct Light { vec4 color, position; }; struct Scene { mat4 view; Light lights[" + std::to_string(lights) +
           "]; }; " + storage + R"( S { Scene scene; };
           layout(binding = 1) buffer R { int n; vec4 result; Scene written; };
           shared Scene staged;
           vec4 shade(Scene s) { vec4 sum; for (int i = 0; i < n; ++i) sum += s.lights[i].color; return s.view * sum; }
           Scene same(Scene s) { return s; }
           void main() { )" +
           body + " }";
}

TEST(LargeValues, NothingIsCopiedFromMemoryThatCannotChange) {
    for (const char* storage :
         {"layout(binding = 0) uniform", "layout(binding = 0) readonly buffer", "layout(push_constant) uniform"}) {
        for (const char* body : {"result = shade(scene);", "result = shade(scene) + shade(same(scene));",
                                 "Scene s = scene; for (int i = 0; i < n; ++i) result += shade(s);",
                                 "Scene s = scene; s.view = mat4(n); result = s.lights[n].color;",
                                 "Scene s; s.lights = scene.lights; result = s.lights[n].color;"}) {
            for (const uint32_t lights : {4, 64}) {
                EXPECT_THAT(costOf(sceneShader(lights, storage, body)).arrays, testing::IsEmpty())
                    << storage << ": " << body << lights;
            }
        }
    }
}

// Without OpCopyLogical, which a bool rules out, this is how a structure changes its layout.
TEST(LargeValues, ACopyMemberByMemberIsNoCopyEither) {
    const Cost cost = costOf(R"(
        struct Light { vec4 color; bool isOn; bvec2 casts; };
        struct Scene { bool isLit; Light lights[64]; };
        layout(binding = 0) uniform S { Scene scene; };
        layout(binding = 1) buffer R { int n; vec4 result; };
        void main() { Scene s = scene; if (s.lights[n].isOn) result = s.lights[n].color; })");
    EXPECT_THAT(cost.arrays, testing::IsEmpty());
}

TEST(LargeValues, MemoryThatMayChangeIsCopied) {
    for (const char* storage : {kWritable, "layout(binding = 0) coherent readonly buffer"}) {
        EXPECT_EQ(costOf(sceneShader(64, storage, "result = shade(scene);")).arrays.size(), 1U) << storage;
    }
}

TEST(LargeValues, ACopyCostsTheSameAtAnyLength) {
    for (const char* body :
         {"written = scene;", "staged = scene; barrier(); written = staged;",
          "Scene s = same(scene); s.lights[n].color = result; written = Scene(mat4(1), s.lights);"}) {
        EXPECT_EQ(costOf(sceneShader(100, kWritable, body)).size, costOf(sceneShader(10'000, kWritable, body)).size)
            << body;
    }
}

TEST(LargeValues, AnArrayLivesOnlyAsLongAsItsCall) {
    const Cost cost = costOf(R"(
        layout(binding = 0) buffer B { uint w[]; };
        uint next(uint k) { uint a[256]; for (uint i = 0; i < 256; ++i) a[i] = w[i]; return a[k]; }
        void main() { uint r = next(next(w[0])); barrier(); w[0] = next(r); })");
    ASSERT_EQ(cost.arrays.size(), 3U);
    EXPECT_LT(cost.arrays[0].last, cost.arrays[1].first);
    EXPECT_LT(cost.arrays[1].last, cost.arrays[2].first);
    EXPECT_TRUE(std::ranges::none_of(cost.arrays, &Lifetime::crossesBarrier));
}

}  // namespace
}  // namespace frisket::ir
