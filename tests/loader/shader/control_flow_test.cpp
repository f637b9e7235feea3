// Random structured programs, against the same programs run one invocation at a time on the host.
#include <functional>
#include <random>

#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr uint32_t kInvocations = 40;  // The last subgroup is not full.
constexpr uint32_t kVariableCount = 6;
constexpr uint32_t kTableSize = 20;
constexpr uint32_t kSeedValue = 5;

enum class Flow { Next, Break, Continue, Return };

// v0 to v2 begin uniform, and the others do not.
struct State {
    std::array<uint32_t, kVariableCount> variables;
    std::array<uint32_t, kTableSize> table{};
    uint32_t trace = 0;
};

template <typename Result>
struct Code {
    std::string glsl;
    std::function<Result(State&)> run;
};
using Expression = Code<uint32_t>;
using Statement = Code<Flow>;

class ProgramMaker {
public:
    explicit ProgramMaker(uint32_t seed) : random_(seed) {}

    // A call of a new function, which goes into `functions`.
    Statement call(uint32_t depth) {
        const Statement body = sequence(depth, false);
        const std::string name = "f" + std::to_string(functionCount_++);
        functions += "void " + name + "() {" + body.glsl + "}\n";
        return {name + "();", [=](State& state) { return body.run(state), Flow::Next; }};
    }

    std::string functions;

private:
    uint32_t below(uint32_t count) { return random_() % count; }
    static std::string text(uint32_t number) { return std::to_string(number) + "u"; }

    Expression expression() {
        const uint32_t a = below(kVariableCount);
        const uint32_t b = a < 3 && below(4) != 0 ? below(3) : below(kVariableCount);
        const uint32_t factor = 1 + below(5);
        return {"(v" + std::to_string(a) + " * " + text(factor) + " + v" + std::to_string(b) + ")",
                [=](State& state) { return state.variables[a] * factor + state.variables[b]; }};
    }

    Expression remainder(uint32_t divisor) {
        const Expression value = expression();
        return {"(" + value.glsl + " % " + text(divisor) + ")",
                [=](State& state) { return value.run(state) % divisor; }};
    }

    Statement assignment() {
        const uint32_t target = below(4) == 0 ? below(kVariableCount) : 3 + below(3);
        const std::string name = "v" + std::to_string(target);
        const Expression value = expression();
        const Expression index = remainder(kTableSize);
        const auto act = [](std::string glsl, std::function<void(State&)> effect) {
            return Statement{glsl, [=](State& state) { return effect(state), Flow::Next; }};
        };
        const uint32_t own = below(kVariableCount);
        switch (below(7)) {
            case 0:
                return act("table[" + index.glsl + "] = " + value.glsl + ";",
                           [=](State& s) { s.table[index.run(s)] = value.run(s); });
            case 1:
                return act(name + " += table[" + index.glsl + "];",
                           [=](State& s) { s.variables[target] += s.table[index.run(s)]; });
            case 2:
                return act("TRACE = TRACE * 3u + " + value.glsl + ";",
                           [=](State& s) { s.trace = s.trace * 3 + value.run(s); });
            case 3:
            case 4: return act("v" + std::to_string(own) + " += 7u;", [=](State& s) { s.variables[own] += 7; });
            default: return act(name + " = " + value.glsl + ";", [=](State& s) { s.variables[target] = value.run(s); });
        }
    }

    Statement jump(bool inLoop) {
        const uint32_t kind = inLoop ? below(5) : 0;
        const Flow flow = kind == 0 ? Flow::Return : kind < 3 ? Flow::Break : Flow::Continue;
        return {kind == 0 ? "return;" : kind < 3 ? "break;" : "continue;", [=](State&) { return flow; }};
    }

    static Statement join(const Statement& first, const Statement& second) {
        return {first.glsl + second.glsl, [=](State& state) {
                    const Flow flow = first.run(state);
                    return flow == Flow::Next ? second.run(state) : flow;
                }};
    }

    Statement arm(uint32_t depth, bool inLoop) {
        const Statement body = sequence(depth, inLoop);
        return below(3) == 0 ? join(body, jump(inLoop)) : body;
    }

