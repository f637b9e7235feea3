// What the parser makes of instructions that the driver lacks, of decoration groups, and of specialisation.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "base/error.h"
#include "routine/compute_routine.h"
#include "shader/shapes.h"
#include "shader/spirv/grammar.h"
#include "shader/spirv/module.h"
#include "support/shaders.h"

namespace frisket {
namespace {

using testing::EndsWith;
using testing::HasSubstr;

// %out points to a word of shared memory.
std::vector<uint32_t> assemble(const std::string& declarations, const std::string& body = "") {
    return test::compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT,
                                R"(
        OpCapability Shader
        OpMemoryModel Logical GLSL450
        OpEntryPoint GLCompute %main "main"
        OpExecutionMode %main LocalSize 1 1 1
        %void = OpTypeVoid
        %signature = OpTypeFunction %void
        %uint = OpTypeInt 32 0
        %one = OpConstant %uint 1
        %toShared = OpTypePointer Workgroup %uint
        %out = OpVariable %toShared Workgroup OpNop )" +
                                    declarations + " OpNop %main = OpFunction %void None %signature %entry = OpLabel " +
                                    body + " OpReturn OpFunctionEnd");
}

// The reason for refusing the module, or nothing.
std::string compile(const std::vector<uint32_t>& spirv) {
    try {
        const ComputeRoutine routine(ShaderProgram({VK_SHADER_STAGE_COMPUTE_BIT, spirv}), {});
        return {};
    } catch (const Error& error) {
        return error.what();
    }
}

TEST(Parser, AnUnsupportedInstructionIsNamedWithItsExtension) {
    EXPECT_THAT(
        compile(assemble("", "%sum = OpGroupIAddNonUniformAMD %uint %one Reduce %one OpStore %out %sum")),
        EndsWith("OpGroupIAddNonUniformAMD is not supported: it needs SPV_AMD_shader_ballot (VK_AMD_shader_ballot)"));
    EXPECT_THAT(compile(assemble("", "OpSubgroupBlockWriteINTEL %out %one")),
                EndsWith("OpSubgroupBlockWriteINTEL is not supported: it needs SPV_INTEL_subgroups"));
    EXPECT_THAT(compile(assemble("", "!0x0001ffff")), EndsWith("opcode 65535 is not supported"));
}

// The reason for refusing a module that has these declarations and an unknown instruction.
std::string refusalWith(const std::string& declarations) { return compile(assemble(declarations, "!0x0001ffff")); }

TEST(Parser, ARefusalNamesACapabilityOrAnExtensionThatIsNotOffered) {
    EXPECT_THAT(refusalWith("OpCapability RayTracingNV"),
                EndsWith("opcode 65535 is not supported; the capability RayTracingNV is not supported: it belongs to "
                         "SPV_NV_ray_tracing (VK_NV_ray_tracing)"));
    for (const std::string name : {"Kernel", "DenormPreserve", "FragmentDensityEXT", "CooperativeMatrixNV"})
        EXPECT_THAT(refusalWith("OpCapability " + name), HasSubstr("the capability " + name + " is not"));
    EXPECT_THAT(refusalWith("!0x00020011 !99999"), EndsWith("capability 99999 is not supported"));
    for (const std::string name : {"SPV_NV_ray_tracing", "SPV_NV_mesh_shader", "SPV_KHR_fma", "SPV_unheard_of"})
        EXPECT_THAT(refusalWith("OpExtension \"" + name + '"'), HasSubstr("the extension " + name + " is not"));
}

// By a version, an extension, a feature and a property of the device, and under a vendor's older name.
TEST(Parser, ARefusalDoesNotBlameWhatTheDeviceOffers) {
    EXPECT_THAT(refusalWith(R"(
        OpCapability DeviceGroup OpCapability StencilExportEXT OpCapability Int64 OpCapability GroupNonUniformVote
        OpExtension "SPV_KHR_multiview" OpExtension "SPV_KHR_ray_query" OpExtension "SPV_NV_compute_shader_derivatives"
        )"),
                EndsWith("opcode 65535 is not supported"));
}

TEST(Parser, AModuleMayDeclareWhatIsNotOfferedIfItDoesNotUseIt) {
    EXPECT_EQ(compile(assemble(R"(OpCapability FragmentDensityEXT OpExtension "SPV_unheard_of")")), "");
}

TEST(Parser, AnUnsupportedDeclarationIsNamedOnceItIsUsed) {
    EXPECT_EQ(compile(assemble("%event = OpTypeEvent")), "");
    EXPECT_THAT(compile(assemble("%queue = OpTypeQueue %toQueue = OpTypePointer Private %queue")),
                EndsWith("OpTypeQueue is not supported: it needs the capability DeviceEnqueue"));
    EXPECT_THAT(compile(assemble("%pipe = OpConstantPipeStorage %uint 4 4 1", "OpStore %out %pipe")),
                HasSubstr("OpConstantPipeStorage is not supported"));
}

