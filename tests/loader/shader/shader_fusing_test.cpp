// Equal products cancel exactly, however a shader subtracts them. Vulkan would let them differ by a rounding error, but
// programs test such differences against zero, and WGSL cannot ask for `precise`.
#include "support/kit.h"

namespace frisket::test {
namespace {

// The expression, for 256 values of a, s and t whose products are inexact. The compiler cannot know that b equals a.
std::vector<float> evaluate(const std::string& type, const std::string& expression) {
    constexpr uint32_t kCount = 256;
    std::vector<float> numbers;
    for (uint32_t i = 0; i < kCount; ++i) {
        const float a = 1 + float(i) / 257;
        numbers.insert(numbers.end(), {a, a, 3 + float(i) / 263, 7 / a});
    }
    const Buffer inputs(numbers);
    const Buffer results(kCount * sizeof(float));
    dispatch({.shader = "#define T " + type + "\n#define EXPRESSION " + expression + R"(
                  layout(local_size_x = 256) in;
                  layout(binding = 0) buffer I { vec4 numbers[]; };
                  layout(binding = 1) buffer R { float results[]; };
                  T scaled(T x, T by) { if (x < 0) return T(0); return x * by; }
                  void main() {
                      vec4 own = numbers[gl_LocalInvocationIndex];
                      T third = T(1) / T(3), a = own.x * third, b = own.y * third, s = own.z * third, t = own.w;
                      T p = a * s, seven = T(own.x) * (T(7) / T(own.x));
                      vec2 u = own.xz, v = own.yz;
                      results[gl_LocalInvocationIndex] = float(EXPRESSION);
                  })",
              .bindings = {storage(inputs), storage(results)}});
    return results.read<float>();
}

TEST(ShaderFusing, EqualProductsCancel) {
    for (const char* expression : {"a * s - b * s", "a * s + b * -s", "a * s + -(b * s)", "-(a * s) + b * s", "p - p",
                                   "p - b * s", "a * s - scaled(b, s)", "scaled(b, s) - a * s", "p - max(p, 0)",
                                   "(p + (a - b)) - p", "(a * s + t) - (b * s + t)"}) {
        for (const char* type : {"float", "double"}) EXPECT_THAT(evaluate(type, expression), Each(0)) << expression;
    }
}

TEST(ShaderFusing, ParallelVectorsSpanNoArea) {
    for (const char* expression : {"length(u * s - v * s)", "u.x * v.y - u.y * v.x", "dot(u, vec2(-v.y, v.x))",
                                   "determinant(mat2(u, v))", "length(cross(vec3(u, t), vec3(v, t)))",
                                   "(mat2(u, v) * vec2(s, -s)).x", "(mat2(u, u) * s - mat2(v, v) * s)[0].x"}) {
        EXPECT_THAT(evaluate("float", expression), Each(0)) << expression;
    }
}

// Many of these products round up to 7 exactly.
TEST(ShaderFusing, TheFractionOfAProductIsNeverNegative) {
    EXPECT_THAT(evaluate("float", "seven - floor(seven)"), Each(testing::Ge(0)));
}

}  // namespace
}  // namespace frisket::test
