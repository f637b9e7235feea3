// A family that the compiler has never heard of is lowered and analysed by what its Family says alone.
#include "shader/lower/family.h"

#include <gtest/gtest.h>

#include "base/error.h"
#include "shader/ir/divergence.h"
#include "shader/ir/verify.h"
#include "shader/lower/lowering.h"
#include "shader/lower/reflect.h"
#include "support/shaders.h"

namespace frisket::ir {
namespace {

// The shader has the variables %private and %shared, and the constant %one.
struct Lowered {
    Lowered(const Family& family, const std::string& statements) {
        const std::vector<uint32_t> spirv = test::compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT, R"(
            OpCapability Shader
            OpMemoryModel Logical GLSL450
            OpEntryPoint GLCompute %main "main" %private %shared
            OpExecutionMode %main LocalSize 1 1 1
            %void = OpTypeVoid
            %signature = OpTypeFunction %void
            %uint = OpTypeInt 32 0
            %one = OpConstant %uint 1
            %toPrivate = OpTypePointer Private %uint
            %toShared = OpTypePointer Workgroup %uint
            %private = OpVariable %toPrivate Private
            %shared = OpVariable %toShared Workgroup
            %main = OpFunction %void None %signature
            %entry = OpLabel )" + statements + " OpReturn OpFunctionEnd");
        parseModule({VK_SHADER_STAGE_COMPUTE_BIT, spirv}, {}, module);
        const Family* const families[] = {&family};
        Lowering(module, families, body).run();
        simplify(body);
        EXPECT_EQ(findFault(body), "");
    }

    // Without the Output that every shader ends with.
    std::vector<Node> nodes() const {
        const std::vector<Node>& all = body.blocks[kFirstBlock].nodes;
        return {all.begin(), all.end() - 1};
    }

    Module module;
    Body body;
};

template <Traits GivenTraits>
std::optional<Traits> always(const Instruction&) {
    return GivenTraits;
}

const std::string kUnusedResult = "%result = OpUCountLeadingZerosINTEL %uint %one ";

TEST(Family, AnInstructionThatWritesMemoryIsKeptAndReflected) {
    EXPECT_TRUE(Lowered({}, kUnusedResult).nodes().empty());
    const Lowered writing({.traits = always<Traits{.writesMemory = true}>}, kUnusedResult);
    EXPECT_EQ(writing.nodes().size(), 1U);
    EXPECT_TRUE(reflect(writing.module, writing.body).hasSideEffects);
}

TEST(Family, SaysWhichLanesShareAResult) {
    const auto isUniform = [](const Family& family, bool isOneSubgroup) {
        const Lowered lowered(family, kUnusedResult + "OpStore %shared %result");
        const Divergence divergence(lowered.body, std::vector<LanePattern>(lowered.body.scalars.size()),
                                    isOneSubgroup ? 0 : 8);
        return divergence.pattern(lowered.nodes().at(0).firstResult).isUniform();
    };
    const Family perSubgroup{.traits = always<Traits{.uniformity = Traits::Uniformity::PerSubgroup}>};
    const Family perLane{.traits = always<Traits{.uniformity = Traits::Uniformity::None}>};
    EXPECT_TRUE(isUniform({}, false));
    EXPECT_TRUE(isUniform(perSubgroup, true));
    EXPECT_FALSE(isUniform(perSubgroup, false));
    EXPECT_FALSE(isUniform(perLane, true));
}

TEST(Family, CanWriteAVariableThroughAPointer) {
    const auto writtenPointer = [](const Instruction& instruction) {
        return instruction.opcode == spv::OpSubgroupBlockWriteINTEL ? instruction.operand(0) : 0;
    };
    const auto lowerAsStore = [](Lowering& lowering, const Instruction& instruction) {
        if (instruction.opcode != spv::OpSubgroupBlockWriteINTEL) return false;
        lowering.storeValue(lowering.pointer(instruction.operand(0)), lowering.definition(instruction.operand(1)));
        return true;
    };
    // Without writtenPointer, the variable would be taken for the constant of its only OpStore.
    const std::string statements = R"(
        OpStore %private %one
        %two = OpIAdd %uint %one %one
        OpSubgroupBlockWriteINTEL %private %two
        %loaded = OpLoad %uint %private
        OpStore %shared %loaded)";
    EXPECT_THROW(Lowered({}, statements), Error);
    const Lowered lowered({.lower = lowerAsStore, .writtenPointer = writtenPointer}, statements);
    ASSERT_EQ(lowered.nodes().size(), 2U);
    EXPECT_EQ(lowered.nodes()[1].inputs[kAddressInputs], lowered.nodes()[0].firstResult);
}

}  // namespace
}  // namespace frisket::ir
