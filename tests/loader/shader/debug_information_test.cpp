// What a compiler notes in a module for debuggers is ignored, whether the driver has heard of it or not.
#include "support/kit.h"

namespace frisket::test {
namespace {

TEST(DebugInformation, OfEveryKindChangesNothing) {
    const Gpu plain({.validation = false});
    const Buffer number(std::vector<uint32_t>{21});
    dispatch({.shader = R"(
                  OpCapability Shader
                  OpExtension "SPV_KHR_non_semantic_info"
                  %unheardOf = OpExtInstImport "NonSemantic.Unheard.Of"
                  %openCl = OpExtInstImport "OpenCL.DebugInfo.100"
                  OpMemoryModel Logical GLSL450
                  OpEntryPoint GLCompute %main "main" %buffer
                  OpExecutionMode %main LocalSize 1 1 1
                  %file = OpString "file"
                  OpSourceExtension "unheard_of"
                  !0x00030003 !99 !1
                  OpSource Unknown 1 %file "text"
                  OpSourceContinued "more text"
                  OpName %main "name"
                  OpMemberName %block 0 "member"
                  OpModuleProcessed "by nobody"
                  OpDecorate %block Block
                  OpMemberDecorate %block 0 Offset 0
                  OpDecorate %buffer DescriptorSet 0
                  OpDecorate %buffer Binding 0
                  %void = OpTypeVoid
                  %signature = OpTypeFunction %void
                  OpLine %file 1 1
                  %uint = OpTypeInt 32 0
                  %block = OpTypeStruct %uint
                  %blockPointer = OpTypePointer StorageBuffer %block
                  %uintPointer = OpTypePointer StorageBuffer %uint
                  %buffer = OpVariable %blockPointer StorageBuffer
                  %zero = OpConstant %uint 0
                  %source = OpExtInst %void %openCl DebugSource %file
                  %global = OpExtInst %void %unheardOf 1 %zero
                  %main = OpFunction %void None %signature
                  %entry = OpLabel
                  %member = OpAccessChain %uintPointer %buffer %zero
                  %value = OpLoad %uint %member
                  OpLine %file 2 1
                  %scope = OpExtInst %void %openCl DebugNoScope
                  %local = OpExtInst %void %unheardOf 2 %value %global
                  %sum = OpIAdd %uint %value %value
                  OpNoLine
                  OpStore %member %sum
                  OpReturn
                  OpFunctionEnd
                  %last = OpExtInst %void %unheardOf 3 %main)",
              .bindings = {storage(number)}});
    EXPECT_THAT(number.read<uint32_t>(), ElementsAre(42));
}

}  // namespace
}  // namespace frisket::test
