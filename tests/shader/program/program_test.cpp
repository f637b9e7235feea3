// Reflection, and what becomes of SPIR-V that is wrong.
#include "shader/program/program.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "base/error.h"
#include "routine/compute_routine.h"
#include "shader/shapes.h"
#include "shader/verified_ir.h"
#include "support/shaders.h"

namespace frisket {
namespace {

using test::repeat;
using testing::ElementsAre;
using testing::HasSubstr;

Reflection reflectFragment(const std::string& source) {
    const std::vector<uint32_t> spirv = test::compileToSpirv(VK_SHADER_STAGE_FRAGMENT_BIT, source);
    return ShaderProgram({VK_SHADER_STAGE_FRAGMENT_BIT, spirv}).reflection();
}

std::vector<uint32_t> wordsOf(const std::vector<InterfaceSlot>& slots) {
    std::vector<uint32_t> words;
    for (const InterfaceSlot& slot : slots) words.push_back(slot.word());
    return words;
}

TEST(Reflection, ListsOnlyTheComponentsThatMatter) {
    const Reflection reflection = reflectFragment(R"(
        layout(location = 0) in vec4 a;
        layout(location = 1) in vec4 unused;
        layout(location = 2, component = 2) flat in double wide;
        layout(location = 1) out vec4 color;
        void main() { vec4 copy = unused; color.yz = vec2(a.w, wide); })");
    EXPECT_THAT(wordsOf(reflection.inputs), ElementsAre(3, 10, 11));
    EXPECT_THAT(wordsOf(reflection.outputs), ElementsAre(5, 6));
    EXPECT_FALSE(reflection.discards || reflection.hasSideEffects || reflection.seesSubgroupSize);
}

TEST(Reflection, SeesEffectsThroughCalls) {
    const Reflection reflection = reflectFragment(R"(
        layout(binding = 0) buffer B { float value; };
        void effects() { value = dFdx(gl_FragCoord.x); discard; }
        void main() { if (gl_FrontFacing) effects(); })");
    EXPECT_TRUE(reflection.discards && reflection.hasSideEffects);
    EXPECT_TRUE(reflection.reads(spv::BuiltInFrontFacing));
}

TEST(Reflection, EveryWayToLearnTheSubgroupSizeIsSeen) {
    for (const std::string value :
         {"gl_SubgroupSize", "gl_SubgroupInvocationID", "gl_SubgroupEqMask.x", "gl_SubgroupGeMask.x",
          "gl_SubgroupGtMask.x", "gl_SubgroupLeMask.x", "gl_SubgroupLtMask.x", "subgroupBallot(true).x"}) {
        const Reflection reflection = reflectFragment(
            "#extension GL_KHR_shader_subgroup_ballot : require\n"
            "layout(location = 0) out uint color; void main() { color = " +
            value + "; }");
        EXPECT_TRUE(reflection.seesSubgroupSize) << value;
    }
}

TEST(Reflection, ABranchOnAConstantLeavesNothingBehind) {
    EXPECT_FALSE(reflectFragment("layout(constant_id = 0) const bool kCut = false; void main() { if (kCut) discard; }")
                     .discards);
}

class BadSpirv : public testing::Test {
protected:
    BadSpirv() {
        layout_.sets[0] = {{.binding = 0, .type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .count = 1, .strideBytes = 16}};
    }

    // The reason for refusing the module, or nothing.
    std::string compile(const std::vector<uint32_t>& spirv, const char* entryPoint = "main") const {
        try {
            const ComputeRoutine routine(ShaderProgram({VK_SHADER_STAGE_COMPUTE_BIT, spirv, entryPoint}), layout_);
            return {};
        } catch (const Error& error) {
            return error.what();
        }
    }

