// Private variables and large values: what they start as, how they are copied, and how large they may be.
#include <numeric>

#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr uint32_t kInvocations = 24;
constexpr uint32_t kWords = 1200;

// Runs `source`, in which `main` gives each invocation's `result`. Word i of `scene` and of `work` is i.
std::vector<uint32_t> run(const std::string& source) {
    std::vector<uint32_t> numbers(kWords);
    std::iota(numbers.begin(), numbers.end(), 0);
    const Buffer scene(numbers);
    const Buffer work(numbers);
    const Buffer results(kInvocations * sizeof(uint32_t));
    dispatch({.shader = R"(
                  layout(local_size_x = 24) in;
                  struct Light { uvec4 color, position; };
                  struct Scene { uvec4 ambient; Light lights[100]; };
                  layout(binding = 0) uniform U { Scene scene; };
                  layout(binding = 1) buffer W { Scene work; };
                  layout(binding = 2) buffer R { uint results[]; };
                  #define id gl_LocalInvocationIndex
                  #define result results[id]
                  )" + source,
              .bindings = {uniform(scene), storage(work), storage(results)}});
    return results.read<uint32_t>();
}

template <class Function>
std::vector<uint32_t> each(Function value) {
    std::vector<uint32_t> values(kInvocations);
    for (uint32_t id = 0; id < kInvocations; ++id) values[id] = value(id);
    return values;
}

// The word that lights[light].color.x starts as.
uint32_t red(uint32_t light) { return 4 + 8 * light; }

TEST(ShaderVariables, AreZeroUntilTheyAreWritten) {
    EXPECT_EQ(run("void main() { uint hit; if (id % 2 == 1) hit = 7; result = hit; }"),
              each([](uint32_t id) { return id % 2 * 7; }));
    EXPECT_EQ(run("void main() { uint t[3]; if (id % 2 == 1) t = uint[](5, 6, 7); result = t[id % 3]; }"),
              each([](uint32_t id) { return id % 2 * (5 + id % 3); }));
    EXPECT_THAT(run("void main() { uint hit; for (uint i = 0; i < 3; ++i) { result += hit; hit = 7; } }"), Each(14));
    EXPECT_THAT(run(R"(uint f(uint k) { uint a[300]; uint old = a[k]; a[k] = 9; return old; }
                       void main() { result = f(id) + f(id) + 1; })"),
                Each(1));
}

TEST(ShaderVariables, ACopyOfAUniformStructureHasItsValues) {
    EXPECT_EQ(run(R"(uint shade(Scene s, uint i) { Scene t = s; return t.lights[i].position.y + s.ambient.z; }
                     void main() { result = shade(scene, id) + shade(scene, 99); })"),
              each([](uint32_t id) { return red(id) + red(99) + 2 * (5 + 2); }));
}

TEST(ShaderVariables, ABoolOfACopyIsTrueUnlessItsWordIsZero) {
    std::vector<uint32_t> words(100 * 4);
    for (uint32_t i = 0; i < words.size(); ++i) words[i] = i % 3 * 2;
    const Buffer lights(words);
    for (const char* change : {"", "s.lights[id + 50].power = 0;"}) {
        const Buffer results(kInvocations * sizeof(uint32_t));
        dispatch({.shader = std::string(R"(
                      layout(local_size_x = 24) in;
                      struct Light { bvec2 casts; bool isOn; uint power; };
                      struct Scene { Light lights[100]; };
                      layout(binding = 0) uniform U { Scene scene; };
                      layout(binding = 1) buffer R { uint results[]; };
                      void main() {
                          uint id = gl_LocalInvocationIndex;
                          Scene first = scene, s = first;)") +
                            change + R"(
                          Light light = s.lights[id];
                          results[id] = uint(light.casts.y) + 10 * uint(s.lights[id].isOn) + 100 * light.power;
                      })",
                  .bindings = {uniform(lights), storage(results)}});
        EXPECT_EQ(results.read<uint32_t>(), each([&](uint32_t id) {
                      return (words[4 * id + 1] != 0 ? 1 : 0) + (words[4 * id + 2] != 0 ? 10 : 0) +
                             100 * words[4 * id + 3];
                  }))
            << change;
    }
}

