// Prints how the CPU time of compiling a shader grows with its length: until it first runs, and then in LLVM, which
// FRISKET_TIER=quick leaves out. docs/hosting.md has its figures.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <utility>

#include "jit/routine_recorder.h"
#include "routine/compute_routine.h"
#include "shader/shapes.h"
#include "support/shaders.h"

namespace frisket::test {
namespace {

// Since the last call.
double cpuMilliseconds() {
    static std::clock_t last = 0;
    const std::clock_t earlier = std::exchange(last, std::clock());
    return double(last - earlier) * 1000 / CLOCKS_PER_SEC;
}

struct Cost {
    double parseMilliseconds = 0;
    double generateMilliseconds = 0;
    double quickMilliseconds = 0;
    double optimizeMilliseconds = 0;

    double untilFirstRun() const { return parseMilliseconds + generateMilliseconds + quickMilliseconds; }
};

Cost measure(const Shape& shape, int count) {
    const std::vector<uint32_t> spirv = compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT, shape.source(count));
    const jit::RoutineRecorder recorder(/*mayGenerate=*/true);
    Cost cost;
    cpuMilliseconds();
    const ShaderProgram program({VK_SHADER_STAGE_COMPUTE_BIT, spirv});
    cost.parseMilliseconds = cpuMilliseconds();
    const ComputeRoutine routine(program, layoutOfShapes());
    cost.generateMilliseconds = cpuMilliseconds();
    recorder.routines().at(0)->entry<void()>();
    cost.quickMilliseconds = cpuMilliseconds();
    if (settings().tier != Tier::Quick) recorder.routines().at(0)->objectFile();
    cost.optimizeMilliseconds = cpuMilliseconds();
    return cost;
}

void printRow(const Shape& shape, int count) {
    std::printf("%-15s", shape.name);
    try {
        const Cost tenth = measure(shape, count / 10);
        const Cost whole = measure(shape, count);
        std::printf("%10.1f %10.1f %7.1f %10.1f %10.1f %10.1f %10.0f %10.0f\n", tenth.untilFirstRun(),
                    whole.untilFirstRun(), whole.untilFirstRun() / tenth.untilFirstRun(), whole.parseMilliseconds,
                    whole.generateMilliseconds, whole.quickMilliseconds, tenth.optimizeMilliseconds,
                    whole.optimizeMilliseconds);
    } catch (const std::exception& error) {
        std::printf(" refused after %.0f ms: %.80s\n", cpuMilliseconds(), error.what());
    }
    std::fflush(stdout);
}

}  // namespace
}  // namespace frisket::test

int main(int argc, char** argv) {
    using namespace frisket::test;
    const int count = argc >= 2 ? std::atoi(argv[1]) : 0;
    const std::vector<std::string_view> chosen(argv + std::min(argc, 2), argv + argc);
    const auto isShape = [](std::string_view name) { return std::ranges::count(kShapes, name, &Shape::name) != 0; };
    if (count < 100 || !std::ranges::all_of(chosen, isShape)) {
        std::fputs("usage: compile_scaling COUNT [SHAPE...], with a COUNT of 100 or more. The shapes:", stderr);
        for (const Shape& shape : kShapes) std::fprintf(stderr, " %s", shape.name);
        std::fputs("\n", stderr);
        return 2;
    }
    setenv("FRISKET_CACHE_DIR", "off", /*replace=*/1);
    measure(kShapes[0], 1);  // LLVM starts.
    std::printf("%-15s%7d ms %7d ms %7s %10s %10s %10s %10s %10s\n", "shape", count / 10, count, "factor", "parse ms",
                "generate", "quick", "LLVM tenth", "LLVM");
    for (const Shape& shape : kShapes) {
        if (chosen.empty() || std::ranges::count(chosen, shape.name) != 0) printRow(shape, count);
    }
    return 0;
}