    Statement selection(uint32_t depth, bool inLoop) {
        const Expression condition = remainder(2 + below(3));
        const Statement taken = arm(depth, inLoop);
        const Statement otherwise =
            below(2) == 0 ? arm(depth, inLoop) : Statement{"", [](State&) { return Flow::Next; }};
        return {"if (" + condition.glsl + " == 0u) {" + taken.glsl + "}" +
                    (otherwise.glsl.empty() ? "" : " else {" + otherwise.glsl + "}"),
                [=](State& state) { return (condition.run(state) == 0 ? taken : otherwise).run(state); }};
    }

    // Cases fall through unless they jump.
    Statement multiway(uint32_t depth, bool inLoop) {
        const Expression selector = remainder(5);
        const std::array<Statement, 3> cases{arm(depth, inLoop), arm(depth, inLoop), arm(depth, inLoop)};
        return {"switch (" + selector.glsl + ") { case 0u: " + cases[0].glsl + " case 1u: " + cases[1].glsl +
                    " default: " + cases[2].glsl + "}",
                [=](State& state) {
                    Flow flow = Flow::Next;
                    for (uint32_t i = std::min(selector.run(state), 2U); i < 3 && flow == Flow::Next; ++i)
                        flow = cases[i].run(state);
                    return flow == Flow::Break ? Flow::Next : flow;
                }};
    }

    Statement loop(uint32_t depth) {
        const Expression limit = remainder(4);
        const Statement body = sequence(depth, true);
        const bool testsLast = below(3) == 0;
        const std::string counter = "i" + std::to_string(depth);
        return {testsLast ? "{ uint " + counter + " = 0u; do {" + body.glsl + "} while (++" + counter + " < " +
                                limit.glsl + "); }"
                          : "for (uint " + counter + " = 0u; " + counter + " < " + limit.glsl + "; ++" + counter +
                                ") {" + body.glsl + "}",
                [=](State& state) {
                    for (uint32_t i = 0; (testsLast && i == 0) || i < limit.run(state); ++i) {
                        const Flow flow = body.run(state);
                        if (flow == Flow::Return) return flow;
                        if (flow == Flow::Break) break;
                    }
                    return Flow::Next;
                }};
    }

    Statement sequence(uint32_t depth, bool inLoop) {
        Statement result = assignment();
        for (uint32_t count = depth == 0 ? 0 : below(3); count > 0; --count) {
            const uint32_t kind = below(8);
            result = join(result, kind < 4    ? selection(depth - 1, inLoop)
                                  : kind < 6  ? loop(depth - 1)
                                  : kind == 6 ? multiway(depth - 1, inLoop)
                                              : call(depth - 1));
            if (below(2) == 0) result = join(result, assignment());
        }
        return result;
    }

    std::mt19937 random_;
    uint32_t functionCount_ = 0;
};

uint32_t runOnHost(const Statement& first, const Statement& second, uint32_t id) {
    State state{{kSeedValue, kSeedValue * 3, 2, id, id / 4, id * id}};
    for (uint32_t round = 0; round < kSeedValue - 3; ++round) {
        first.run(state);
        second.run(state);
    }
    uint32_t digest = state.trace;
    for (const uint32_t value : state.variables) digest = digest * 31 + value;
    return digest;
}

// The barrier makes whatever is alive between the two calls outlast a phase.
std::string shaderText(const ProgramMaker& maker, const Statement& first, const Statement& second, bool hasBarrier) {
    return R"(
        layout(local_size_x = 40) in;
        layout(binding = 0) buffer B { uint results[]; };
        layout(push_constant) uniform P { uint seed; };
        #define TRACE results[gl_LocalInvocationIndex]
        uint v0, v1, v2, v3, v4, v5, table[20];
        )" +
           maker.functions + R"(
        void main() {
            uint id = gl_LocalInvocationIndex;
            v0 = seed; v1 = seed * 3u; v2 = 2u; v3 = id; v4 = id / 4u; v5 = id * id;
            for (int i = 0; i < 20; ++i) table[i] = 0u;
            for (uint round = 0u; round < seed - 3u; ++round) {)" +
           first.glsl + (hasBarrier ? "barrier();" : "") + second.glsl + R"(}
            TRACE = (((((TRACE * 31u + v0) * 31u + v1) * 31u + v2) * 31u + v3) * 31u + v4) * 31u + v5;
        })";
}

