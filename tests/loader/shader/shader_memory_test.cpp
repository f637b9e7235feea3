// Buffers and shared memory, in each of the forms that an access can take: uniform, consecutive, strided and scattered.
#include <numeric>

#include "support/kit.h"

namespace frisket::test {
namespace {

std::vector<uint32_t> countFrom(uint32_t first, size_t count) {
    std::vector<uint32_t> numbers(count);
    std::iota(numbers.begin(), numbers.end(), first);
    return numbers;
}

TEST(ShaderMemory, AStridedStoreLeavesTheGapsAndTheIdleLanesAlone) {
    const Buffer items(countFrom(0, 32 * 3));
    dispatch({.shader = R"(
                  layout(local_size_x = 32) in;
                  struct Item { uint a, b, c; };
                  layout(binding = 0) buffer B { Item items[]; };
                  void main() {
                      uint id = gl_GlobalInvocationID.x;
                      if (id % 3 != 0) items[id - 1].c = items[id - 1].a + 1000;
                  })",
              .bindings = {storage(items)}});
    std::vector<uint32_t> expected = countFrom(0, 32 * 3);
    for (uint32_t id = 0; id < 32; ++id) {
        if (id % 3 != 0) expected[3 * id - 1] = 3 * (id - 1) + 1000;
    }
    EXPECT_EQ(items.read<uint32_t>(), expected);
}

// Where the CPU cannot move such elements under a mask, the run of all lanes is longer than one word of mask bits.
TEST(ShaderMemory, SmallElementsMayLieFarApart) {
    constexpr uint32_t kLanes = 19;
    for (const uint32_t bytes : {1, 2, 4}) {
        for (const uint32_t stride : {9, 16}) {
            std::vector<uint8_t> expected(size_t{kLanes + 1} * stride * bytes);
            for (size_t i = 0; i < expected.size(); ++i) expected[i] = uint8_t(i % 251);
            const Buffer elements(expected);
            dispatch({.shader = "#extension GL_EXT_shader_explicit_arithmetic_types : require\n#define T uint" +
                                std::to_string(8 * bytes) + R"(_t
                          layout(local_size_x = 19) in;
                          layout(constant_id = 0) const uint kStride = 1;
                          layout(binding = 0) buffer B { T elements[]; };
                          void main() {
                              uint first = gl_LocalInvocationIndex * kStride;
                              elements[first] = elements[first + 2];
                          })",
                      .bindings = {storage(elements)},
                      .specialization = {stride}});
            for (size_t lane = 0; lane < kLanes; ++lane) {
                std::copy_n(&expected[(lane * stride + 2) * bytes], bytes, &expected[lane * stride * bytes]);
            }
            EXPECT_EQ(elements.read<uint8_t>(), expected) << bytes << " bytes, stride " << stride;
        }
    }
}

TEST(ShaderMemory, ARowMajorMatrixIsReadByColumnsAndByElements) {
    const Buffer matrix(std::vector<float>{1, 2, 3, 4, 5, 6});
    const Buffer results(4 * sizeof(float));
    dispatch({.shader = R"(
                  layout(local_size_x = 2) in;
                  layout(binding = 0, row_major, std430) buffer M { mat2x3 m; };
                  layout(binding = 1) buffer R { vec2 results[]; };
                  void main() {
                      uint id = gl_LocalInvocationIndex;
                      results[id] = vec2(dot(m[id], vec3(100, 10, 1)), m[1][id]);
                  })",
              .bindings = {storage(matrix), storage(results)}});
    EXPECT_THAT(results.read<float>(), ElementsAre(135, 2, 246, 4));
}

TEST(ShaderMemory, ABarrierInALoopOrdersSharedMemory) {
    constexpr uint32_t kSize = 100;
    const Buffer numbers(countFrom(1, 3 * kSize));
    dispatch({.shader = R"(
                  layout(local_size_x = 10, local_size_y = 10) in;
                  layout(binding = 0) buffer B { uint numbers[]; };
                  shared uvec2 sums[10][10];
                  #define SUM(i) sums[(i) / 10][(i) % 10].y
                  void main() {
                      uint own = gl_LocalInvocationIndex, global = gl_WorkGroupID.x * 100 + own;
                      sums[gl_LocalInvocationID.y][gl_LocalInvocationID.x] = uvec2(7, numbers[global]);
                      for (uint distance = 1; distance < 100; distance *= 2) {
                          barrier();
                          uint earlier = own >= distance ? SUM(own - distance) : 0;
                          barrier();
                          SUM(own) += earlier;
                      }
                      numbers[global] = SUM(own);
                  })",
              .bindings = {storage(numbers)},
              .groups = {3, 1, 1}});
    std::vector<uint32_t> expected = countFrom(1, 3 * kSize);
    for (auto group = expected.begin(); group != expected.end(); group += kSize)
        std::partial_sum(group, group + kSize, group);
    EXPECT_EQ(numbers.read<uint32_t>(), expected);
}

TEST(ShaderMemory, AtomicsGiveEveryInvocationItsOwnTicket) {
    constexpr uint32_t kCount = 5 * 7 * 37;
    const Buffer tickets((1 + kCount) * sizeof(uint32_t));
    dispatch({.shader = R"(
                  layout(local_size_x = 37) in;
                  layout(binding = 0) buffer B { uint next; uint taken[]; };
                  void main() { atomicAdd(taken[atomicAdd(next, 1)], 1); })",
              .bindings = {storage(tickets)},
              .groups = {5, 1, 7}});
    std::vector<uint32_t> expected(1 + kCount, 1);
    expected[0] = kCount;
    EXPECT_EQ(tickets.read<uint32_t>(), expected);
}

