// Which sums are fused. One that is needlessly left alone gives a right result slowly, so only these tests see it.
#include <gtest/gtest.h>

#include <algorithm>

#include "shader/ir/ir.h"
#include "shader/program/program.h"
#include "support/shaders.h"

namespace frisket::ir {
namespace {

ptrdiff_t countFused(const std::string& statements) {
    const std::vector<uint32_t> spirv =
        test::compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT,
                             "layout(binding = 0) buffer B { vec4 data; }; layout(binding = 1) uniform U { float u; };"
                             "void main() { float a = data.x, b = data.y, c = data.z, r;" +
                                 statements + "; data.w = r; }");
    const ShaderProgram program({VK_SHADER_STAGE_COMPUTE_BIT, spirv});
    ptrdiff_t count = 0;
    for (const Block& block : program.body().blocks)
        count += std::ranges::count(block.nodes, Op::MultiplyAdd, &Node::op);
    return count;
}

TEST(Fusing, ReachesEverySumThatCannotCancel) {
    for (const char* statements :
         {"r = a * b + c", "r = c + a * b", "r = a * b - 1", "r = u - a * b", "r = -(a * b) + u", "r = a * a + b * b",
          "r = a * b + b * c + c * a", "r = 0; for (int i = 0; i < c; ++i) r += a * b"}) {
        EXPECT_EQ(countFused(statements), 1) << statements;
    }
}

TEST(Fusing, LeavesPreciseArithmeticAlone) { EXPECT_EQ(countFused("precise float p = a * b + c; r = p"), 0); }

}  // namespace
}  // namespace frisket::ir
