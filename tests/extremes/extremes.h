// The fixture that caps a test's CPU time and measures its memory. Both belong to a process, so run one test at a time.
#pragma once

#include <sys/resource.h>

#include <fstream>

#include "support/kit.h"

namespace frisket::test {

constexpr size_t kMebibyte = size_t{1} << 20;
// What the driver may take beyond resources and recorded commands: LLVM, bins, and the draws of one flush.
constexpr size_t kWorkingBytes = 96 * kMebibyte;

inline size_t memoryBytes(const std::string& field) {
    std::ifstream status("/proc/self/status");
    size_t kibibytes = 0;
    for (std::string word; status >> word;) {
        if (word == field && status >> kibibytes) return 1024 * kibibytes;
    }
    throw std::runtime_error("/proc/self/status has no " + field);
}

struct Extremes : testing::Test {
    const Gpu device{{.validation = false}};
    size_t startBytes = 0;

    Extremes() {
        // This is no test of speed: it ends work that would take minutes.
        const rlimit cpuSeconds{120, 120};
        setrlimit(RLIMIT_CPU, &cpuSeconds);
        // The kit's shader compiler takes its memory at its first use.
        shaderStage(VK_SHADER_STAGE_VERTEX_BIT, kPassThroughVertexShader);
        shaderStage(VK_SHADER_STAGE_FRAGMENT_BIT, kVertexColorFragmentShader);
        startBytes = memoryBytes("VmRSS:");
    }

    void expectMemoryWithin(size_t boundBytes) const {
        const size_t grownBytes = memoryBytes("VmHWM:") - startBytes;
        std::printf("The peak is %zu MiB above the start.\n", grownBytes / kMebibyte);
        EXPECT_LE(grownBytes, boundBytes);
    }
};

}  // namespace frisket::test
