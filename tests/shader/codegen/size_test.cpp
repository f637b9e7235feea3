// Long and deep shaders: their code grows in step with them, and they need little of any stack.
#include <gtest/gtest.h>
#include <pthread.h>

#include <functional>

#include "base/error.h"
#include "jit/routine_recorder.h"
#include "routine/compute_routine.h"
#include "shader/ir/ir.h"
#include "shader/shapes.h"
#include "support/shaders.h"

namespace frisket::test {
namespace {

struct Size {
    size_t scalars = 0;
    size_t blocks = 0;
    size_t codeBytes = 0;
};

// Parses, generates and compiles on a thread that has only the stack that docs/hosting.md asks of a caller.
Size compileOnASmallStack(const std::string& source) {
#if defined(FRISKET_SANITIZED)
    constexpr size_t kStackBytes = 4 << 20;  // Instrumented frames are several times as large.
#else
    constexpr size_t kStackBytes = 256 << 10;
#endif
    const std::vector<uint32_t> spirv = compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT, source);
    Size size;
    std::function<void()> compile = [&] {
        const jit::RoutineRecorder recorder(/*mayGenerate=*/true);
        const ShaderProgram program({VK_SHADER_STAGE_COMPUTE_BIT, spirv});
        const ComputeRoutine routine(program, layoutOfShapes());
        EXPECT_NE(recorder.routines().at(0)->entry<void()>(), nullptr);
        size = {program.body().scalars.size(), program.body().blocks.size(),
                recorder.routines().at(0)->objectFile().size()};
    };
    const auto start = [](void* work) -> void* {
        EXPECT_NO_THROW((*static_cast<std::function<void()>*>(work))());
        return nullptr;
    };
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    EXPECT_EQ(pthread_attr_setstacksize(&attributes, kStackBytes), 0);
    pthread_t thread;
    if (pthread_create(&thread, &attributes, start, &compile) == 0) pthread_join(thread, nullptr);
    pthread_attr_destroy(&attributes);
    EXPECT_NE(size.codeBytes, 0U);
    return size;
}

class Shapes : public testing::TestWithParam<Shape> {};
INSTANTIATE_TEST_SUITE_P(, Shapes, testing::ValuesIn(kShapes), [](const auto& info) { return info.param.name; });

// The short one must not fit in the 32 registers of AVX-512, or the long one alone would pay for spills.
TEST_P(Shapes, TenTimesTheSourceGivesAboutTenTimesTheCode) {
    const Size tenth = compileOnASmallStack(GetParam().source(50));
    const Size whole = compileOnASmallStack(GetParam().source(500));
    EXPECT_LT(whole.scalars, 11 * tenth.scalars);
    EXPECT_LT(whole.blocks, 11 * tenth.blocks);
    // Jumps and spill offsets get longer too.
    EXPECT_LT(whole.codeBytes, 15 * tenth.codeBytes);
}

// The two things that the front end follows by recursion, each nested to its limit, and one inside the other.
TEST(DeepShaders, FitASmallStack) {
    const auto source = [](int calls, int types) {
        const std::string type = "S" + std::to_string(types - 1), path = repeat(types - 1, ".s") + ".f";
        return "layout(binding = 0) buffer B { float x; }; struct S0 { float f; };" +
               repeat(types - 1, "struct S# { S@ s; };") + type + " a; void f0() { " + type + " b = a; a" + path +
               " = x; x = b" + path + " + a" + path + "; }" + repeat(calls - 2, "void f#() { f@(); }") +
               "void main() { f" + std::to_string(calls - 2) + "(); }";
    };
    compileOnASmallStack(source(256, 255));
    for (const auto& [calls, types] : {std::pair(257, 1), std::pair(2, 256)}) {
        const std::vector<uint32_t> spirv = compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT, source(calls, types));
        EXPECT_THROW(ShaderProgram({VK_SHADER_STAGE_COMPUTE_BIT, spirv}), Error) << calls << " " << types;
    }
}

}  // namespace
}  // namespace frisket::test
