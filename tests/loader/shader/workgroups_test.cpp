// How a workgroup's invocations are numbered in every shape, and what its variables hold when it starts.
#include "support/kit.h"

namespace frisket::test {
namespace {

using Extent = std::array<uint32_t, 3>;

TEST(Workgroups, OfAnyShapeRunEachInvocationOnce) {
    const std::string shader = R"(
        layout(local_size_x_id = 0, local_size_y_id = 1, local_size_z_id = 2) in;
        layout(binding = 0) buffer B { uvec4 cells[]; };
        shared uint arrivals;
        void main() {
            if (gl_LocalInvocationIndex == 0) arrivals = 0;
            barrier();
            atomicAdd(arrivals, 1);
            barrier();
            uvec3 size = gl_WorkGroupSize * gl_NumWorkGroups, id = gl_GlobalInvocationID, own = gl_LocalInvocationID;
            cells[(id.z * size.y + id.y) * size.x + id.x] +=
                uvec4(1, gl_LocalInvocationIndex, own.x | own.y << 8 | own.z << 16, arrivals);
        })";
    for (const auto [width, height, depth] : std::vector<Extent>{{8, 8, 1},
                                                                 {4, 4, 4},
                                                                 {1, 32, 1},
                                                                 {2, 2, 1},
                                                                 {4, 3, 2},
                                                                 {12, 12, 1},
                                                                 {10, 10, 1},
                                                                 {7, 7, 1},
                                                                 {3, 5, 2},
                                                                 {1, 1, 5},
                                                                 {33, 2, 1},
                                                                 {6, 1, 6}}) {
        std::vector<uint32_t> expected;
        for (uint32_t cell = 0; cell < 2 * width * 2 * height * 2 * depth; ++cell) {
            const uint32_t x = cell % width, y = cell / (2 * width) % height, z = cell / (4 * width * height) % depth;
            expected.insert(expected.end(),
                            {1, (z * height + y) * width + x, x | y << 8 | z << 16, width * height * depth});
        }
        const Buffer cells(expected.size() * sizeof(uint32_t));
        dispatch({.shader = shader,
                  .bindings = {storage(cells)},
                  .specialization = {width, height, depth},
                  .groups = {2, 2, 2}});
        EXPECT_TRUE(cells.read<uint32_t>() == expected) << width << "x" << height << "x" << depth;
    }
}

// Several lie in one vector, and a row of 19 ends inside one.
TEST(Workgroups, SmallerThanAVectorKeepTheirOwnNumbers) {
    const std::string shader = R"(
        layout(local_size_x_id = 0, local_size_y_id = 1, local_size_z_id = 2) in;
        layout(binding = 0) buffer B { uvec4 cells[]; };
        void main() {
            uvec3 size = gl_WorkGroupSize * gl_NumWorkGroups, id = gl_GlobalInvocationID, own = gl_LocalInvocationID;
            uint turns = 0;
            for (uint i = 0; i <= gl_WorkGroupID.x; i += 3) ++turns;
            cells[(id.z * size.y + id.y) * size.x + id.x] +=
                uvec4(turns, gl_LocalInvocationIndex, own.x | own.y << 8 | own.z << 16, gl_WorkGroupID.x / 2);
        })";
    constexpr uint32_t kGroups = 19;
    for (const auto [width, height, depth] :
         std::vector<Extent>{{1, 1, 1}, {2, 1, 1}, {1, 2, 1}, {2, 2, 1}, {1, 2, 2}, {4, 1, 2}, {3, 1, 1}}) {
        std::vector<uint32_t> expected;
        for (uint32_t cell = 0; cell < kGroups * width * 2 * height * depth; ++cell) {
            const uint32_t row = cell / (kGroups * width), group = cell / width % kGroups;
            const uint32_t x = cell % width, y = row % height, z = row / (2 * height);
            expected.insert(expected.end(),
                            {group / 3 + 1, (z * height + y) * width + x, x | y << 8 | z << 16, group / 2});
        }
        expected.resize(expected.size() + 64);
        const Buffer cells(expected.size() * sizeof(uint32_t));
        dispatch({.shader = shader,
                  .bindings = {storage(cells)},
                  .specialization = {width, height, depth},
                  .groups = {kGroups, 2, 1}});
        EXPECT_TRUE(cells.read<uint32_t>() == expected) << width << "x" << height << "x" << depth;
    }
}

TEST(Workgroups, OfOneInvocationMayWaitForTheOneBefore) {
    const Buffer turn(sizeof(uint32_t));
    dispatch({.shader = R"(
                  layout(binding = 0) buffer B { uint turn; };
                  void main() {
                      while (atomicOr(turn, 0) != gl_WorkGroupID.x) {}
                      atomicAdd(turn, 1);
                  })",
              .bindings = {storage(turn)},
              .groups = {20, 1, 1}});
    EXPECT_THAT(turn.read<uint32_t>(), ElementsAre(20));
}

TEST(Workgroups, OfOneInvocationMayWaitOnAVolatileWord) {
    for (const std::string declaration :
         {"volatile buffer B { uint turn; } b[1];", "buffer B { volatile uint turn; uint other; } b[1];"}) {
        const Buffer words(2 * sizeof(uint32_t));
        dispatch({.shader = "layout(binding = 0) " + declaration + R"(
                      void main() {
                          while (b[0].turn != gl_WorkGroupID.x) {}
                          b[0].turn = gl_WorkGroupID.x + 1;
                      })",
                  .bindings = {storage(words)},
                  .groups = {20, 1, 1}});
        EXPECT_THAT(words.read<uint32_t>(), ElementsAre(20, 0)) << declaration;
    }
}