    test::InvalidModules invalidModules_;
    ResourceLayout layout_;
    const std::vector<uint32_t> valid_ = test::compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT, R"(
        layout(local_size_x = 32) in;
        layout(constant_id = 0) const int kCount = 3;
        struct Item { mat2 turn; vec3 place; };
        layout(binding = 0) buffer B { uint total; Item items[]; };
        shared float row[kCount * 11];
        float pick(inout float table[20], int i) { if (i > 3) return table[i]; table[i] = 1; return 0; }
        void main() {
            uint own = gl_LocalInvocationIndex;
            float table[20];
            for (int i = 0; i < own; ++i) {
                switch (i) { case 1: continue; case 2: row[own] += pick(table, i); default: break; }
            }
            barrier();
            items[own].place.xy = items[own + 1].turn * vec2(row[31 - own], sqrt(row[0]));
            atomicAdd(total, items.length());
        })");
};

TEST_F(BadSpirv, TheErrorNamesTheCause) {
    EXPECT_EQ(compile(valid_), "");
    EXPECT_THAT(compile({}), HasSubstr("no SPIR-V header"));
    EXPECT_THAT(compile(valid_, "other"), HasSubstr("no entry point named \"other\""));
    EXPECT_THAT(compile({0x03022307}), HasSubstr("wrong byte order"));
    std::vector<uint32_t> smallBound = valid_;
    smallBound[3] = 5;
    EXPECT_THAT(compile(smallBound), HasSubstr("outside the module's bound"));
    layout_.sets[0][0].type = VK_DESCRIPTOR_TYPE_SAMPLER;
    EXPECT_THAT(compile(valid_), HasSubstr("binding 0 of set 0 is used as a buffer"));
    layout_.sets[0].clear();
    EXPECT_THAT(compile(valid_), HasSubstr("no binding 0 in set 0"));
}

TEST_F(BadSpirv, EveryTruncationIsRefused) {
    for (auto end = valid_.begin(); end != valid_.end(); ++end) {
        EXPECT_NE(compile({valid_.begin(), end}), "") << end - valid_.begin() << " words";
    }
}

std::vector<uint32_t> assemble(const std::string& declarations, const std::string& body) {
    return test::compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT, R"(
        OpCapability Shader
        OpMemoryModel Logical GLSL450
        OpEntryPoint GLCompute %main "main"
        OpExecutionMode %main LocalSize 1 1 1
        %void = OpTypeVoid
        %signature = OpTypeFunction %void
        %bool = OpTypeBool
        %true = OpConstantTrue %bool
        %uint = OpTypeInt 32 0
        %million = OpConstant %uint 1000000
        %huge = OpTypeArray %uint %million
        )" + declarations + " %main = OpFunction %void None %signature %entry = OpLabel " +
                                                                 body + " OpReturn OpFunctionEnd");
}

TEST_F(BadSpirv, WhatMultipliesWithoutEndIsRefused) {
    const std::string doublingCalls =
        "%f0 = OpFunction %void None %signature %l0 = OpLabel OpReturn OpFunctionEnd " +
        repeat(60,
               "%f# = OpFunction %void None %signature %l# = OpLabel %a# = OpFunctionCall %void %f@ "
               "%b# = OpFunctionCall %void %f@ OpReturn OpFunctionEnd ");
    EXPECT_THAT(compile(assemble(doublingCalls, "%call = OpFunctionCall %void %f60")), HasSubstr("too large"));
    EXPECT_THAT(compile(assemble(repeat(1000, "%c@ = OpConstantNull %huge "), "")), HasSubstr("too large"));
    EXPECT_THAT(
        compile(assemble("%c0 = OpConstantNull %huge", repeat(1000, "%c# = OpCompositeInsert %huge %million %c@ 0 "))),
        HasSubstr("too large"));
}

TEST_F(BadSpirv, NestingHasLimits) {
    const auto nest = [&](int depth, const std::string& header, const std::string& rest) {
        return compile(assemble("", "%unknown = OpULessThan %bool %million %million OpBranch %h0 " +
                                        repeat(depth, header) + "%h" + std::to_string(depth) +
                                        " = OpLabel OpBranch %m" + std::to_string(depth) + " " + repeat(depth, rest) +
                                        "%m0 = OpLabel"));
    };
    const std::string selection = "%h@ = OpLabel OpSelectionMerge %m@ None OpBranchConditional %true %h# %m@ ";
    const std::string merge = "%m# = OpLabel OpBranch %m@ ";
    EXPECT_EQ(nest(1023, selection, merge), "");
    EXPECT_THAT(nest(1024, selection, merge), HasSubstr("nests too deeply"));
    const std::string loop = "%h@ = OpLabel OpLoopMerge %m@ %c@ None OpBranchConditional %true %h# %m@ ";
    const std::string latch = "%m# = OpLabel OpBranch %c@ %c@ = OpLabel OpBranchConditional %unknown %h@ %m@ ";
    EXPECT_EQ(nest(255, loop, latch), "");
    EXPECT_THAT(nest(256, loop, latch), HasSubstr("nest too deeply"));
}

TEST_F(BadSpirv, ATypeThatExistsCannotBeAnnounced) {
    EXPECT_THAT(compile(assemble("OpTypeForwardPointer %uint PhysicalStorageBuffer", "")), HasSubstr("announced"));
}

