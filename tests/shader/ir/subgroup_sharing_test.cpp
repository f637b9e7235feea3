// Which compute shaders run two subgroups in one vector.
#include "shader/ir/subgroup_sharing.h"

#include <gtest/gtest.h>

#include "shader/program/program.h"
#include "support/shaders.h"

namespace frisket {
namespace {

bool shares(const std::string& statements) {
    const std::vector<uint32_t> spirv = test::compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT, R"(
        #extension GL_KHR_shader_subgroup_arithmetic : require
        #extension GL_KHR_shader_subgroup_vote : require
        layout(local_size_x = 64) in;
        layout(binding = 0) buffer B { uint count; float data[]; };
        void main() { const uint own = gl_LocalInvocationID.x; float sum = 0; )" + statements +
                                                                                              " data[own] = sum; }");
    return !ir::losesBySharingVectors(ShaderProgram({VK_SHADER_STAGE_COMPUTE_BIT, spirv}).body());
}

TEST(SubgroupSharing, IsChosenWhereLoopsDoNotDependOnTheSubgroup) {
    EXPECT_TRUE(shares("for (uint i = 0; i < count; ++i) sum += subgroupAdd(data[i * 64 + own]);"));
    EXPECT_TRUE(shares("sum = data[gl_SubgroupID];"));
    EXPECT_TRUE(shares("for (uint i = own; data[i] < subgroupAdd(sum); ++i) sum += 1;"));
}

TEST(SubgroupSharing, IsAvoidedWhereItWouldMakeALoopGatherOrDiverge) {
    EXPECT_FALSE(shares("for (uint i = 0; i < count; ++i) sum += data[i * 8 + gl_SubgroupInvocationID];"));
    EXPECT_FALSE(shares("for (uint i = 0; i < count; ++i) sum += data[i + gl_SubgroupID];"));
    EXPECT_FALSE(shares("while (subgroupAny(sum < own)) sum += 1;"));
}

}  // namespace
}  // namespace frisket
