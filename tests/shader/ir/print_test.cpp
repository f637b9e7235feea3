// The IR as text.
#include "shader/ir/print.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "shader/ir/sample_body.h"
#include "shader/program/program.h"
#include "support/shaders.h"

namespace frisket::ir {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

std::string printShader(VkShaderStageFlagBits stage, const std::string& source) {
    const std::vector<uint32_t> spirv = test::compileToSpirv(stage, source);
    return print(ShaderProgram({stage, spirv}).body());
}

TEST(Print, ShowsBlocksPhisNodesAndExits) {
    EXPECT_EQ(print(SampleBody()), R"(b0:
    v2:ptr, v3:i32 = Buffer(0) set 1 binding 2
    jump b1
b1: from b0
    v4:f32 = Load(v2, 0, v3) storage at +0
    jump b2
b2: from b1, b4; in the loop b2 to b4
    v5:f32 = phi(b1: v4, b4: v8)
    v6:bool = OpFOrdLessThan(v5, 1.0)
    if v6 then b3 else b4
b3: from b2; in the loop b2 to b4
    v7:f32 = MultiplyAdd(v5, v5, 1.0) -product +addend
    jump b4
b4: from b2, b3; in the loop b2 to b4
    v8:f32 = phi(b2: v5, b3: v7)
    if v6 then b2 else b5
b5: from b4
    Store(v2, 0, v3, v8) storage at +4
    jump b6
b6: from b5
    end
)");
}

TEST(Print, ShowsTheExampleOfTheManual) {
    const std::string text = printShader(VK_SHADER_STAGE_COMPUTE_BIT, R"(
        layout(binding = 0) buffer B { float data[]; };
        void main() {
            float x = data[gl_LocalInvocationIndex];
            if (x < 0) x = x * x + 1;
            data[0] = x;
        })");
    EXPECT_THAT(text, ContainsRegex(R"(:i32 = OpIMul\(v[0-9]+, 4\))"));
    EXPECT_THAT(text, HasSubstr(", 1.0) +product +addend\n    jump b3\nb3: from b1, b2\n"));
}

TEST(Print, ShowsTheInterfaceAndAnInstructionsOperands) {
    const std::string text = printShader(VK_SHADER_STAGE_FRAGMENT_BIT, R"(
        layout(location = 3, component = 1) in float u;
        layout(set = 2, binding = 5) uniform sampler2D picture;
        void main() { gl_FragDepth = textureLod(picture, vec2(u, gl_FragCoord.y), -0.5).r; })");
    EXPECT_THAT(text, HasSubstr("output 0: FragDepth[0]\n"));
    EXPECT_THAT(text, HasSubstr(":f32 = Input() location 3 component 1\n"));
    EXPECT_THAT(text, HasSubstr(":f32 = BuiltIn() FragCoord[1]\n"));
    EXPECT_THAT(text, HasSubstr(":ptr = SamplerDescriptor(0) set 2 binding 5\n"));
    // The image operands' mask for Lod is 2.
    EXPECT_THAT(text,
                ContainsRegex(R"(OpImageSampleExplicitLod\(\{v[0-9]+, v[0-9]+\}, \{v[0-9]+, v[0-9]+\}, #2, -0\.5\))"));
}

TEST(Print, ShowsMemorySwitchesAndBarriers) {
    const std::string text = printShader(VK_SHADER_STAGE_COMPUTE_BIT, R"(
        shared int row[16];
        void main() {
            int own[300];
            own[row[0]] = -3;
            barrier();
            switch (row[1]) { case 7: atomicAdd(row[row[2]], own[row[3]]); }
        })");
    EXPECT_THAT(text, HasSubstr("array 0: 300 components of 4 bytes\nshared memory: 64 bytes\n"));
    EXPECT_THAT(text, HasSubstr(", -3) array 0 at +0\n    barrier, then b2\n"));
    EXPECT_THAT(text, ContainsRegex(R"(switch v[0-9]+ \(7: b3, default: b4\))"));
    EXPECT_THAT(text, ContainsRegex(R"(OpAtomicIAdd\(.*\) shared conditional at \+0)"));
}

TEST(Print, ShowsWhatIsBroken) {
    SampleBody body;
    body.nodeOf(SampleBody::kHeader).inputs = {99};
    body.nodeOf(SampleBody::kHeader).firstResult = 98;
    body.blocks[SampleBody::kLatch].phis[0].incoming.push_back(SampleBody::kOne);
    EXPECT_THAT(print(body), HasSubstr("v98:? = OpFOrdLessThan(v99, {})"));
    EXPECT_THAT(print(body), HasSubstr("phi(b2: v5, b3: v7, ?: 1.0)"));
}

}  // namespace
}  // namespace frisket::ir