TEST_F(BadSpirv, APointerDoesNotOutliveItsFunction) {
    const std::string callee = R"(
        %toUint = OpTypePointer Function %uint
        %callee = OpFunction %void None %signature
        %start = OpLabel
        %local = OpVariable %toUint Function
        %escaped = OpCopyObject %toUint %local
        OpReturn
        OpFunctionEnd)";
    EXPECT_THAT(compile(assemble(callee, "%call = OpFunctionCall %void %callee OpStore %escaped %million")),
                HasSubstr("outside its function"));
}

TEST_F(BadSpirv, AnOperandHasTheComponentsOfItsType) {
    // A device address is one component, and a pointer into a storage buffer is three.
    const std::string types =
        "%toAddress = OpTypePointer PhysicalStorageBuffer %uint %toBuffer = OpTypePointer StorageBuffer %uint";
    EXPECT_THAT(compile(assemble(types, R"(
        %inBuffer = OpUndef %toBuffer
        %disguised = OpAccessChain %toAddress %inBuffer
        %sum = OpIAdd %uint %disguised %disguised)")),
                HasSubstr("does not have the type that it declares"));
}

TEST_F(BadSpirv, WhatHasNoComponentsCostsNothing) {
    const std::string empties = "%s0 = OpTypeStruct " + repeat(100, "%s# = OpTypeStruct %s@ %s@ ");
    EXPECT_EQ(compile(assemble(empties + "%null = OpConstantNull %s100", "%copy = OpCopyObject %s100 %null")), "");
    EXPECT_EQ(compile(assemble("%endless = OpTypeRuntimeArray %uint", "%unused = OpUndef %endless")), "");
}

TEST_F(BadSpirv, AWordThatFitsNoEnumerationIsRefused) {
    // A decoration, a built-in, a storage class and an execution mode.
    for (const char* declaration : {"!0x30047 %uint !0x80000000", "OpDecorate %million BuiltIn !0x80000000",
                                    "%pointer = OpTypePointer !0xffffffff %uint", "!0x30010 %main !0x80000000"}) {
        EXPECT_THAT(compile(assemble(declaration, "")), HasSubstr("is no enumerant")) << declaration;
    }
}

TEST_F(BadSpirv, AFunctionCannotDeclareABuffer) {
    EXPECT_THAT(compile(assemble("%block = OpTypeStruct %uint %toBlock = OpTypePointer Uniform %block",
                                 "%buffer = OpVariable %toBlock Uniform")),
                HasSubstr("is in a function, but has another storage class"));
}

TEST_F(BadSpirv, ABoolIsNoIntegerOfOneBit) {
    const auto branchOn = [&](const std::string& condition) {
        return compile(assemble("%float = OpTypeFloat 32 %half = OpConstant %float 0.5",
                                "%c = " + condition +
                                    " OpSelectionMerge %m None OpBranchConditional %c %t %m"
                                    " %t = OpLabel OpBranch %m %m = OpLabel"));
    };
    EXPECT_THAT(branchOn("OpConvertFToS %bool %half"), HasSubstr("its result is no integer"));
    EXPECT_THAT(branchOn("OpSConvert %bool %true"), HasSubstr("its operand is no integer"));
}

TEST_F(BadSpirv, ABuiltInHasNoMoreComponentsThanItsKind) {
    const auto readAsVectorOf = [&](const std::string& count) {
        return compile(assemble("OpDecorate %id BuiltIn WorkgroupId %vector = OpTypeVector %uint " + count +
                                    " %toVector = OpTypePointer Input %vector %id = OpVariable %toVector Input",
                                "%value = OpLoad %vector %id"));
    };
    EXPECT_EQ(readAsVectorOf("3"), "");
    EXPECT_THAT(readAsVectorOf("4"), HasSubstr("is too large for built-in"));
}

// A damaged module may happen to be valid. Anything but that or an Error ends the test.
TEST_F(BadSpirv, DamageIsRefusedOrHarmless) {
    constexpr int kRounds = 4000;
    std::mt19937 random(GTEST_FLAG_GET(random_seed));
    int refused = 0;
    for (int round = 0; round < kRounds; ++round) {
        std::vector<uint32_t> damaged = valid_;
        uint32_t& word = damaged[random() % damaged.size()];
        const uint32_t choices[] = {word + 1, word - 1, word ^ 1U << random() % 32, uint32_t(random() % valid_[3]),
                                    damaged[random() % damaged.size()]};
        word = choices[round % std::size(choices)];
        refused += compile(damaged).empty() ? 0 : 1;
    }
    EXPECT_GT(refused, kRounds / 2);
}

}  // namespace
}  // namespace frisket