TEST(ShaderMemory, AnIndexBeyondAPrivateOrSharedArrayHarmsNothing) {
    const Buffer results(std::vector<uint32_t>(32, 0x1234567));
    dispatch({.shader = R"(
                  layout(local_size_x = 32) in;
                  layout(binding = 0) buffer B { uint results[]; };
                  shared uint row[32];
                  const uint kTable[3] = {1, 2, 3};
                  void main() {
                      uint id = gl_LocalInvocationIndex, far = results[id], own[40];
                      own[far * id] = kTable[far];
                      row[far + id] = own[far];
                      row[results[0] + id] = row[far * id];
                      barrier();
                      results[id] = id;
                  })",
              .bindings = {storage(results)}});
    EXPECT_EQ(results.read<uint32_t>(), countFrom(0, 32));
}

TEST(ShaderMemory, AWriteBeyondASharedArrayIsDropped) {
    const Buffer results(std::vector<uint32_t>(5 * 2, 6));
    dispatch({.shader = R"(
                  layout(local_size_x = 32) in;
                  layout(binding = 0) buffer B { uvec2 results[]; };
                  shared uvec2 row[5];
                  void main() {
                      uint id = gl_LocalInvocationIndex, beyond = results[0].x;
                      if (id < 5) row[id] = uvec2(2 * id, 2 * id + 1);
                      barrier();
                      row[5 + id].x = 99;
                      row[-1 - int(id)].y = 99;
                      row[5 + id % 3].x = 99;
                      row[beyond].x = 99;
                      atomicAdd(row[beyond].x, 1);
                      barrier();
                      if (id < 5) results[id] = row[id];
                  })",
              .bindings = {storage(results)}});
    EXPECT_EQ(results.read<uint32_t>(), countFrom(0, 5 * 2));
}

TEST(ShaderMemory, IdleLanesBeyondASharedArrayDoNotMoveTheOthers) {
    const Buffer results(8 * sizeof(uint32_t));
    dispatch({.shader = R"(
                  layout(local_size_x = 16) in;
                  layout(binding = 0) buffer B { uint results[]; };
                  shared uint row[8];
                  void main() {
                      uint id = gl_LocalInvocationIndex;
                      if (id >= 3 && id <= 10) row[10 - id] = id;
                      barrier();
                      if (id < 8) results[id] = row[id];
                  })",
              .bindings = {storage(results)}});
    EXPECT_THAT(results.read<uint32_t>(), ElementsAre(10, 9, 8, 7, 6, 5, 4, 3));
}

// Two arrays of one buffer each, %first and %second. `body` computes %result, which replaces word %id of the first.
std::string pointerShader(const std::string& body) {
    return R"(
        OpCapability Shader
        OpCapability VariablePointers
        OpMemoryModel Logical GLSL450
        OpEntryPoint GLCompute %main "main" %first %second %index
        OpExecutionMode %main LocalSize 3 1 1
        OpDecorate %index BuiltIn LocalInvocationIndex
        OpDecorate %words ArrayStride 8
        OpDecorate %block Block
        OpMemberDecorate %block 0 Offset 0
        OpDecorate %first DescriptorSet 0
        OpDecorate %first Binding 0
        OpDecorate %second DescriptorSet 0
        OpDecorate %second Binding 1
        %void = OpTypeVoid
        %signature = OpTypeFunction %void
        %bool = OpTypeBool
        %int = OpTypeInt 32 1
        %zero = OpConstant %int 0
        %one = OpConstant %int 1
        %words = OpTypeRuntimeArray %int
        %block = OpTypeStruct %words
        %blocks = OpTypeArray %block %one
        %toBlocks = OpTypePointer StorageBuffer %blocks
        %toInt = OpTypePointer StorageBuffer %int
        %toInput = OpTypePointer Input %int
        %first = OpVariable %toBlocks StorageBuffer
        %second = OpVariable %toBlocks StorageBuffer
        %index = OpVariable %toInput Input
        %main = OpFunction %void None %signature
        %entry = OpLabel
        %id = OpLoad %int %index
        %own = OpAccessChain %toInt %first %zero %zero %id
        )" +
           body + R"(
        OpStore %own %result
        OpReturn
        OpFunctionEnd)";
}

// Newer revisions of SPIR-V forbid such a pointer, but programs that were valid before them have it.
TEST(ShaderMemory, AnArrayOfBuffersCanBeSelected) {
    const Gpu unvalidated({.validation = false});
    const Buffer first(countFrom(10, 6));
    const Buffer second(countFrom(20, 6));
    dispatch({.shader = pointerShader(R"(
                  %isMiddle = OpIEqual %bool %id %one
                  %chosen = OpSelect %toBlocks %isMiddle %first %second
                  %word = OpAccessChain %toInt %chosen %zero %zero %id
                  %result = OpLoad %int %word)"),
              .bindings = {storage(first), storage(second)}});
    EXPECT_THAT(first.read<uint32_t>(), ElementsAre(20, 11, 12, 13, 24, 15));
}

TEST(ShaderMemory, ADifferenceOfPointersCountsTheElementsOfTheirArray) {
    const Buffer first(std::vector<int32_t>(6, 9));
    dispatch({.shader = pointerShader(R"(
                  %middle = OpAccessChain %toInt %first %zero %zero %one
                  %result = OpPtrDiff %int %own %middle)"),
              .bindings = {storage(first), storage(first)}});
    EXPECT_THAT(first.read<int32_t>(), ElementsAre(-1, 9, 0, 9, 1, 9));
}

}  // namespace
}  // namespace frisket::test