TEST(Workgroups, OfAnOddShapeFillTheirSubgroupsInOrder) {
    const Buffer cells(size_t{6} * 5 * sizeof(uint32_t));
    dispatch({.shader = R"(
                  #extension GL_KHR_shader_subgroup_basic : require
                  layout(local_size_x = 6, local_size_y = 5) in;
                  layout(binding = 0) buffer B { uint cells[]; };
                  void main() {
                      cells[gl_LocalInvocationID.y * 6 + gl_LocalInvocationID.x] =
                          gl_SubgroupID * gl_SubgroupSize + gl_SubgroupInvocationID;
                  })",
              .bindings = {storage(cells)}});
    const std::vector<uint32_t> numbers = cells.read<uint32_t>();
    for (uint32_t i = 0; i < numbers.size(); ++i) EXPECT_EQ(numbers[i], i);
}

// Such a shader runs in vectors of up to four times the usual lanes, as far as its workgroup fills them.
TEST(Workgroups, ThatSampleInALoopKeepEachInvocationsTurnsApart) {
    constexpr uint32_t kTexels = 16;
    std::vector<float> texels(kTexels);
    for (uint32_t i = 0; i < kTexels; ++i) texels[i] = float(1U << i);
    const Image image({.format = VK_FORMAT_R32_SFLOAT, .width = kTexels, .height = 1});
    image.write(texels);
    const std::string shader = R"(
        layout(local_size_x_id = 0, local_size_y_id = 1) in;
        layout(binding = 0) uniform sampler2D image;
        layout(binding = 1) buffer B { float sums[]; };
        shared float own[256];
        void main() {
            uint index = gl_LocalInvocationIndex, count = gl_WorkGroupSize.x * gl_WorkGroupSize.y;
            float sum = 0;
            for (uint turn = 0; turn < index % 7; ++turn)
                sum += textureLod(image, vec2((gl_LocalInvocationID.y + turn + 0.5) / 16, 0.5), 0).r;
            own[index] = sum;
            barrier();
            sums[gl_WorkGroupID.x * count + index] = own[count - 1 - index];
        })";
    for (const auto [width, height, depth] :
         std::vector<Extent>{{8, 8, 1}, {32, 2, 1}, {12, 8, 1}, {6, 8, 1}, {5, 3, 1}}) {
        const uint32_t count = width * height;
        std::vector<float> expected;
        for (uint32_t cell = 0; cell < 2 * count; ++cell) {
            const uint32_t index = count - 1 - cell % count;
            expected.push_back(float(((1U << index % 7) - 1) << index / width));
        }
        const Buffer sums(expected.size() * sizeof(float));
        dispatch({.shader = shader,
                  .bindings = {sampled(image.view()), storage(sums)},
                  .specialization = {width, height},
                  .groups = {2, 1, 1}});
        EXPECT_EQ(sums.read<float>(), expected) << width << "x" << height;
    }
}

// Each invocation sums up a variable, and then writes to a place of its own choice. One thread runs many of them.
std::vector<uint32_t> sumsOfFreshVariables(const std::string& declarations, const std::string& statements) {
    constexpr uint32_t kGroups = 600;
    const Buffer sums(std::vector<uint32_t>(size_t{kGroups} * 12, 99));
    dispatch({.shader = R"(
                  #extension GL_EXT_null_initializer : require
                  layout(local_size_x = 12) in;
                  layout(binding = 0) buffer B { uint sums[]; };)" +
                        declarations + R"(
                  void main() {
                      uint id = gl_GlobalInvocationID.x, lane = gl_LocalInvocationIndex, sum = 0;
                      uint pick = gl_WorkGroupID.x * 0x9e3779b1u >> 22 >> gl_WorkGroupID.x % 7;)" +
                        statements + R"(
                      sums[id] = sum;
                  })",
              .bindings = {storage(sums)},
              .groups = {kGroups, 1, 1}});
    return sums.read<uint32_t>();
}

TEST(Workgroups, StartWithZerosInALargeSharedArray) {
    EXPECT_THAT(sumsOfFreshVariables("shared uint words[1024] = {}; shared uvec2 pairs[1024] = {};", R"(
                    for (uint i = lane; i < 1024; i += 12) sum |= words[i] | pairs[i].x | pairs[i].y;
                    barrier();
                    if (lane % 3 == 1) pairs[(pick + lane) % 1024].y = 1;
                    if (lane == 7) atomicAdd(words[1023 - pick], 2);
                    if (pick % 3 == 0) pairs[700].x = 4;)"),
                Each(0));
}

// The two calls use the same memory.
TEST(Workgroups, StartWithZerosInALargeLocalArray) {
    EXPECT_THAT(sumsOfFreshVariables(R"(
                    uint visit(uint at, bool writes) {
                        uint words[200] = {}, sum = 0;
                        if (writes) words[at % 200] = 1;
                        for (uint i = 0; i < 200; ++i) sum += words[i];
                        return sum - uint(writes);
                    })",
                                     "sum = visit(pick, lane % 5 == 2) | visit(pick * lane, lane > 2);"),
                Each(0));
}

}  // namespace
}  // namespace frisket::test
