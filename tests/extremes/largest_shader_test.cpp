// Shaders close to the limits of docs/hosting.md, in each shape that strains another part of the compiler.
//
// They run with FRISKET_TIER=optimized, so one that reached LLVM would be compiled at once, and outlast the cap on
// time.
#include "extremes/extremes.h"
#include "shader/shapes.h"

namespace frisket::test {
namespace {

constexpr uint32_t kInvocations = 32;

// What one copy of the statements does to `x` in the invocation `own`.
using Model = std::function<uint32_t(uint32_t x, uint32_t own)>;

struct LargestShaders : Extremes {
    // Inlining makes the copies: each function calls the one before it eight times.
    static std::string shader(const std::string& statements, uint32_t copies, const std::string& globals = "") {
        std::string text = R"(
            layout(local_size_x = 32) in;
            layout(binding = 0) buffer B { uint words[]; };
            shared uint row[32];
            uint own = gl_LocalInvocationIndex, x = words[own];)" +
                           globals + "void f0() {" + statements + "}";
        std::string calls;
        for (uint32_t level = 0; copies != 0; ++level, copies /= 8) {
            const std::string call = "f" + std::to_string(level) + "();";
            calls += repeat(int(copies % 8), call);
            text += "void f" + std::to_string(level + 1) + "() {" + repeat(8, call) + "}";
        }
        return text + "void main() {" + calls + "words[own] = x; }";
    }

    void run(const std::string& statements, uint32_t copies, const Model& model, const std::string& globals = "") {
        std::vector<uint32_t> words(kInvocations);
        for (uint32_t own = 0; own < kInvocations; ++own) words[own] = own * 0x9e3779b9;
        const Buffer buffer(words);
        dispatch({.shader = shader(statements, copies, globals), .bindings = {storage(buffer)}});
        for (uint32_t own = 0; own < kInvocations; ++own) {
            for (uint32_t copy = 0; copy < copies; ++copy) words[own] = model(words[own], own);
        }
        EXPECT_EQ(buffer.read<uint32_t>(), words);
        expectMemoryWithin(kCompilingBytes);
    }

    void expectRefusal(const std::string& statements, uint32_t copies, const std::string& globals = "") const {
        EXPECT_THAT(
            [&] { createComputePipeline(shader(statements, copies, globals), pipelineLayout({storage(VkBuffer{})})); },
            testing::ThrowsMessage<std::runtime_error>(testing::EndsWith("VkResult -13")));
        expectMemoryWithin(kCompilingBytes);
    }

    static constexpr size_t kCompilingBytes = 1536 * kMebibyte;
};
using SlowLargestShaders = LargestShaders;

const std::string kStep = "x = (x ^ own) * 5 + 1;";
uint32_t step(uint32_t x, uint32_t own) { return (x ^ own) * 5 + 1; }

TEST_F(LargestShaders, AStraightLine) {
    run(repeat(100, kStep), 2320, [](uint32_t x, uint32_t own) {
        for (int i = 0; i < 100; ++i) x = step(x, own);
        return x;
    });
}

TEST_F(SlowLargestShaders, OneThatIsLongerIsRefused) { expectRefusal(repeat(100, kStep), 2340); }

TEST_F(SlowLargestShaders, Branches) {
    run("if (x % 3 == 0) { words[own] = x; x = x * 5 + 1; } else { x += own + 1; }", 60'000,
        [](uint32_t x, uint32_t own) { return x % 3 == 0 ? x * 5 + 1 : x + own + 1; });
}

// The quick tier has a place for each loop's variables, which is more than a stack holds.
TEST_F(SlowLargestShaders, Loops) {
    run("do { " + kStep + " } while (x < 0x40000000);", 95'000, [](uint32_t x, uint32_t own) {
        do {
            x = step(x, own);
        } while (x < 0x40000000);
        return x;
    });
}

TEST_F(SlowLargestShaders, BranchesNestedToTheLimit) {
    constexpr int kDepth = 1000;
    run(repeat(kDepth, "if (x % 1024 != 0) {" + kStep) + repeat(kDepth, "x += 3; }"), 80, [](uint32_t x, uint32_t own) {
        uint32_t depth = 0;
        for (; depth < kDepth && x % 1024 != 0; ++depth) x = step(x, own);
        return x + 3 * depth;
    });
}

// Each runs once, but the compiler cannot know that.
TEST_F(SlowLargestShaders, LoopsNestedToTheLimit) {
    run(repeat(255, "do {") + kStep + repeat(255, "} while (own > 99);"), 700, step);
}

TEST_F(SlowLargestShaders, VariablesThatAreAllAlive) {
    constexpr int kCount = 2000;
    run(repeat(kCount, "uint v@ = x += own;") + "if (x % 2 == 0) { words[own] = x;" + repeat(kCount, "v@ *= 3;") + "}" +
            repeat(kCount, "x ^= v@;"),
        80, [](uint32_t x, uint32_t own) {
            const uint32_t last = x + kCount * own;
            uint32_t mixed = last;
            for (uint32_t i = 1; i <= kCount; ++i) mixed ^= (x + i * own) * (last % 2 == 0 ? 3 : 1);
            return mixed;
        });
}

// Every case has its own view of all the variables until the cases meet again.
TEST_F(SlowLargestShaders, ManyCasesAmongManyVariables) {
    run(
        repeat(250, "g@[1] = x;") + "switch (x % 7000) {" + repeat(7000, "case @: x += own; break;") + "}" +
            repeat(250, "x += g@[1];"),
        1, [](uint32_t x, uint32_t own) { return 251 * x + own; }, repeat(250, "uint g@[256];"));
}

TEST_F(SlowLargestShaders, Barriers) {
    run("row[own] = x; barrier(); x = row[own] * 5 + 1;", 70'000, [](uint32_t x, uint32_t) { return x * 5 + 1; });
}

// Far from the limit, but LLVM's time grows with the square of their number.
TEST_F(LargestShaders, SomeThousandBarriers) {
    run("row[own] = x; barrier(); x = row[own] * 5 + 1;", 15'000, [](uint32_t x, uint32_t) { return x * 5 + 1; });
}

TEST_F(SlowLargestShaders, FunctionsOfManyInstructionsEachAreRefused) {
    expectRefusal("x = floatBitsToUint(pow(sin(uintBitsToFloat(x)), own));", 150'000);
}

}  // namespace
}  // namespace frisket::test