TEST(ShaderVariables, AWriteToACopyShowsFromThenOn) {
    EXPECT_EQ(run(R"(void main() {
                         Scene s = scene;
                         s.ambient.x = 1000;
                         result = s.ambient.x + s.lights[id].color.x;
                         if (id % 2 == 0) s.lights[3].color.x = 0;
                         result += s.lights[3].color.x;
                     })"),
              each([](uint32_t id) { return 1000 + red(id) + id % 2 * red(3); }));
    EXPECT_EQ(run(R"(void dim(inout Scene s, uint i) { s.lights[i].color.x = 1; }
                     void pass(inout Scene s, uint i) { dim(s, i); }
                     void main() {
                         Scene s = scene;
                         for (uint i = 0; i < 3; ++i) { result += s.lights[id].color.x; pass(s, id); }
                     })"),
              each([](uint32_t id) { return red(id) + 2; }));
}

TEST(ShaderVariables, ACopyKeepsItsValuesWhenTheOriginalChanges) {
    EXPECT_EQ(run(R"(void main() {
                         Scene s = work;
                         barrier();
                         work.lights[id].color.x = 0;
                         Scene t = s;
                         s.lights[id].color.x = 1;
                         barrier();
                         result = t.lights[id].color.x + s.lights[id].color.x;
                     })"),
              each([](uint32_t id) { return red(id) + 1; }));
}

TEST(ShaderVariables, AStructureIsCopiedToSharedMemoryAndToABuffer) {
    EXPECT_EQ(run(R"(shared Scene staged;
                     void main() {
                         if (id == 5) { Scene s = scene; s.lights[id].color.x = 1; staged = s; }
                         barrier();
                         if (id == 20) work = staged;
                         barrier();
                         result = work.lights[id].color.x;
                     })"),
              each([](uint32_t id) { return id == 5 ? 1 : red(id); }));
}

TEST(ShaderVariables, EachInvocationKeepsTheResultOfItsOwnLastCall) {
    EXPECT_EQ(run(R"(Scene make(uint k) {
                         if (k % 3 == 0) return scene;
                         Light lights[100] = scene.lights;
                         lights[id].color.x = k;
                         return Scene(uvec4(k), lights);
                     }
                     uint scribble(uint k) { uint a[900]; for (uint i = 0; i < 900; ++i) a[i] = k; return a[k]; }
                     void main() {
                         Scene s;
                         for (uint i = 0;; ++i) { s = make(scribble(i)); if (i == id) break; }
                         result = s.lights[id].color.x;
                     })"),
              each([](uint32_t id) { return id % 3 == 0 ? red(id) : id; }));
}

TEST(ShaderVariables, AnIndexBeyondACopyOfABufferHarmsNothing) {
    EXPECT_THAT(run("void main() { Scene s = scene; result = s.lights[work.ambient.y << 25].color.x; }"),
                Each(testing::Lt(kWords)));
}

// 16 KiB for each of 1,024 invocations, which must all keep theirs across the barrier, and 1.2 MB for one.
TEST(ShaderVariables, MayBeLargerThanAThreadsStack) {
    for (const auto& [invocations, length] : {std::pair(1024U, 4096U), std::pair(1U, 300'000U)}) {
        const Buffer results(size_t{3} * invocations * sizeof(uint32_t));
        dispatch({.shader = "#define LENGTH " + std::to_string(length) + R"(
                      layout(local_size_x_id = 0) in;
                      layout(binding = 0) buffer B { uint results[]; };
                      void main() {
                          uint own[LENGTH], id = gl_GlobalInvocationID.x;
                          for (uint i = 0; i < LENGTH; ++i) own[i] = i + id;
                          barrier();
                          results[id] = own[LENGTH - 1 - id];
                      })",
                  .bindings = {storage(results)},
                  .specialization = {invocations},
                  .groups = {3, 1, 1}});
        EXPECT_THAT(results.read<uint32_t>(), Each(length - 1)) << invocations;
    }
}

TEST(ShaderVariables, OneBeyondTheDocumentedLimitIsOutOfMemory) {
    const Gpu plain({.validation = false});
    EXPECT_THAT([] { run("void main() { uint own[(1 << 23) + 1]; own[id] = 1; result = own[result]; }"); },
                testing::ThrowsMessage<std::runtime_error>(testing::EndsWith("VkResult -2")));
}

TEST(ShaderVariables, AFragmentShaderMayHaveALargeArray) {
    const Target target = clearedTarget({.width = 9, .height = 5});
    target.drawFullScreen({.fragmentShader = R"(
        layout(location = 0) out vec4 result;
        void main() {
            float own[100000];
            int x = int(gl_FragCoord.x);
            own[99999 - x] = 1;
            result = vec4(own[99999 - x] + own[x]);
        })"});
    EXPECT_THAT(target.color(), Each(kWhite));
}

}  // namespace
}  // namespace frisket::test
