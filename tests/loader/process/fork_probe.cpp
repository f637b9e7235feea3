// Forks while the driver is idle or busy. Each child makes a device of its own, as a worker of a Python pool does.
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <string_view>

#include "loader/process/busy_shader.h"

namespace frisket::test {
namespace {

// Each `number` gives a shader of its own, which takes a while to compile.
std::string countingShader(uint32_t number) {
    std::string shader = "layout(binding = 0) buffer B { uint n; }; void main() {";
    for (int i = 0; i < 50; ++i) shader += "if (n < 1000) atomicAdd(n, 1);";
    return shader + "n += " + std::to_string(number) + "; }";
}

bool counts(uint32_t number) {
    const Buffer count(sizeof(uint32_t));
    dispatch({.shader = countingShader(number), .bindings = {storage(count)}});
    return count.read<uint32_t>()[0] == 50 + number;
}

// The child runs the shaders that its parent may have been compiling, and some of its own.
bool childCounts(uint32_t first, uint32_t count) {
    const pid_t child = fork();
    if (child == 0) {
        alarm(120);
        bool isRight = true;
        {
            const Gpu own({.validation = false});
            for (uint32_t number = first; number < first + count + 3; ++number) isRight &= counts(number);
            runBusyShader(first);
        }
        _exit(isRight ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    return status == 0;
}

int run(std::string_view state) {
    constexpr uint32_t kPipelines = 4;
    const Gpu parent({.validation = false});
    const Buffer count(sizeof(uint32_t));
    for (uint32_t first = 0; first < 3 * kPipelines; first += kPipelines) {
        std::vector<Owned<VkPipeline>> compiling;
        for (uint32_t number = first; number < first + kPipelines; ++number) {
            compiling.push_back(createComputePipeline(countingShader(number), pipelineLayout({storage(count)})));
            if (state == "idle" && !counts(number)) return 1;
        }
        if (state == "compiling") runBusyShader(first);
        if (!childCounts(first, kPipelines) || !counts(first)) return 1;
    }
    std::puts("all counted");
    return 0;
}

}  // namespace
}  // namespace frisket::test

int main(int argc, char** argv) { return frisket::test::run(argc == 2 ? argv[1] : ""); }