TEST(ControlFlow, ALongLoopRunsToItsEnd) {
    constexpr uint32_t kIterations = 20'000'000;
    const Buffer states(std::vector<uint32_t>{1, 1});
    dispatch({.shader = R"(
                  layout(local_size_x = 2) in;
                  layout(binding = 0) buffer B { uint states[]; };
                  layout(push_constant) uniform P { uint iterations; };
                  void main() {
                      uint id = gl_LocalInvocationIndex, state = states[id];
                      for (uint i = 0; i < iterations + id; ++i) state += 3;
                      states[id] = state;
                  })",
              .bindings = {storage(states)},
              .pushConstants = {kIterations}});
    EXPECT_THAT(states.read<uint32_t>(), ElementsAre(1 + 3 * kIterations, 4 + 3 * kIterations));
}

TEST(ControlFlow, ALongLoopRunsToItsEndInAVertexAndAFragmentShader) {
    constexpr uint32_t kIterations = 300'000;
    const std::string advance = R"(
        layout(push_constant) uniform P { uint iterations; };
        uint advance(uint state) { for (uint i = 0; i < iterations; ++i) state = state * 5 + 1; return state; })";
    const Target target = clearedTarget({.width = 2, .height = 2, .colorFormats = {VK_FORMAT_R32_UINT}});
    target.drawFullScreen({.vertexShader = advance + R"(
                               layout(location = 0) in vec4 position;
                               layout(location = 1) in vec4 color;
                               layout(location = 0) out uint state;
                               void main() { gl_Position = position; state = advance(uint(color.r)); })",
                           .fragmentShader = advance + R"(
                               layout(location = 0) flat in uint state;
                               layout(location = 0) out uint result;
                               void main() { result = advance(state); })",
                           .pushConstants = {kIterations}});
    uint32_t state = 1;
    for (uint32_t i = 0; i < 2 * kIterations; ++i) state = state * 5 + 1;
    EXPECT_THAT(target.color<uint32_t>(), Each(state));
}

TEST(ControlFlow, ALoopSeesWhatItsCallsWrite) {
    const Buffer results(std::vector<uint32_t>{5, 0, 0});
    dispatch({.shader = R"(
                  layout(binding = 0) buffer B { uint count, global, local; };
                  uint calls = 0;
                  void note() { ++calls; }
                  void add(inout uvec2 sum) { for (uint i = 0; i < count; ++i) { sum.y += i; note(); } }
                  void main() {
                      uvec2 sum = uvec2(0);
                      for (uint i = 0; i < count; ++i) add(sum);
                      global = calls;
                      local = sum.y;
                  })",
              .bindings = {storage(results)}});
    EXPECT_THAT(results.read<uint32_t>(), ElementsAre(5, 25, 50));
}

TEST(ControlFlow, EveryLaneGoesItsOwnWay) {
    constexpr uint32_t kPrograms = 24;
    for (uint32_t program = 0; program < kPrograms; ++program) {
        ProgramMaker maker(testSeed() * kPrograms + program);
        const Statement first = maker.call(4);
        const Statement second = maker.call(3);
        std::vector<uint32_t> expected;
        for (uint32_t id = 0; id < kInvocations; ++id) expected.push_back(runOnHost(first, second, id));

        const std::string shader = shaderText(maker, first, second, program % 2 == 1);
        const Buffer results(kInvocations * sizeof(uint32_t));
        dispatch({.shader = shader, .bindings = {storage(results)}, .pushConstants = {kSeedValue}});
        ASSERT_EQ(results.read<uint32_t>(), expected) << shader;
    }
}

}  // namespace
}  // namespace frisket::test