TEST(Parser, AMalformedDeclarationIsRefused) {
    EXPECT_THAT(compile(assemble("%odd = OpTypeInt 24 0")), HasSubstr("a number of 24 bits"));
    EXPECT_THAT(compile(assemble("!0x00030015 %short !32")), HasSubstr("OpTypeInt has too few operands"));
    EXPECT_THAT(compile(assemble("!0x0003001e %struct !9999")), HasSubstr("ID 9999 is outside the module's bound"));
    EXPECT_THAT(compile(assemble("%sampled = OpTypeSampledImage %uint")), HasSubstr("has no image"));
    EXPECT_THAT(compile(assemble("%array = OpTypeArray %uint %out")), HasSubstr("is not a constant"));
}

TEST(Parser, AConstantDivisorThatIsWiderThanItsDividendDoesNotTrap) {
    EXPECT_EQ(compile(assemble(R"(%ulong = OpTypeInt 64 0 %high = OpConstant %ulong 0x100000000
        %quotient = OpSpecConstantOp %uint SDiv %one %high)",
                               "OpStore %out %quotient")),
              "");
}

TEST(Parser, AGroupDecoratesEachOfItsTargets) {
    const std::vector<uint32_t> spirv = assemble(R"(
        OpDecorate %group Offset 12
        %group = OpDecorationGroup
        OpGroupMemberDecorate %group %struct 1
        OpDecorate %strided ArrayStride 20
        %strided = OpDecorationGroup
        OpGroupDecorate %strided %array
        %struct = OpTypeStruct %uint %uint
        %array = OpTypeArray %struct %one)");
    const ShaderProgram program({VK_SHADER_STAGE_COMPUTE_BIT, spirv});
    const auto& types = program.module().types;
    const auto array = std::ranges::find_if(types, [](const auto& entry) { return entry.second.isArray(); });
    ASSERT_NE(array, types.end());
    EXPECT_EQ(array->second.strideBytes, 20);
    EXPECT_EQ(array->second.element->members[0].offsetBytes, 0);
    EXPECT_EQ(array->second.element->members[1].offsetBytes, 12);
}

TEST(Parser, GroupsCannotMultiplyDecorationsWithoutEnd) {
    const std::string decorations = test::repeat(1100, "!0x00030047 %group !100# ");
    EXPECT_THAT(compile(assemble(decorations + "OpNop %group = OpDecorationGroup OpGroupDecorate %group " +
                                 test::repeat(1000, "%one "))),
                HasSubstr("decoration groups are too large"));
}

// A bool has no size in an explicit layout.
TEST(Parser, ASharedBlockOfNoBytesStillHasMemory) {
    const std::vector<uint32_t> spirv = test::compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT, R"(
        OpCapability Shader
        OpEntryPoint GLCompute %main "main" %shared
        OpExecutionMode %main LocalSize 1 1 1
        OpDecorate %block Block
        %void = OpTypeVoid
        %signature = OpTypeFunction %void
        %bool = OpTypeBool
        %block = OpTypeStruct %bool
        %null = OpConstantNull %block
        %toBlock = OpTypePointer Workgroup %block
        %shared = OpVariable %toBlock Workgroup
        %main = OpFunction %void None %signature %entry = OpLabel OpStore %shared %null OpReturn OpFunctionEnd)");
    EXPECT_EQ(compile(spirv), "");
}

TEST(Grammar, TellsIdsFromLiterals) {
    const auto operandsOf = [](spv::Op opcode, size_t count) {
        std::string kinds;
        for (size_t i = 0; i < count; ++i) kinds += grammarOf(opcode).isIdOperand(i) ? 'i' : '-';
        return kinds;
    };
    EXPECT_EQ(operandsOf(spv::OpImageGather, 6), "iii-ii");
    EXPECT_EQ(operandsOf(spv::OpGroupNonUniformFAdd, 4), "i-ii");
    EXPECT_EQ(operandsOf(spv::OpCompositeInsert, 4), "ii--");
    EXPECT_EQ(operandsOf(spv::OpLoad, 3), "i--");
    EXPECT_EQ(operandsOf(spv::OpCompositeConstruct, 40), std::string(40, 'i'));
}

TEST(Specialization, AStageDependsOnlyOnTheConstantsThatItDeclares) {
    const std::vector<uint32_t> spirv =
        test::compileToSpirv(VK_SHADER_STAGE_VERTEX_BIT,
                             "layout(constant_id = 5) const float x = 0; void main() { gl_Position = vec4(x); }");
    const auto hashWith = [&](const std::vector<VkSpecializationMapEntry>& entries, const std::vector<uint32_t>& data) {
        const VkSpecializationInfo info{uint32_t(entries.size()), entries.data(), data.size() * 4, data.data()};
        return ShaderProgram({VK_SHADER_STAGE_VERTEX_BIT, spirv, "main", &info}).hash();
    };
    EXPECT_EQ(hashWith({{4, 0, 4}}, {1}), ShaderProgram({VK_SHADER_STAGE_VERTEX_BIT, spirv}).hash());
    EXPECT_EQ(hashWith({{4, 0, 4}, {5, 4, 4}}, {1, 7}), hashWith({{5, 0, 4}, {4, 4, 4}}, {7, 2}));
    EXPECT_NE(hashWith({{5, 0, 4}}, {7}), hashWith({{5, 0, 4}}, {8}));
    EXPECT_THROW(hashWith({{5, 2, 4}}, {7}), Error);
}

}  // namespace
}  // namespace frisket
