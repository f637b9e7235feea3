// Short loops over small arrays are unrolled. The same loop with a bound from a push constant is not, and must agree.
#include "support/kit.h"

namespace frisket::test {
namespace {

std::vector<uint32_t> run(const std::string& bound, const std::string& statements) {
    const Buffer results(size_t{20} * sizeof(uint32_t));
    dispatch({.shader = "#define N " + bound + R"(
                  layout(local_size_x = 20) in;
                  layout(binding = 0) buffer B { uint results[]; };
                  layout(push_constant) uniform Push { int four; };
                  void skip(inout int i) { ++i; }
                  uint compute(uint id) {
                      uint a[6] = {id, 2, 3, id * id, 5, 6}, big[40], sum = 1;)" +
                        statements + R"(
                      return sum + a[0] + 3 * a[1] + 5 * a[2] + 7 * a[3] + 11 * a[4] + 13 * a[5];
                  }
                  void main() { results[gl_LocalInvocationIndex] = compute(gl_LocalInvocationIndex); })",
              .bindings = {storage(results)},
              .pushConstants = {4}});
    return results.read<uint32_t>();
}

TEST(CountedLoops, GiveWhatALoopWithAnUnknownBoundGives) {
    for (const char* statements : {
             "for (int i = 0; i < N; ++i) a[i + 1] += a[i] * 3;",
             "for (int i = 5; i >= N - 3; i -= 2) sum = sum * 5 + a[i];",
             "for (uint i = 1; i <= N; i *= 2) a[i] = a[i / 2] + i % 3;",
             "for (int i = 7; i < N; ++i) a[i] = 0;",
             "for (int y = 0; y < N; ++y) for (int x = 0; x != N; ++x) big[y * 8 + x] = a[x]; sum = big[id];",
             "for (int y = 0; y < N; ++y) for (int x = y; x < N; ++x) a[x] += a[y];",
             "for (int i = 0; i < N; ++i) { if (a[i] % 2 == 0) continue; a[i + 1] += i; }",
             "for (int i = 0; i < N; ++i) { if (a[i] > 12) return i; sum += a[i]; }",
             "int i; for (i = 0; i < N; ++i) { if (a[i] > 12) break; } sum = i;",
             "int i; for (i = 0; i < N; ++i) a[i] += 1; sum = i;",
             "for (int i = 0; i < N; ++i) { if (a[i] % 3 == 0) ++i; a[i] += 9; }",
             "for (int i = 0; i < N; ++i) { a[i] += 9; skip(i); }",
             "for (int i = 0; i < N; i += int(id % 2), ++i) a[i] += 9;",
             "int i = 0; skip(i); for (; i < N; ++i) a[i] += 9;",
             "for (uint k = 0; k < id % 3; ++k) for (int i = 0; i < N; ++i) a[i] += a[i + 1] + k;",
         }) {
        EXPECT_EQ(run("4", statements), run("four", statements)) << statements;
    }
}

// Optimisers make the counter a phi. Here two more phis change places in each round, and one is used behind the loop.
TEST(CountedLoops, MayCountWithAPhi) {
    const Buffer words(std::vector<uint32_t>(4, 9));
    dispatch({.shader = R"(
                  OpCapability Shader
                  OpMemoryModel Logical GLSL450
                  OpEntryPoint GLCompute %main "main" %buffer
                  OpExecutionMode %main LocalSize 1 1 1
                  OpDecorate %words ArrayStride 4
                  OpDecorate %block Block
                  OpMemberDecorate %block 0 Offset 0
                  OpDecorate %buffer DescriptorSet 0
                  OpDecorate %buffer Binding 0
                  %void = OpTypeVoid
                  %signature = OpTypeFunction %void
                  %bool = OpTypeBool
                  %int = OpTypeInt 32 1
                  %zero = OpConstant %int 0
                  %one = OpConstant %int 1
                  %three = OpConstant %int 3
                  %words = OpTypeRuntimeArray %int
                  %block = OpTypeStruct %words
                  %toBlock = OpTypePointer StorageBuffer %block
                  %toInt = OpTypePointer StorageBuffer %int
                  %buffer = OpVariable %toBlock StorageBuffer
                  %main = OpFunction %void None %signature
                  %entry = OpLabel
                  OpBranch %header
                  %header = OpLabel
                  %i = OpPhi %int %zero %entry %next %body
                  %a = OpPhi %int %b %body %one %entry
                  %b = OpPhi %int %three %entry %a %body
                  %word = OpAccessChain %toInt %buffer %zero %i
                  %goesOn = OpSLessThan %bool %i %three
                  OpLoopMerge %end %body None
                  OpBranchConditional %goesOn %body %end
                  %body = OpLabel
                  OpStore %word %a
                  %next = OpIAdd %int %i %one
                  OpBranch %header
                  %end = OpLabel
                  OpStore %word %a
                  OpReturn
                  OpFunctionEnd)",
              .bindings = {storage(words)}});
    EXPECT_THAT(words.read<uint32_t>(), ElementsAre(1, 3, 1, 3));
}

}  // namespace
}  // namespace frisket::test
